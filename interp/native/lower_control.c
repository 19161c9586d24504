/* Jumps, calls and returns. */
#include "calls.h"
#include "lower.h"
#include "versions.h"

enum { GATHERED_MAX = 12 };

/* A call that is being compiled. The callee's frame begins at `first` in the caller's. */
typedef struct call {
    bool returns;
    uint32_t first;
    uint32_t count;   /* of arguments */
    binding *closure; /* NULL if the callee has none */
} call;

/* The operands of an instruction lie above the registers that the collector looks at. */
PRIMITIVE(call_with_operands) {
    const vm_state *vm = interp->engine_state;
    ROOT_SLOTS(interp, scope, arguments, count);
    interp->primitive = site_of(vm->at.pc)->primitive;
    return interp->primitive->function(interp, arguments, count);
}

static void call_primitive(trace *self, const primitive *row, uint64_t first, uint64_t count) {
    registers_store(&self->machine, UINT64_MAX);
    put(self->code, MOVE, VM_FIELD(at.pc), number((uintptr_t)self->pc));
    put(self->code, ADDRESS, in(RESULT), frame_slot((int64_t)first));
    put(self->code, MOVE, in(SPARE), number(count));
    put(self->code, MOVE, in(SCRATCH), number((uintptr_t)row));
    put_call(self->code, self->compiler->routines.primitive);
    registers_forget(&self->machine);
}

const word *lower_generic(trace *self) {
    static const primitive rooted = {"%instruction", call_with_operands, 0, PRIMITIVE_ANY};
    const site *place = site_of(self->pc);
    size_t count = self->operand_count;
    for (size_t index = 0; index < count; index++) {
        registers_copy(&self->machine, frame_slot((int64_t)(place->top + (index ^ place->swapped))),
                       self->operands[index]);
    }
    /* The compiler may have added an operand, as the 0 that makes `zero?` a comparison. */
    count = count < place->primitive->maximum ? count : place->primitive->maximum;
    call_primitive(self, self->opcode == OP_EQUAL ? place->primitive : &rooted, place->top, count);
    if (self->kind == KIND_IF || self->kind == KIND_UNLESS) {
        put(self->code, COMPARE, in(RESULT), number(VALUE_FALSE.bits));
        return lower_decision(self, NOT_EQUAL);
    }
    return self->kind == KIND_EFFECT ? self->next : trace_yield_in(self, RESULT, ANY_TYPE);
}

static const word *lower_primitive_call(trace *self) {
    const primitive *row = (const primitive *)self->operands[0]->constant.bits;
    uint64_t first = self->operands[1]->constant.bits;
    uint64_t count = self->operands[2]->constant.bits;
    if (self->attempt == 0 && lower_can_inline(self, row, first, count)) {
        return lower_primitive(self, row, first, count);
    }
    call_primitive(self, row, first, count);
    return trace_yield_in(self, RESULT, ANY_TYPE);
}

static binding passed_value(const trace *self, const call *made, uint32_t index) {
    uint64_t own = (uint64_t)made->first + index;
    return index == 0 && made->closure ? *made->closure
           : own < MAPPED_REGISTERS    ? self->machine.now.of[own]
                                       : in_frame(own);
}

/* Puts the arguments where a procedure takes them, and yields the context that it then has. */
static code_context pass_arguments(trace *self, const call *made, bool with_types) {
    code_context callee = {.live = registers_under((uint64_t)made->count + 1) -
                                   (made->closure ? 0 : 1)};
    transfer moves[PASSED_REGISTERS];
    size_t count = 0;
    registers_store(
        &self->machine,
        (made->returns ? site_of(self->pc)->live & registers_under(made->first - 1) : 0) |
            ~registers_under((uint64_t)made->first + PASSED_REGISTERS));
    EACH_BIT(index, callee.live) {
        binding value = passed_value(self, made, (uint32_t)index);
        binding *received = &callee.of[index];
        *received = in_frame(index);
        received->type = with_types && index > 0 ? value.type : ANY_TYPE;
        if (index < PASSED_REGISTERS) {
            received->place =
                machine_passed_in((uint32_t)index, received->type == SMALL_FLOAT_TYPE);
            received->stored = false;
            moves[count++] = (transfer){value, received->place};
        }
    }
    registers_shuffle(&self->machine, moves, count);
    return callee;
}

static void push_frame(trace *self, const call *made) {
    if (made->returns) {
        put(self->code, MOVE, frame_slot(made->first - 1), number((uintptr_t)self->next));
        put(self->code, ADD, in(FRAME), number(made->first * sizeof(mdn_value)));
    }
}

static jump transfer_control(trace *self, const call *made, const void *target) {
    return made->returns ? put_call(self->code, target) : put_jump(self->code, ALWAYS, target);
}

static const word *after_call(trace *self, const call *made) {
    if (!made->returns) {
        return NULL;
    }
    put(self->code, SUBTRACT, in(FRAME), number(made->first * sizeof(mdn_value)));
    if (compiler_can_start_at(self->compiler, self->next)) {
        /* So that the VM comes back here too, as on its way out of a deep recursion. */
        code_write((word *)self->next, from_pointer(self->compiler->vm->handlers.gate));
    }
    self->target = made->first - 1;
    context_set_live(&self->machine.now, site_of(self->pc)->live & registers_under(self->target));
    registers_forget(&self->machine);
    return trace_yield_in(self, RESULT, ANY_TYPE);
}

/* The entry is read when the call is first made, since the callee may have no bytecode yet. */
static const word *call_directly(trace *self, const call *made, const word *entry_place) {
    const word *entry = as_code(code_read(entry_place));
    code_context callee = pass_arguments(self, made, true);
    push_frame(self, made);
    const void *code =
        compiler_can_start_at(self->compiler, entry) ? versions_find(entry, &callee) : NULL;
    jump from = transfer_control(self, made, code);
    if (!code) {
        memory_arena *arena = &self->compiler->arena;
        side_exit *exit = ARENA_NEW(arena, side_exit);
        *exit = (side_exit){.state = context_save(&callee, arena),
                            .pc = entry_place,
                            .kind = EXIT_CALL,
                            .arrival = CALLED};
        trace_link(self, from, exit);
    }
    return after_call(self, made);
}

static location header_field_at(size_t offset) {
    return at(SCRATCH, (int64_t)offset - (int64_t)sizeof(entry_header));
}

/* The header of the likely callee if it gathers a rest list of few arguments, or else that of a
 * procedure which takes them as they are. */
static entry_header likely_header(const trace *self, const call *made) {
    mdn_value likely;
    if (preview_value(&self->ahead, made->closure, &likely) && has_type(likely, TYPE_CLOSURE)) {
        const entry_header *header = header_of(closure_entry(likely));
        bool gathers = header->has_rest && made->count - header->required <= GATHERED_MAX &&
                       made->first + made->count + 1 < MAPPED_REGISTERS;
        if (gathers || header->arity == (word)made->count) {
            return *header;
        }
    }
    return header_for(NULL, made->count, false);
}

static bool is_ready(const trace *self, const call *made) {
    return likely_header(self, made).native != NULL;
}

static const word *call_closure(trace *self, call *made) {
    entry_header wanted = likely_header(self, made);
    uint32_t required = wanted.required;
    registers_load(&self->machine, made->closure, machine_passed_in(0, false));
    reg closure = lower_guarded(self, made->closure, TYPE_CLOSURE);
    put(self->code, MOVE, in(SCRATCH), slot_at(closure, 0));
    put(self->code, COMPARE, narrow(4, header_field_at(offsetof(entry_header, native_registers))),
        number((uint64_t)(int32_t)registers_taken(&wanted)));
    trace_leave_if(self, NOT_EQUAL);
    binding callee = *made->closure;
    if (wanted.has_rest) {
        lower_list(self, made->first + 1 + required, made->count - required);
        made->count = required + 1;
    }
    pass_arguments(self, &(call){made->returns, made->first, made->count, &callee}, false);
    push_frame(self, made);
    put(self->code, MOVE, in(SCRATCH), slot_at(machine_passed_in(0, false), 0));
    (made->returns ? put_call_to : put_jump_to)(self->code,
                                                header_field_at(offsetof(entry_header, native)));
    return after_call(self, made);
}

static const word *call_anything(trace *self, const call *made) {
    registers_store(&self->machine, ~register_bit(made->first));
    registers_copy(&self->machine, frame_slot(made->first), made->closure);
    push_frame(self, made);
    if (!made->returns) {
        put(self->code, MOVE, VM_FIELD(at.tail_site), number((uintptr_t)site_of(self->pc)));
    }
    put(self->code, MOVE, in(SPARE), number(made->count));
    transfer_control(self, made, self->compiler->routines.apply);
    return after_call(self, made);
}

static const word *call_inline(trace *self, const call *made, const primitive *row) {
    reg callee = lower_guarded(self, made->closure, TYPE_PRIMITIVE);
    put(self->code, COMPARE, slot_at(callee, 0), number((uintptr_t)row));
    trace_leave_if(self, NOT_EQUAL);
    self->live_after = compiler_live_at(self->next);
    return lower_primitive(self, row, made->first + 1, made->count);
}

/* Each attempt is for the kind of procedure that the ones before it have let through. */
static const word *call_unknown(trace *self, call *made) {
    binding *callee = made->closure;
    known_type type = trace_expected_type(self, callee);
    mdn_value likely;
    self->target = made->first - 1;
    if (self->attempt >= LAST_ATTEMPT) {
        return call_anything(self, made);
    }
    if (type == TYPE_PRIMITIVE && made->returns && preview_value(&self->ahead, callee, &likely) &&
        has_type(likely, TYPE_PRIMITIVE) &&
        lower_can_inline(self, primitive_of(likely), made->first + 1, made->count)) {
        return call_inline(self, made, primitive_of(likely));
    }
    if (type == TYPE_PARAMETER && made->returns && made->count == 0) {
        reg parameter = lower_guarded(self, callee, type);
        reg value = trace_fresh(self, false);
        put(self->code, MOVE, in(value), slot_at(parameter, 0));
        return trace_yield_in(self, value, ANY_TYPE);
    }
    if (callee->type == TYPE_CLOSURE && callee->place == AT_CONSTANT && self->attempt == 0 &&
        header_of(closure_entry(callee->constant))->arity == (word)made->count) {
        return call_directly(self, made, (const word *)mdn_slots(callee->constant));
    }
    if (self->attempt == 0 ? type_implies(TYPE_CLOSURE, callee->type) : is_ready(self, made)) {
        return call_closure(self, made);
    }
    if (type == TYPE_CLOSURE) {
        lower_guard(self, callee, type);
    }
    return call_anything(self, made);
}

static const word *lower_call(trace *self, bool returns, bool is_known) {
    call made = {returns, returns ? site_of(self->pc)->top + 1 : 0, (uint32_t)self->pc[WORD_TARGET],
                 self->operands[0]};
    if (is_known) {
        bool has_closure = header_of(as_code(self->operands[0]->constant))->has_closure;
        made.closure = has_closure ? trace_add_operand(self, made.first) : NULL;
        return call_directly(self, &made, self->pc + WORD_OPERANDS);
    }
    return call_unknown(self, &made);
}

const word *lower_control(trace *self) {
    switch (self->opcode) {
    case OP_JUMP:
        self->arrival = jump_target(self->pc) <= self->pc ? BACKWARD : FORWARD;
        return jump_target(self->pc);
    case OP_RETURN:
    case OP_RETURN_K:
        registers_copy(&self->machine, in(RESULT), self->operands[0]);
        put_return(self->code);
        return NULL;
    case OP_PRIMITIVE:
        return lower_primitive_call(self);
    case OP_ENSURE:
        put(self->code, ADDRESS, in(SCRATCH),
            frame_slot((int64_t)self->operands[0]->constant.bits));
        put(self->code, COMPARE, in(SCRATCH), VM_FIELD(limit));
        trace_leave_if(self, ABOVE)->kind = EXIT_POLL;
        return self->next;
    default:
        return lower_call(self, self->opcode == OP_CALL || self->opcode == OP_CALL_KNOWN,
                          self->opcode == OP_CALL_KNOWN || self->opcode == OP_TAIL_KNOWN);
    }
}
