/* The instructions that move values and reach into objects. */
#include "lower.h"

enum { CHARACTER_SHIFT = 8 };

static const word *load(trace *self, location from, known_type type) {
    reg result = trace_result(self);
    put(self->code, MOVE, in(result), from);
    return trace_yield_in(self, result, type);
}

static const word *copy(trace *self, binding *value) {
    if (value->place == AT_FRAME) {
        registers_load(&self->machine, value, trace_wanted(self, false));
    }
    return trace_yield(self, *value);
}

/* A global that has a value never loses it. */
static void guard_bound(trace *self, mdn_value variable) {
    if (mdn_same(slot_of(variable, 0), VALUE_UNBOUND)) {
        put(self->code, COMPARE, at_address(mdn_slots(variable)), number(VALUE_UNBOUND.bits));
        trace_leave_if(self, EQUAL);
    }
}

/* The operand may also be the closure that holds the entry of a lambda. */
static const word *load_global(trace *self, mdn_value variable) {
    mdn_value value = slot_of(variable, 0);
    if (!has_type(variable, TYPE_GLOBAL) || !lower_trust(variable)) {
        guard_bound(self, variable);
        return load(self, at_address(mdn_slots(variable)), ANY_TYPE);
    }
    if (!mdn_is_ref(value) || mdn_is_unmeasured(value)) {
        return trace_yield(self, of_constant(value));
    }
    return load(self, at_address(mdn_slots(variable)), type_of(value));
}

static const word *write_slot(trace *self, binding *object, known_type type, size_t slot,
                              binding *value) {
    lower_write(self, slot_at(lower_guarded(self, object, type), slot), value);
    return self->next;
}

const word *lower_path(trace *self, const char *path, size_t length) {
    reg pair = lower_guarded(self, self->operands[0], TYPE_PAIR);
    while (--length > 0) {
        put(self->code, MOVE, in(SCRATCH), slot_at(pair, path[length] == 'd'));
        pair = SCRATCH;
        lower_guard_register(self, pair, TYPE_PAIR);
    }
    return load(self, slot_at(pair, path[0] == 'd'), ANY_TYPE);
}

static const word *check_not(trace *self, binding *value, known_type type) {
    if (value->type != ANY_TYPE && value->type != type) {
        return self->next;
    }
    reg held = registers_load(&self->machine, value, NO_REG);
    jump not_object = NULL;
    if (type == CONSTANT_TYPE) {
        put(self->code, COMPARE, in(held), number(VALUE_UNBOUND.bits));
    } else {
        lower_type_condition(self, held, type, &not_object);
    }
    trace_leave_if(self, EQUAL);
    if (not_object) {
        jump_land(self->code, not_object);
    }
    return self->next;
}

static const word *receive(trace *self) {
    intptr_t required = to_fixnum(self->operands[1]->constant);
    if (is_true(self->operands[2]->constant) || required > INT16_MAX) {
        return lower_generic(self);
    }
    reg values = lower_guarded(self, self->operands[0], TYPE_VALUES);
    put(self->code, COMPARE, header_part(values, MDN_HEADER_SLOTS_SHIFT),
        number((uint64_t)required));
    trace_leave_if(self, NOT_EQUAL);
    return copy(self, self->operands[0]);
}

/* Leaves the length in SCRATCH, as a fixnum. Unless `is_exact`, that of a large object is too low.
 */
static void load_length(trace *self, reg object, value_type type, bool is_exact) {
    bool has_slots = type == TYPE_VECTOR;
    put(self->code, MOVE, in(SCRATCH),
        header_part(object, has_slots ? MDN_HEADER_SLOTS_SHIFT : MDN_HEADER_BYTES_SHIFT));
    if (is_exact) {
        put(self->code, COMPARE, in(SCRATCH), number(MDN_HEADER_COUNT_MAX));
        jump small = put_jump(self->code, NOT_EQUAL, NULL);
        put(self->code, MOVE, in(SCRATCH), at(object, -1 - (has_slots ? 3 : 2) * 8));
        jump_land(self->code, small);
    } else if (type == TYPE_STRING) {
        put(self->code, AND, in(SCRATCH), number((uint64_t)-4));
    }
    if (type != TYPE_STRING) {
        put(self->code, SHIFT_LEFT, in(SCRATCH), number(FIXNUM_SHIFT));
    }
}

static bool may_be_large(const trace *self) {
    mdn_value likely;
    return self->attempt > 0 ||
           (preview_value(&self->ahead, self->operands[0], &likely) && mdn_is_ref(likely) &&
            mdn_object_size(likely) >= MDN_HEADER_COUNT_MAX);
}

const word *lower_length(trace *self, value_type type) {
    reg object = lower_guarded(self, self->operands[0], type);
    if (!may_be_large(self)) {
        unsigned shift = type == TYPE_VECTOR ? MDN_HEADER_SLOTS_SHIFT : MDN_HEADER_BYTES_SHIFT;
        put(self->code, COMPARE, header_part(object, shift), number(UINT64_MAX));
        trace_leave_if(self, EQUAL);
    }
    load_length(self, object, type, may_be_large(self));
    return load(self, in(SCRATCH), FIXNUM_TYPE);
}

/* Checks the first two operands, and yields the element. That of a bytevector needs SPARE. */
static location element(trace *self, value_type type) {
    reg object = lower_guarded(self, self->operands[0], type);
    const binding *index = self->operands[1];
    location first = slot_at(object, 0);
    if (type == TYPE_VECTOR && index->place == AT_CONSTANT && index->type == FIXNUM_TYPE &&
        index->constant.bits < from_fixnum(INT16_MAX).bits) {
        size_t slot = (size_t)to_fixnum(index->constant);
        put(self->code, COMPARE, header_part(object, MDN_HEADER_SLOTS_SHIFT), number(slot));
        trace_leave_if(self, NOT_ABOVE);
        return slot_at(object, slot);
    }
    reg position = lower_guarded(self, self->operands[1], FIXNUM_TYPE);
    load_length(self, object, type, may_be_large(self));
    put(self->code, COMPARE, in(position), in(SCRATCH));
    trace_leave_if(self, NOT_BELOW);
    if (type == TYPE_BYTEVECTOR) {
        put(self->code, MOVE, in(SPARE), in(position));
        put(self->code, SHIFT_RIGHT, in(SPARE), number(FIXNUM_SHIFT));
        return narrow(1, at_index(object, SPARE, 1, first.number));
    }
    return type == TYPE_VECTOR ? at_index(object, position, 2, first.number)
                               : narrow(4, at_index(object, position, 1, first.number));
}

static const word *load_packed(trace *self, value_type type) {
    bool is_text = type == TYPE_STRING;
    location from = element(self, type);
    reg result = trace_result(self);
    put(self->code, MOVE, in(result), from);
    put(self->code, SHIFT_LEFT, in(result), number(is_text ? CHARACTER_SHIFT : FIXNUM_SHIFT));
    if (is_text) {
        put(self->code, OR, in(result), number(TAG_CHARACTER));
    }
    return trace_yield_in(self, result, is_text ? CHARACTER_TYPE : FIXNUM_TYPE);
}

static const word *store_packed(trace *self, value_type type) {
    bool is_text = type == TYPE_STRING;
    reg value = lower_guarded(self, self->operands[2], is_text ? CHARACTER_TYPE : FIXNUM_TYPE);
    if (!is_text) {
        put(self->code, COMPARE, in(value), number(from_fixnum(UINT8_MAX).bits));
        trace_leave_if(self, ABOVE);
    }
    location to = element(self, type);
    put(self->code, MOVE, in(SCRATCH), in(value));
    put(self->code, SHIFT_RIGHT, in(SCRATCH), number(is_text ? CHARACTER_SHIFT : FIXNUM_SHIFT));
    put(self->code, MOVE, to, in(SCRATCH));
    return self->next;
}

static const word *character_code(trace *self) {
    reg character = lower_guarded(self, self->operands[0], CHARACTER_TYPE);
    reg result = trace_result(self);
    put(self->code, MOVE, in(result), in(character));
    put(self->code, SHIFT_RIGHT, in(result), number(CHARACTER_SHIFT - FIXNUM_SHIFT));
    return trace_yield_in(self, result, FIXNUM_TYPE);
}

static location field(trace *self) {
    binding *record = self->operands[0];
    known_type type = lower_record_type(self, self->operands[1]);
    reg held = lower_guarded(self, record, TYPE_RECORD);
    if (type == TYPE_RECORD || record->type != type) {
        lower_compare_record(self, held, self->operands[1]);
        trace_leave_if(self, NOT_EQUAL);
        registers_learn(&self->machine, record, type);
    }
    return slot_at(held, (size_t)to_fixnum(self->operands[2]->constant) + 1);
}

/* Their second attempt allows for large objects. */
static const word *lower_indexed(trace *self) {
    switch (self->opcode) {
    case OP_VECTOR_REF:
    case OP_VECTOR_REF_K:
        return load(self, element(self, TYPE_VECTOR), ANY_TYPE);
    case OP_VECTOR_LENGTH:
        return lower_length(self, TYPE_VECTOR);
    case OP_STRING_LENGTH:
        return lower_length(self, TYPE_STRING);
    case OP_STRING_REF:
    case OP_BYTE_REF:
        return load_packed(self, self->opcode == OP_STRING_REF ? TYPE_STRING : TYPE_BYTEVECTOR);
    case OP_STRING_SET:
    case OP_BYTE_SET:
        return store_packed(self, self->opcode == OP_STRING_SET ? TYPE_STRING : TYPE_BYTEVECTOR);
    default:
        lower_write(self, element(self, TYPE_VECTOR), self->operands[2]);
        return self->next;
    }
}

static const word *lower_structure(trace *self) {
    static const char paths[][4] = {"a", "d", "aa", "ad", "da", "dd", "add", "addd"};
    binding **operands = self->operands;
    switch (self->opcode) {
    case OP_MAKE_1 ... OP_MAKE_G7:
        return lower_object(self, (value_type)to_fixnum(operands[0]->constant), operands + 1,
                            self->operand_count - 1);
    case OP_CONS ... OP_CONS_KR:
        return lower_object(self, TYPE_PAIR, operands, 2);
    case OP_CAR ... OP_CADDDR: {
        const char *path = paths[self->opcode - OP_CAR];
        return lower_path(self, path, strnlen(path, sizeof *paths));
    }
    case OP_SET_CAR:
    case OP_SET_CDR:
        return write_slot(self, operands[0], TYPE_PAIR, self->opcode == OP_SET_CDR, operands[1]);
    case OP_OPEN_BOX:
        return load(self, slot_at(lower_guarded(self, operands[0], TYPE_BOX), 0), ANY_TYPE);
    case OP_SET_BOX:
        write_slot(self, operands[0], TYPE_BOX, 0, operands[1]);
        return copy(self, operands[1]);
    case OP_CHAR_CODE:
        return character_code(self);
    case OP_FIELD:
    case OP_LOCAL_FIELD:
        return load(self, field(self), ANY_TYPE);
    default:
        lower_write(self, field(self), operands[3]);
        return self->next;
    }
}

const word *lower_data(trace *self) {
    binding **operands = self->operands;
    bool is_indexed = self->opcode >= OP_VECTOR_REF && self->opcode <= OP_BYTE_SET;
    if (self->attempt > is_indexed) {
        return lower_generic(self);
    }
    switch (self->opcode) {
    case OP_MOVE:
    case OP_CONSTANT:
        return copy(self, operands[0]);
    case OP_GLOBAL:
        return load_global(self, operands[0]->constant);
    case OP_SET_GLOBAL:
        guard_bound(self, operands[0]->constant);
        return write_slot(self, operands[0], ANY_TYPE, 0, operands[1]);
    case OP_SLOT:
        return load(self,
                    slot_at(lower_guarded(self, operands[0], ANY_TYPE), operands[1]->constant.bits),
                    ANY_TYPE);
    case OP_SET_SLOT:
        return write_slot(self, operands[0], ANY_TYPE, operands[1]->constant.bits, operands[2]);
    case OP_CHECK_BOUND:
        return check_not(self, operands[0], CONSTANT_TYPE);
    case OP_ONE_VALUE:
        check_not(self, operands[0], TYPE_VALUES);
        return copy(self, operands[0]);
    case OP_RECEIVE:
        return receive(self);
    default:
        return is_indexed ? lower_indexed(self) : lower_structure(self);
    }
}
