/* The routines, for the System V calling convention. */
#include "routines.h"
#include "x86_64.h"

enum {
    KEPT_BY_C = 1 << RBX | 1 << RBP | 1 << R12 | 1 << R13 | 1 << R14 | 1 << R15,
    STACK_ALIGNMENT = 16
};

typedef struct builder {
    assembler *code;
    vm_state *vm;
    switchboard *board;
    callbacks calls;
    routines made;
} builder;

static const void *begin(const builder *state) {
    put_loop_padding(state->code);
    return state->code->next;
}

static void exchange_registers(const builder *state, uint32_t set, bool saves) {
    for (; set; set &= set - 1) {
        location held = in((reg)__builtin_ctz(set));
        location saved = at_address(&state->board->registers[held.base]);
        put(state->code, MOVE, saves ? saved : held, saves ? held : saved);
    }
}

/* Compiled code does not keep the stack aligned. Loses R12. */
static void call_aligned(assembler *code, location function) {
    put(code, MOVE, in(R12), in(RSP));
    put(code, AND, in(RSP), number((uint64_t)-STACK_ALIGNMENT));
    put_call_to(code, function);
    put(code, MOVE, in(RSP), in(R12));
}

static void call_back(const builder *state, uintptr_t function) {
    put(state->code, MOVE, in(RDI), number((uintptr_t)state->calls.context));
    put(state->code, MOVE, in(RAX), number(function));
    call_aligned(state->code, in(RAX));
}

static void depart_for(const builder *state, departure reason) {
    put(state->code, MOVE, in(SCRATCH), number(reason));
    put_jump(state->code, ALWAYS, state->made.depart);
}

static void load_arguments(assembler *code) {
    for (uint32_t index = 0; index < PASSED_REGISTERS; index++) {
        put(code, MOVE, in(machine_passed_in(index, false)),
            at(FRAME, index * (int64_t)sizeof(mdn_value)));
    }
}

/* Calls the door in RAX, and then that of each frame that is returned to. */
static void run_doors(const builder *state) {
    assembler *code = state->code;
    put(code, MOVE, in(FRAME), VM_FIELD(at.fp));
    put(code, MOVE, in(CURSOR), STORE_FIELD(cursor));
    load_arguments(code);
    const void *again = code->next;
    put_call_to(code, in(RAX));
    put(code, MOVE, in(SPARE), at(FRAME, -(int)sizeof(mdn_value)));
    put(code, MOVE, at(FRAME, -(int)sizeof(mdn_value)), in(RESULT));
    put(code, MOVE_SIGNED, in(RAX), at(SPARE, -(int)sizeof(word)));
    put(code, SUBTRACT, in(FRAME), in(RAX));
    put(code, MOVE, in(RAX), VM_FIELD(limit));
    put(code, SUBTRACT, in(RAX), in(FRAME));
    put(code, COMPARE, in(RAX), number(WINDOW_BYTES));
    jump outside = put_jump(code, GREATER, NULL);
    put(code, MOVE_SIGNED, in(RAX), at(SPARE, WORD_SITE * sizeof(word)));
    put(code, MOVE, in(RAX), at_index(SPARE, RAX, sizeof(word), offsetof(site, door)));
    put(code, TEST, in(RAX), in(RAX));
    put_jump(code, NOT_EQUAL, again);
    jump_land(code, outside);
    put(code, MOVE, in(SCRATCH), number(LEFT_TO_GO_ON));
}

static void build_enter_and_depart(builder *state) {
    assembler *code = state->code;
    state->made.enter = (void (*)(const void *))(uintptr_t)begin(state);
    for (uint32_t set = KEPT_BY_C; set; set &= set - 1) {
        put_push(code, (reg)__builtin_ctz(set));
    }
    put(code, MOVE, in(VM), number((uintptr_t)state->vm));
    put(code, MOVE, in(STORE), number((uintptr_t)state->vm->interp->store));
    put(code, MOVE, VM_FIELD(at.machine_stack), in(RSP));
    put(code, MOVE, in(RAX), in(RDI));
    const void *run = code->next;
    run_doors(state);

    state->made.depart = code->next;
    put(code, MOVE, in(RSP), VM_FIELD(at.machine_stack));
    put(code, MOVE, VM_FIELD(at.fp), in(FRAME));
    put(code, MOVE, STORE_FIELD(cursor), in(CURSOR));
    put(code, MOVE, in(RSI), in(SCRATCH));
    call_back(state, (uintptr_t)state->calls.depart);
    put(code, TEST, in(RAX), in(RAX));
    put_jump(code, NOT_EQUAL, run);
    for (int held = R15; held >= 0; held--) {
        if (KEPT_BY_C >> held & 1) {
            put_pop(code, (reg)held);
        }
    }
    put_return(code);
}

static void build_resolve(builder *state) {
    const uint32_t saved = GENERAL_SET | FLOAT_SET | 1 << FRAME | 1 << CURSOR | 1 << SPARE;
    state->made.resolve = begin(state);
    exchange_registers(state, saved, true);
    put_pop(state->code, RSI);
    put(state->code, MOVE, at_address(&state->board->returns), in(RSP));
    call_back(state, (uintptr_t)state->calls.resolve);
    put_push(state->code, RAX);
    exchange_registers(state, saved | 1 << SCRATCH, false);
    put_return(state->code);
}

/* The caller's code is still good if nothing was discarded, and may go on unless the limit has
 * risen out of its window. Either takes a primitive that runs code. */
static void build_primitive(builder *state) {
    assembler *code = state->code;
    state->made.primitive = begin(state);
    put(code, MOVE, VM_FIELD(at.fp), in(FRAME));
    put(code, MOVE, STORE_FIELD(cursor), in(CURSOR));
    put(code, MOVE, in(RDI), VM_FIELD(interp));
    put(code, MOVE, at(RDI, offsetof(mdn_interp, primitive)), in(SCRATCH));
    put(code, MOVE, in(RSI), in(RESULT));
    put(code, MOVE, in(CURSOR), VM_FIELD(limit));
    put(code, MOVE, in(RBX), at_address(&state->board->discards));
    call_aligned(code, at(SCRATCH, offsetof(primitive, function)));
    put(code, COMPARE, in(CURSOR), VM_FIELD(limit));
    put(code, MOVE, in(CURSOR), STORE_FIELD(cursor));
    put(code, MOVE, in(RESULT), in(RAX));
    jump risen = put_jump(code, BELOW, NULL);
    put(code, COMPARE, in(RBX), at_address(&state->board->discards));
    jump discarded = put_jump(code, NOT_EQUAL, NULL);
    put_return(code);
    jump_land(code, risen);
    jump_land(code, discarded);
    put(code, MOVE, in(SPARE), in(RESULT));
    depart_for(state, LEFT_TO_DELIVER);
}

static void prepare_call(const builder *state, const void *again) {
    assembler *code = state->code;
    put(code, MOVE, STORE_FIELD(cursor), in(CURSOR));
    put(code, MOVE, in(RDI), in(VM));
    put(code, MOVE, in(RSI), in(FRAME));
    put(code, MOVE, in(RAX), number((uintptr_t)state->calls.prepare));
    call_aligned(code, in(RAX));
    put(code, MOVE, in(CURSOR), STORE_FIELD(cursor));
    put(code, TEST, in(RAX), in(RAX));
    jump has_code = put_jump(code, NOT_EQUAL, NULL);
    put(code, COMPARE, in(RDX), number(SIZE_MAX));
    put_jump(code, NOT_EQUAL, again);
    depart_for(state, LEFT_TO_APPLY);
    jump_land(code, has_code);
    put(code, MOVE, VM_FIELD(at.tail_site), number(0));
    load_arguments(code);
    put_jump_to(code, in(RAX));
}

/* A primitive with a function of its own is called from here, as in (map car items). */
static void build_apply(builder *state) {
    assembler *code = state->code;
    jump others[5];
    state->made.apply = begin(state);
    put(code, MOVE, VM_FIELD(at.pc), number(0));
    const void *again = code->next;
    put(code, MOVE, VM_FIELD(at.count), in(SPARE));
    put(code, MOVE, in(RAX), at(FRAME, 0));
    put(code, TEST, in(RAX), number(1));
    others[0] = put_jump(code, EQUAL, NULL);
    put(code, COMPARE, header_part(RAX, MDN_HEADER_TYPE_SHIFT), number(TYPE_PRIMITIVE));
    others[1] = put_jump(code, NOT_EQUAL, NULL);
    put(code, MOVE, in(SCRATCH), slot_at(RAX, 0));
    put(code, COMPARE, at(SCRATCH, offsetof(primitive, function)), number(0));
    others[2] = put_jump(code, EQUAL, NULL);
    put(code, COMPARE, narrow(4, at(SCRATCH, offsetof(primitive, minimum))), in(SPARE));
    others[3] = put_jump(code, ABOVE, NULL);
    put(code, COMPARE, narrow(4, at(SCRATCH, offsetof(primitive, maximum))), in(SPARE));
    others[4] = put_jump(code, BELOW, NULL);
    put(code, ADDRESS, in(RESULT), at(FRAME, sizeof(mdn_value)));
    put_call(code, state->made.primitive);
    put(code, MOVE, VM_FIELD(at.tail_site), number(0));
    put_return(code);
    for (size_t index = 0; index < sizeof others / sizeof *others; index++) {
        jump_land(code, others[index]);
    }
    prepare_call(state, again);
}

static const void *build_update(const builder *state, uint32_t floats) {
    const uint32_t saved = (GENERAL_SET & ~KEPT_BY_C) | 1 << R12 | floats;
    const void *start = begin(state);
    exchange_registers(state, saved, true);
    put(state->code, MOVE, STORE_FIELD(cursor), in(CURSOR));
    put(state->code, MOVE, in(RSI), in(SCRATCH));
    call_back(state, (uintptr_t)state->calls.update);
    put(state->code, MOVE, in(CURSOR), STORE_FIELD(cursor));
    exchange_registers(state, saved, false);
    put_return(state->code);
    return start;
}

routines routines_emit(assembler *code, vm_state *vm, switchboard *board, callbacks calls) {
    builder state = {code, vm, board, calls, {0}};
    build_enter_and_depart(&state);
    build_resolve(&state);
    state.made.underflow = begin(&state);
    put_call(code, state.made.resolve);
    build_primitive(&state);
    build_apply(&state);
    state.made.update[0] = build_update(&state, 0);
    state.made.update[1] = build_update(&state, FLOAT_SET);
    return state.made;
}
