/* The fast paths of arithmetic: fixnums, floats, and mixtures of the two. */
#ifndef INTERP_VM_ARITHMETIC_H
#define INTERP_VM_ARITHMETIC_H

#include "interp/values/value.h"

/* What a test answers. */
typedef enum verdict { NO, YES, UNDECIDED } verdict;

/* An operation that yields a value, or returns false to leave it to the slow path. */
#define OPERATION(name, ...)                                                                       \
    MDN_INLINE bool do_##name(__attribute__((unused)) mdn_store *store,                            \
                              __attribute__((unused)) mdn_value *result, __VA_ARGS__)
#define PREDICATE(name, ...) MDN_INLINE verdict test_##name(__VA_ARGS__)

/* These take any two fixnums or floats. Out of line, to keep the handlers small. They give
 * VALUE_FALSE or UNDECIDED when the exact rules are needed. `operator` is one of + - * / and, for
 * comparisons, = < > or [ and ] for at most and at least. */
mdn_value arithmetic_mixed(mdn_store *store, char operator, mdn_value left, mdn_value right);
verdict arithmetic_compare(char operator, mdn_value left, mdn_value right);

MDN_INLINE bool both_fixnums(mdn_value left, mdn_value right) {
    return MDN_LIKELY(is_fixnum(left)) && MDN_LIKELY(is_fixnum(right));
}

MDN_INLINE bool both_small_floats(mdn_value left, mdn_value right) {
    return MDN_LIKELY(!is_fixnum(left) && !is_fixnum(right) &&
                      (((left.bits - TAG_FLOAT) | (right.bits - TAG_FLOAT)) & 7) == 0);
}

MDN_INLINE double arithmetic_on_doubles(char operator, double left, double right) {
    switch (operator) {
    case '+':
        return left + right;
    case '-':
        return left - right;
    case '*':
        return left * right;
    default:
        return left / right;
    }
}

#define COMPARE(operator, left, right)                                                             \
    ((operator) == '='   ? (left) == (right)                                                       \
     : (operator) == '<' ? (left) < (right)                                                        \
     : (operator) == '>' ? (left) > (right)                                                        \
     : (operator) == '[' ? (left) <= (right)                                                       \
                         : (left) >= (right))

OPERATION(inexact, char operator, mdn_value left, mdn_value right) {
    if (both_small_floats(left, right)) {
        *result = try_small_float(
            arithmetic_on_doubles(operator, small_float_value(left), small_float_value(right)));
        if (MDN_LIKELY(is_small_float(*result))) {
            return true;
        }
    }
    *result = arithmetic_mixed(store, operator, left, right);
    return is_true(*result);
}

OPERATION(add, mdn_value left, mdn_value right) {
    intptr_t sum;
    if (both_fixnums(left, right)) {
        bool overflow = __builtin_add_overflow((intptr_t)left.bits, (intptr_t)right.bits, &sum);
        result->bits = (uintptr_t)sum;
        return !overflow;
    }
    return do_inexact(store, result, '+', left, right);
}

OPERATION(subtract, mdn_value left, mdn_value right) {
    intptr_t difference;
    if (both_fixnums(left, right)) {
        bool overflow =
            __builtin_sub_overflow((intptr_t)left.bits, (intptr_t)right.bits, &difference);
        result->bits = (uintptr_t)difference;
        return !overflow;
    }
    return do_inexact(store, result, '-', left, right);
}

OPERATION(multiply, mdn_value left, mdn_value right) {
    intptr_t product;
    if (both_fixnums(left, right)) {
        bool overflow = __builtin_mul_overflow((intptr_t)left.bits, to_fixnum(right), &product);
        result->bits = (uintptr_t)product;
        return !overflow;
    }
    return do_inexact(store, result, '*', left, right);
}

OPERATION(divide, mdn_value left, mdn_value right) {
    return do_inexact(store, result, '/', left, right);
}

/* A positive divisor rules out both division by zero and overflow. */
MDN_INLINE bool easy_division(mdn_value left, mdn_value right) {
    return both_fixnums(left, right) && (intptr_t)right.bits > 0;
}

OPERATION(quotient, mdn_value left, mdn_value right) {
    if (!easy_division(left, right)) {
        return false;
    }
    *result = from_fixnum((intptr_t)left.bits / (intptr_t)right.bits);
    return true;
}

OPERATION(remainder, mdn_value left, mdn_value right) {
    if (!easy_division(left, right)) {
        return false;
    }
    result->bits = (uintptr_t)((intptr_t)left.bits % (intptr_t)right.bits);
    return true;
}

OPERATION(modulo, mdn_value left, mdn_value right) {
    if (!do_remainder(store, result, left, right)) {
        return false;
    }
    result->bits += (intptr_t)result->bits < 0 ? right.bits : 0;
    return true;
}

OPERATION(minimum, mdn_value left, mdn_value right) {
    *result = (intptr_t)left.bits < (intptr_t)right.bits ? left : right;
    return both_fixnums(left, right);
}

OPERATION(maximum, mdn_value left, mdn_value right) {
    *result = (intptr_t)left.bits > (intptr_t)right.bits ? left : right;
    return both_fixnums(left, right);
}

OPERATION(negate, mdn_value number) {
    if (is_small_float(number)) {
        *result = try_small_float(-small_float_value(number));
        return true;
    }
    return is_fixnum(number) && do_subtract(store, result, from_fixnum(0), number);
}

OPERATION(absolute, mdn_value number) {
    if (is_small_float(number)) {
        *result = try_small_float(__builtin_fabs(small_float_value(number)));
        return true;
    }
    *result = number;
    return is_fixnum(number) && ((intptr_t)number.bits >= 0 || do_negate(store, result, number));
}

OPERATION(sqrt, mdn_value number) {
    if (!is_small_float(number) || !(small_float_value(number) >= 0)) {
        return false;
    }
    *result = try_small_float(__builtin_sqrt(small_float_value(number)));
    return is_small_float(*result);
}

MDN_INLINE verdict verdict_of(bool truth) {
    if (truth) {
        /* Keeps this a branch, which the C compiler can join to the branch on the verdict. */
        __asm__("");
        return YES;
    }
    return NO;
}

PREDICATE(order, char operator, mdn_value left, mdn_value right) {
    if (both_fixnums(left, right)) {
        return verdict_of(COMPARE(operator,(intptr_t) left.bits, (intptr_t)right.bits));
    }
    if (both_small_floats(left, right)) {
        return verdict_of(COMPARE(operator, small_float_value(left), small_float_value(right)));
    }
    return arithmetic_compare(operator, left, right);
}

PREDICATE(same_number, mdn_value left, mdn_value right) {
    return test_order('=', left, right);
}

PREDICATE(less, mdn_value left, mdn_value right) {
    return test_order('<', left, right);
}

PREDICATE(greater, mdn_value left, mdn_value right) {
    return test_order('>', left, right);
}

PREDICATE(at_most, mdn_value left, mdn_value right) {
    return test_order('[', left, right);
}

PREDICATE(at_least, mdn_value left, mdn_value right) {
    return test_order(']', left, right);
}

PREDICATE(parity, mdn_value number, mdn_value parity) {
    return is_fixnum(number) ? verdict_of((number.bits & from_fixnum(1).bits) == parity.bits)
                             : UNDECIDED;
}

MDN_INLINE bool is_number_type(uint16_t type) {
    return type == TYPE_FLONUM || type == TYPE_BIGNUM || type == TYPE_RATNUM;
}

PREDICATE(number, mdn_value value) {
    return verdict_of(mdn_is_ref(value) ? is_number_type(mdn_type(value))
                                        : is_fixnum(value) || is_small_float(value));
}

#endif
