/* Allocates and writes, by the protocol of the Store's inline functions. */
#include "lower.h"

static side_exit *take_room(trace *self, location size) {
    put(self->code, ADD, in(CURSOR), size);
    put(self->code, COMPARE, in(CURSOR), STORE_FIELD(limit));
    side_exit *exit = trace_leave_if(self, ABOVE);
    exit->undo = SUBTRACT;
    exit->first = in(CURSOR);
    exit->second = size;
    put_prefetch(self->code, at(CURSOR, MDN_PREFETCH_BYTES));
    return exit;
}

/* Takes the room and writes the header. The object ends at CURSOR. */
static side_exit *allocate(trace *self, mdn_shape shape) {
    size_t size = mdn_shape_size(shape);
    side_exit *exit = take_room(self, number(size));
    put(self->code, MOVE, at(CURSOR, -(int64_t)size), number(mdn_shape_header(shape)));
    return exit;
}

static const word *yield_refilled(trace *self, side_exit *exit, reg object, known_type type) {
    trace_yield_in(self, object, type);
    context_set_live(&self->machine.now, self->live_after);
    exit->kind = EXIT_REFILL;
    exit->rejoin = self->code->next;
    exit->rejoin_state = context_save(&self->machine.now, &self->compiler->arena);
    return self->next;
}

static const word *yield_object(trace *self, side_exit *exit, value_type type) {
    reg object = trace_result(self);
    put(self->code, ADDRESS, in(object), at(CURSOR, 1 - exit->second.number));
    bool is_typed = type == TYPE_RECORD && self->kind == KIND_STEP;
    return yield_refilled(self, exit, object,
                          is_typed ? lower_record_type(self, self->operands[1]) : type);
}

const word *lower_object(trace *self, value_type type, binding *const *fields, size_t count) {
    side_exit *exit = allocate(self, mdn_shape_of(type, count, 0));
    for (size_t slot = 0; slot < count; slot++) {
        int64_t offset = -(int64_t)((count - slot) * sizeof(mdn_value));
        registers_copy(&self->machine, at(CURSOR, offset), fields[slot]);
    }
    return yield_object(self, exit, type);
}

const word *lower_filled_vector(trace *self, binding *fill) {
    assembler *code = self->code;
    const int64_t word_bytes = sizeof(mdn_value);
    reg length = lower_guarded(self, self->operands[0], FIXNUM_TYPE);
    reg size = registers_take(&self->machine, GENERAL_SET, UINT64_MAX, NO_REG);
    reg vector = trace_fresh(self, false);
    put(code, COMPARE, in(length), number(from_fixnum(MDN_INLINE_OBJECT_MAX / word_bytes).bits));
    trace_leave_if(self, NOT_BELOW);
    put(code, ADDRESS, in(size), at_index(length, length, 1, word_bytes));
    put(code, ADDRESS, in(vector), at(CURSOR, 1));
    side_exit *exit = take_room(self, in(size));
    registers_copy(&self->machine, in(SCRATCH), fill);
    const void *again = code->next;
    put(code, MOVE, at_index(vector, size, 1, -1 - word_bytes), in(SCRATCH));
    put(code, SUBTRACT, in(size), number((uint64_t)word_bytes));
    put_jump(code, NOT_EQUAL, again);
    put(code, MOVE, in(SCRATCH), in(length));
    put(code, SHIFT_LEFT, in(SCRATCH), number(MDN_HEADER_SLOTS_SHIFT - FIXNUM_SHIFT));
    put(code, OR, in(SCRATCH), number(mdn_shape_header(mdn_shape_of(TYPE_VECTOR, 0, 0))));
    put(code, MOVE, at(vector, -1), in(SCRATCH));
    return yield_refilled(self, exit, vector, TYPE_VECTOR);
}

void lower_list(trace *self, uint32_t first, uint32_t count) {
    mdn_shape pair = mdn_shape_of(TYPE_PAIR, 2, 0);
    int64_t size = (int64_t)mdn_shape_size(pair);
    binding rest = of_constant(VALUE_NULL);
    if (count > 0) {
        reg list = registers_take(&self->machine, GENERAL_SET, UINT64_MAX, NO_REG);
        take_room(self, number(count * (uint64_t)size));
        for (uint32_t index = count; index-- > 0;) {
            int64_t start = -size * (index + 1);
            put(self->code, MOVE, at(CURSOR, start), number(mdn_shape_header(pair)));
            registers_copy(&self->machine, at(CURSOR, start + 8),
                           &self->machine.now.of[first + index]);
            registers_copy(&self->machine, at(CURSOR, start + 16), &rest);
            put(self->code, ADDRESS, in(list), at(CURSOR, start + 1));
            rest = (binding){.type = TYPE_PAIR, .place = list};
        }
    }
    registers_define(&self->machine, first, rest);
}

const word *lower_boxed_float(trace *self, reg plain) {
    side_exit *exit = allocate(self, mdn_shape_of(TYPE_FLONUM, 0, sizeof(double)));
    put(self->code, MOVE, at(CURSOR, -(int)sizeof(double)), in(plain));
    return yield_object(self, exit, TYPE_FLONUM);
}

/* NOT_EQUAL if the write concerns a reference. */
static void test_references(trace *self, location slot, location value) {
    put(self->code, MOVE, in(SCRATCH), slot);
    put(self->code, OR, in(SCRATCH), value);
    put(self->code, TEST, in(SCRATCH), number(1));
}

/* NOT_EQUAL if the collector wants to hear of such writes to the object. */
static void test_header(trace *self, reg object) {
    put(self->code, MOVE, in(SCRATCH), STORE_FIELD(barrier_mask));
    put(self->code, TEST, at(object, -1), in(SCRATCH));
}

/* Either half of the barrier's test can clear a write. The one that is likelier to comes inline. */
void lower_write(trace *self, location slot, binding *value) {
    location from = number(value->constant.bits);
    if (is_float_place(value->place)) {
        from = in(registers_take(&self->machine, GENERAL_SET, UINT64_MAX, NO_REG));
        registers_copy(&self->machine, from, value);
    } else if (value->place != AT_CONSTANT || from.number != (int32_t)from.number) {
        from = in(registers_load(&self->machine, value, NO_REG));
    }
    if (type_is_immediate(value->type)) {
        put(self->code, TEST, slot, number(1));
    } else if (type_is_immediate(trace_expected_type(self, value))) {
        test_references(self, slot, from);
    } else {
        test_header(self, slot.base);
    }
    side_exit *exit = trace_leave_if(self, NOT_EQUAL);
    put(self->code, MOVE, slot, from);
    exit->kind = EXIT_WRITE;
    exit->first = slot;
    exit->second = from;
    exit->rejoin = self->code->next;
}

void lower_barrier(trace *self, const side_exit *exit) {
    assembler *code = self->code;
    location slot = exit->first;
    test_header(self, slot.base);
    jump unwatched = put_jump(code, EQUAL, NULL);
    test_references(self, slot, exit->second);
    jump watched = put_jump(code, NOT_EQUAL, NULL);
    jump_land(code, unwatched);
    const void *plainly = code->next;
    put(code, MOVE, slot, exit->second);
    put_jump(code, ALWAYS, exit->rejoin);

    jump_land(code, watched);
    put(code, MOVE, in(SCRATCH), STORE_FIELD(quiet_mask));
    put(code, TEST, at(slot.base, -1), in(SCRATCH));
    jump loud = put_jump(code, EQUAL, NULL);
    put(code, MOVE, in(SPARE), exit->second);
    put(code, TEST, in(SPARE), number(1));
    put_jump(code, EQUAL, plainly);
    put(code, TEST, at(SPARE, -1), in(SCRATCH));
    put_jump(code, NOT_EQUAL, plainly);
    jump_land(code, loud);
    put(code, MOVE, at_address(&self->compiler->board->updated), in(slot.base));
    put(code, ADDRESS, in(SCRATCH), slot);
    put(code, MOVE, in(SPARE), exit->second);
    bool has_floats = context_occupied(&self->machine.now, UINT64_MAX) & FLOAT_SET;
    put_call(code, self->compiler->routines.update[has_floats]);
    put_jump(code, ALWAYS, exit->rejoin);
}
