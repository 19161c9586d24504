/* Arithmetic on fixnums and floats, by the rules of the VM's arithmetic.h. */
#include "lower.h"

/* A fixnum whose top bits are all alike is exact as a double. */
enum { EXACT_DOUBLE_SPARE_BITS = 9 };

typedef enum method { ON_FIXNUMS, ON_FLOATS, BY_PRIMITIVE } method;

static bool is_float_type(known_type type) {
    return type == SMALL_FLOAT_TYPE || type == TYPE_FLONUM;
}

static known_type expected_number(const trace *self, const binding *value) {
    known_type type = trace_expected_type(self, value);
    bool is_number =
        type == FIXNUM_TYPE || is_float_type(type) || type == TYPE_BIGNUM || type == TYPE_RATNUM;
    return is_number || value->type != ANY_TYPE || self->attempt > 0 ? type : ANY_TYPE;
}

/* Guards the operands for their likely types, and picks the method for those. */
static method guard_numbers(trace *self) {
    binding *left = self->operands[0];
    binding *right = self->operands[self->operand_count - 1];
    known_type first = expected_number(self, left);
    known_type second = expected_number(self, right);
    if (self->attempt == 0) {
        bool is_blind = first == ANY_TYPE && second == ANY_TYPE;
        bool floats =
            is_blind ? self->ahead.has_floats : is_float_type(first) || is_float_type(second);
        known_type guess = floats ? SMALL_FLOAT_TYPE : FIXNUM_TYPE;
        first = first == ANY_TYPE ? guess : first;
        second = second == ANY_TYPE ? guess : second;
    }
    lower_guard(self, left, first);
    lower_guard(self, right, second);
    if (self->attempt > 0 && self->ahead.forecast == WILL_GIVE_UP) {
        return BY_PRIMITIVE;
    }
    if (first == FIXNUM_TYPE && second == FIXNUM_TYPE) {
        return ON_FIXNUMS;
    }
    bool are_real = (first == FIXNUM_TYPE || is_float_type(first)) &&
                    (second == FIXNUM_TYPE || is_float_type(second));
    return are_real ? ON_FLOATS : BY_PRIMITIVE;
}

static void convert_fixnum(trace *self, reg to, reg from) {
    put(self->code, MOVE, in(SCRATCH), in(from));
    put(self->code, SHIFT_SIGNED, in(SCRATCH), number(FIXNUM_SHIFT));
    put(self->code, FLOAT_FROM_INTEGER, in(to), in(SCRATCH));
}

/* An exact zero has rules of its own in arithmetic, and a large fixnum has them always. */
static reg load_double(trace *self, binding *value, bool takes_zero) {
    allocator *machine = &self->machine;
    if (value->type == SMALL_FLOAT_TYPE) {
        return registers_load_float(machine, value);
    }
    reg plain = registers_take(machine, FLOAT_SET, UINT64_MAX, NO_REG);
    intptr_t constant = to_fixnum(value->constant);
    if (value->type == FIXNUM_TYPE && value->place == AT_CONSTANT &&
        constant == (int32_t)constant && (takes_zero || constant != 0)) {
        binding same = of_constant(try_small_float((double)constant));
        registers_copy(machine, in(plain), &same);
        return plain;
    }
    reg held = registers_load(machine, value, NO_REG);
    if (value->type == TYPE_FLONUM) {
        put(self->code, MOVE, in(plain), slot_at(held, 0));
        return plain;
    }
    if (!takes_zero) {
        put(self->code, TEST, in(held), in(held));
        trace_leave_if(self, EQUAL);
    }
    put(self->code, MOVE, in(SCRATCH), in(held));
    put(self->code, SHIFT_LEFT, in(SCRATCH), number(EXACT_DOUBLE_SPARE_BITS));
    put(self->code, SHIFT_SIGNED, in(SCRATCH), number(EXACT_DOUBLE_SPARE_BITS));
    put(self->code, COMPARE, in(SCRATCH), in(held));
    trace_leave_if(self, NOT_EQUAL);
    convert_fixnum(self, plain, held);
    return plain;
}

/* A result without an immediate form is an object here too, so the heap sees no difference. */
static const word *yield_double(trace *self, reg plain) {
    bool is_object =
        self->attempt > 0 && self->ahead.forecast == WILL_YIELD && mdn_is_ref(self->ahead.result);
    /* try_small_float's test, on the six highest bits. */
    put(self->code, MOVE, in(SCRATCH), in(plain));
    put(self->code, SHIFT_RIGHT, in(SCRATCH), number(58));
    put(self->code, ADD, in(SCRATCH), number((FLOAT_BIAS >> 58) - 2 * TAG_FLOAT));
    put(self->code, TEST, in(SCRATCH), number(7 << 1));
    trace_leave_if(self, is_object ? EQUAL : NOT_EQUAL);
    return is_object ? lower_boxed_float(self, plain)
                     : trace_yield_in(self, plain, SMALL_FLOAT_TYPE);
}

static const word *combine_floats(trace *self, operation kind) {
    reg left = load_double(self, self->operands[0], false);
    reg right = load_double(self, self->operands[1], false);
    reg result = trace_fresh(self, true);
    put(self->code, MOVE, in(result), in(left));
    put(self->code, kind, in(result), in(right));
    return yield_double(self, result);
}

/* Which of two equal ones it is, and what NaN does, is the primitive's affair. */
static const word *select_float(trace *self) {
    if (self->operands[0]->type != SMALL_FLOAT_TYPE ||
        self->operands[1]->type != SMALL_FLOAT_TYPE) {
        return lower_generic(self);
    }
    reg left = registers_load_float(&self->machine, self->operands[0]);
    reg right = registers_load_float(&self->machine, self->operands[1]);
    reg result = trace_fresh(self, true);
    trace_leave_if(self, opposite(put_compare_floats(self->code, NOT_EQUAL, left, right)));
    put(self->code, MOVE, in(result), in(left));
    put(self->code, self->opcode == OP_MINIMUM ? FLOAT_MINIMUM : FLOAT_MAXIMUM, in(result),
        in(right));
    return trace_yield_in(self, result, SMALL_FLOAT_TYPE);
}

static const word *transform_float(trace *self) {
    reg operand = registers_load_float(&self->machine, self->operands[0]);
    reg result = trace_fresh(self, true);
    if (self->opcode == OP_SQRT) {
        put(self->code, FLOAT_XOR, in(result), in(result));
        trace_leave_if(self, opposite(put_compare_floats(self->code, NOT_LESS, operand, result)));
        put(self->code, FLOAT_SQRT, in(result), in(operand));
        return yield_double(self, result);
    }
    bool negates = self->opcode == OP_NEGATE;
    put(self->code, MOVE, in(result), number(negates ? (uint64_t)INT64_MIN : INT64_MAX));
    put(self->code, negates ? FLOAT_XOR : FLOAT_AND, in(result), in(operand));
    return trace_yield_in(self, result, SMALL_FLOAT_TYPE);
}

const word *lower_to_float(trace *self) {
    binding *value = self->operands[0];
    if (trace_expected_type(self, value) == SMALL_FLOAT_TYPE) {
        lower_guard(self, value, SMALL_FLOAT_TYPE);
        return trace_yield_in(self, registers_load_float(&self->machine, value), SMALL_FLOAT_TYPE);
    }
    reg exact = lower_guarded(self, value, FIXNUM_TYPE);
    reg result = trace_fresh(self, true);
    convert_fixnum(self, result, exact);
    self->ahead.has_floats = true;
    return trace_yield_in(self, result, SMALL_FLOAT_TYPE);
}

/* If an operand's register takes the result, an overflow puts the operand back. */
const word *lower_sum(trace *self, operation kind) {
    location left = registers_source(&self->machine, self->operands[0]);
    location right = registers_source(&self->machine, self->operands[1]);
    uint32_t locked = self->machine.locked;
    reg result = trace_result(self);
    if (result == right.base && kind == ADD && left.base != right.base) {
        right = left;
        left = in(result);
    } else if (result == right.base ||
               (result != left.base &&
                context_occupied(&self->machine.now, UINT64_MAX) >> result & 1)) {
        self->machine.locked = locked;
        result = trace_fresh(self, false);
    }
    put(self->code, MOVE, in(result), left);
    put(self->code, kind, in(result), right);
    side_exit *exit = trace_leave_if(self, OVERFLOW);
    if (result == left.base) {
        exit->undo = kind == ADD ? SUBTRACT : ADD;
        exit->first = in(result);
        exit->second = right;
    }
    return trace_yield_in(self, result, FIXNUM_TYPE);
}

static const word *yield_fixnum(trace *self, reg from) {
    reg result = trace_result(self);
    put(self->code, MOVE, in(result), in(from));
    return trace_yield_in(self, result, FIXNUM_TYPE);
}

static const word *multiply_fixnums(trace *self) {
    location left = registers_source(&self->machine, self->operands[0]);
    location right = registers_source(&self->machine, self->operands[1]);
    put(self->code, MOVE, in(SCRATCH), left);
    if (right.kind == IMMEDIATE) {
        right.number >>= FIXNUM_SHIFT;
    } else {
        put(self->code, SHIFT_SIGNED, in(SCRATCH), number(FIXNUM_SHIFT));
    }
    put(self->code, MULTIPLY, in(SCRATCH), right);
    trace_leave_if(self, OVERFLOW);
    return yield_fixnum(self, SCRATCH);
}

/* For a dividend that is not negative, a shift or a multiplication does it. */
static const word *divide_by_constant(trace *self, reg left, uint64_t divisor,
                                      bool wants_quotient) {
    assembler *code = self->code;
    unsigned bits = 64 - (unsigned)__builtin_clzll(divisor - 1);
    put(code, TEST, in(left), in(left));
    trace_leave_if(self, LESS);
    if (divisor == (uint64_t)1 << bits) {
        put(code, MOVE, in(SCRATCH), in(left));
        put(code, AND, in(SCRATCH), number(wants_quotient ? -divisor : divisor - 1));
        put(code, SHIFT_RIGHT, in(SCRATCH), number(wants_quotient ? bits - FIXNUM_SHIFT : 0));
        return yield_fixnum(self, SCRATCH);
    }
    __extension__ unsigned __int128 scale = (unsigned __int128)1 << (63 + bits);
    put(code, MOVE, in(SCRATCH), number((uint64_t)(scale / divisor) + 1));
    put_multiply_high(code, left);
    put(code, SHIFT_RIGHT, in(SPARE), number(bits - 1));
    put(code, MOVE, in(SCRATCH), in(SPARE));
    if (wants_quotient) {
        put(code, SHIFT_LEFT, in(SCRATCH), number(FIXNUM_SHIFT));
    } else {
        put(code, MULTIPLY, in(SCRATCH), number(-divisor));
        put(code, ADD, in(SCRATCH), in(left));
    }
    return yield_fixnum(self, SCRATCH);
}

static const word *divide_fixnums(trace *self) {
    assembler *code = self->code;
    bool wants_quotient = self->opcode <= OP_QUOTIENT_K;
    const binding *divisor = self->operands[1];
    bool is_positive = divisor->place == AT_CONSTANT && to_fixnum(divisor->constant) > 0;
    reg left = registers_load(&self->machine, self->operands[0], NO_REG);
    if (is_positive && self->attempt == 0 && self->opcode >= OP_QUOTIENT) {
        return divide_by_constant(self, left, divisor->constant.bits, wants_quotient);
    }
    reg right = registers_load(&self->machine, self->operands[1], NO_REG);
    if (!is_positive) {
        put(code, TEST, in(right), in(right));
        trace_leave_if(self, NOT_GREATER);
    }
    put(code, MOVE, in(SCRATCH), in(left));
    put_divide(code, right);
    if (self->opcode < OP_QUOTIENT) {
        put(code, TEST, in(SPARE), in(SPARE));
        trace_leave_if(self, NOT_EQUAL);
    }
    if (wants_quotient) {
        put(code, SHIFT_LEFT, in(SCRATCH), number(FIXNUM_SHIFT));
        return yield_fixnum(self, SCRATCH);
    }
    if (self->opcode >= OP_MODULO) {
        put(code, ADDRESS, in(SCRATCH), at_index(SPARE, right, 1, 0));
        put(code, TEST, in(SPARE), in(SPARE));
        put_move_if(code, LESS, SPARE, SCRATCH);
    }
    return yield_fixnum(self, SPARE);
}

static const word *select_fixnum(trace *self) {
    reg left = registers_load(&self->machine, self->operands[0], NO_REG);
    if (self->operand_count == 1) {
        put(self->code, MOVE, in(SCRATCH), number(0));
        put(self->code, SUBTRACT, in(SCRATCH), in(left));
        trace_leave_if(self, OVERFLOW);
    } else {
        registers_copy(&self->machine, in(SCRATCH), self->operands[1]);
    }
    if (self->opcode != OP_NEGATE) {
        put(self->code, COMPARE, in(left), in(SCRATCH));
        put_move_if(self->code, self->opcode == OP_MINIMUM ? LESS : GREATER, SCRATCH, left);
    }
    return yield_fixnum(self, SCRATCH);
}

const word *lower_arithmetic(trace *self) {
    method way = guard_numbers(self);
    bool exact = way == ON_FIXNUMS;
    if (way == BY_PRIMITIVE) {
        return lower_generic(self);
    }
    switch (self->opcode) {
    case OP_ADD ... OP_ADD_K:
        return exact ? lower_sum(self, ADD) : combine_floats(self, FLOAT_ADD);
    case OP_SUBTRACT ... OP_SUBTRACT_KR:
        return exact ? lower_sum(self, SUBTRACT) : combine_floats(self, FLOAT_SUBTRACT);
    case OP_MULTIPLY ... OP_MULTIPLY_K:
        return exact ? multiply_fixnums(self) : combine_floats(self, FLOAT_MULTIPLY);
    case OP_DIVIDE ... OP_DIVIDE_K:
        return exact ? divide_fixnums(self) : combine_floats(self, FLOAT_DIVIDE);
    case OP_QUOTIENT ... OP_MODULO_K:
        return exact ? divide_fixnums(self) : lower_generic(self);
    case OP_MINIMUM ... OP_MAXIMUM:
        return exact ? select_fixnum(self) : select_float(self);
    default:
        if (self->operands[0]->type == SMALL_FLOAT_TYPE) {
            return transform_float(self);
        }
        return exact && self->opcode != OP_SQRT ? select_fixnum(self) : lower_generic(self);
    }
}

bool lower_order(trace *self, condition *relation) {
    method way = guard_numbers(self);
    if (way == ON_FIXNUMS) {
        reg left = registers_load(&self->machine, self->operands[0], NO_REG);
        put(self->code, COMPARE, in(left), registers_source(&self->machine, self->operands[1]));
    } else if (way == ON_FLOATS) {
        reg left = load_double(self, self->operands[0], true);
        reg right = load_double(self, self->operands[1], true);
        *relation = put_compare_floats(self->code, *relation, left, right);
    }
    return way != BY_PRIMITIVE;
}
