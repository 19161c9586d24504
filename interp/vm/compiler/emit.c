#include "emit.h"

#include "fallbacks.h"

enum { RETARGET_DISTANCE = 16, MAKE_FIELDS_MAX = 4, MAKE_AFTER_STATIC_MAX = 7 };

void emit_extend_frame(generator *state, uint32_t end) {
    state->frame_size = end > state->frame_size ? end : state->frame_size;
}

uint32_t emit_reserve(generator *state, const node *tree) {
    if (state->top >= MAPPED_REGISTERS) {
        emit_move(state, tree, state->top, in_code(MDN_NONE));
    }
    emit_extend_frame(state, state->top + 1);
    return state->top++;
}

void emit_place(generator *state, instruction *label) {
    instruction_insert_after(state->last, label);
    state->last = label;
}

instruction *emit(generator *state, const node *tree, unsigned code, uint32_t target,
                  const operand *operands) {
    instruction *item = instruction_create(state->scratch, code);
    uint32_t top = state->top;
    const char *shape = opcode_table[code].shape;
    for (size_t index = 0; operands && shape[index]; index++) {
        operand from = operands[index];
        if (shape[index] == 'R' && from.kind != IN_REGISTER) {
            emit_move(state, tree, state->top, from);
            from = in_register(state->top++);
        }
        item->operands[index] = shape[index] == 'R' ? from.reg : from.value.bits;
    }
    emit_extend_frame(state, state->top);
    item->target = target;
    item->top = state->top;
    item->node = tree;
    state->top = top;
    emit_place(state, item);
    return item;
}

instruction *emit_new_label(generator *state) {
    return instruction_create(state->scratch, OP_LABEL);
}

void emit_jump(generator *state, const node *tree, instruction *label) {
    emit(state, tree, OP_JUMP, 0, NULL)->jump = label;
}

void emit_move(generator *state, const node *tree, uint32_t target, operand from) {
    if (from.kind == IN_STATIC) {
        emit(state, tree, OP_GLOBAL, target, &from)->primitive = &fallback_unbound;
    } else if (from.kind == IN_CODE) {
        emit(state, tree, OP_CONSTANT, target, &from);
    } else if (from.reg != target) {
        emit(state, tree, OP_MOVE, target, &from);
    }
}

static bool retarget(const generator *state, uint32_t target, uint32_t temporary) {
    if (temporary >= MAPPED_REGISTERS || target > temporary) {
        return false;
    }
    uint64_t both =
        instruction_register_range(target, 1) | instruction_register_range(temporary, 1);
    instruction *item = state->last;
    for (size_t count = 0; count < RETARGET_DISTANCE && instruction_computes(item); count++) {
        if (item->target == temporary) {
            item->target = target;
            return true;
        }
        if (item->target == target || (instruction_reads(item) & both) != 0) {
            return false;
        }
        item = item->previous;
    }
    return false;
}

void emit_final_move(generator *state, const node *tree, uint32_t target, operand from,
                     uint32_t first_temporary) {
    if (from.kind != IN_REGISTER || from.reg < first_temporary ||
        !retarget(state, target, from.reg)) {
        emit_move(state, tree, target, from);
    }
}

typedef struct shuffle {
    uint32_t first;
    uint32_t count;
    operand *sources;
    uint32_t *readers; /* of each target, among the moves still to make */
    uint32_t first_temporary;
} shuffle;

static bool is_pending(const shuffle *moves, uint32_t index) {
    return moves->sources[index].kind == IN_REGISTER &&
           moves->sources[index].reg != moves->first + index;
}

/* Makes a move if nothing needs its target, then the one that this has freed, and so on. */
static void drain(generator *state, const node *tree, shuffle *moves, uint32_t index) {
    while (index < moves->count && is_pending(moves, index) && moves->readers[index] == 0) {
        operand from = moves->sources[index];
        emit_final_move(state, tree, moves->first + index, from, moves->first_temporary);
        moves->sources[index] = in_register(moves->first + index);
        index = from.reg - moves->first;
        if (index < moves->count) {
            moves->readers[index]--;
        }
    }
}

void emit_parallel_move(generator *state, const node *tree, uint32_t first, operand *sources,
                        uint32_t count, uint32_t first_temporary) {
    shuffle moves = {first, count, sources, ARENA_ARRAY(state->scratch, uint32_t, count),
                     first_temporary};
    uint32_t spare = state->top > first + count ? state->top : first + count;
    emit_extend_frame(state, spare + 1);
    for (uint32_t index = 0; index < count; index++) {
        if (is_pending(&moves, index) && sources[index].reg - first < count) {
            moves.readers[sources[index].reg - first]++;
        }
    }
    for (uint32_t index = 0; index < count; index++) {
        drain(state, tree, &moves, index);
    }
    /* What is left are cycles. */
    for (uint32_t index = 0; index < count; index++) {
        if (is_pending(&moves, index)) {
            uint32_t freed = sources[index].reg - first;
            emit_move(state, tree, spare, sources[index]);
            sources[index] = in_register(spare);
            moves.readers[freed]--;
            drain(state, tree, &moves, freed);
        }
    }
    for (uint32_t index = 0; index < count; index++) {
        emit_move(state, tree, first + index, sources[index]);
    }
}

void emit_primitive(generator *state, const node *tree, uint32_t target, const primitive *row,
                    uint32_t first, uint32_t count) {
    operand operands[] = {in_code(from_pointer(row)), in_code(mdn_from_bits(first)),
                          in_code(mdn_from_bits(count))};
    instruction *item = emit(state, tree, OP_PRIMITIVE, target, operands);
    item->first_read = first;
    item->read_count = count;
}

void emit_make(generator *state, const node *tree, uint32_t target, value_type type,
               const operand *fields, uint32_t count) {
    bool after_static = count > 1 && fields[0].kind == IN_STATIC;
    if (count > 0 && count <= (after_static ? MAKE_AFTER_STATIC_MAX + 1 : MAKE_FIELDS_MAX)) {
        operand operands[OPERANDS_MAX] = {in_code(from_fixnum(type))};
        memcpy(operands + 1, fields, count * sizeof *fields);
        unsigned code = after_static ? OP_MAKE_G1 + count - 2 : OP_MAKE_1 + count - 1;
        emit(state, tree, code, target, operands)->primitive = &fallback_make;
        return;
    }
    uint32_t first = state->top;
    emit_move(state, tree, emit_reserve(state, tree), in_code(from_fixnum(type)));
    for (uint32_t index = 0; index < count; index++) {
        emit_move(state, tree, emit_reserve(state, tree), fields[index]);
    }
    emit_primitive(state, tree, target, &fallback_make, first, count + 1);
    state->top = first;
}

void emit_list(generator *state, const node *tree, uint32_t target, const operand *items,
               uint32_t count) {
    operand rest = in_code(VALUE_NULL);
    uint32_t top = state->top;
    uint32_t partial = count > 1 ? emit_reserve(state, tree) : target;
    while (count-- > 0) {
        unsigned code = rest.kind == IN_CODE           ? OP_CONS_K
                        : items[count].kind == IN_CODE ? OP_CONS_KR
                                                       : OP_CONS;
        uint32_t pair = count == 0 ? target : partial;
        emit(state, tree, code, pair, (operand[]){items[count], rest})->primitive = &fallback_cons;
        rest = in_register(pair);
    }
    emit_move(state, tree, target, rest);
    state->top = top;
}

void emit_slot(generator *state, const node *tree, uint32_t target, operand object, uint32_t slot) {
    emit(state, tree, OP_SLOT, target, (operand[]){object, in_code(mdn_from_bits(slot))});
}

void emit_set_slot(generator *state, const node *tree, operand object, uint32_t slot,
                   operand value) {
    emit(state, tree, OP_SET_SLOT, 0, (operand[]){object, in_code(mdn_from_bits(slot)), value});
}
