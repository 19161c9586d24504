/* Division of integers. An inexact integer is made exact, and the result inexact again. */
#include "number.h"

#include <math.h>
#include <stdlib.h>

static void need_integer(mdn_interp *interp, mdn_value value) {
    if (!number_is_integer(value)) {
        fail_type(interp, value, "an integer");
    }
}

/* Neither operand is needed after this call, so the caller need not root them. */
static mdn_value on_any_integers(mdn_interp *interp, integer_function *function, mdn_value left,
                                 mdn_value right) {
    need_integer(interp, left);
    need_integer(interp, right);
    mdn_value operands[] = {left, right};
    ROOT_SLOTS(interp, scope, operands, 2);
    bool inexact = is_float(left) || is_float(right);
    if (inexact) {
        operands[0] = number_to_exact(interp, operands[0]);
        operands[1] = number_to_exact(interp, operands[1]);
    }
    size_t bits = exact_bits(operands[0]) + exact_bits(operands[1]);
    size_t lesser = exact_lesser_bits(operands[0], operands[1]);
    if (function != mpz_gcd && function != mpz_lcm && bits - 2 * lesser < lesser) {
        lesser = bits - 2 * lesser; /* those of the quotient */
    }
    mdn_value result = exact_on_integers(interp, function, operands[0], operands[1], bits, lesser);
    return inexact ? number_to_inexact(interp, result) : result;
}

static mdn_value divide_any(mdn_interp *interp, integer_function *function,
                            const mdn_value *arguments) {
    if (mdn_same(arguments[1], from_fixnum(0)) ||
        (is_float(arguments[1]) && to_float(arguments[1]) == 0)) {
        number_fail_division(interp);
    }
    return on_any_integers(interp, function, arguments[0], arguments[1]);
}

MDN_INLINE bool floor_differs(intptr_t dividend, intptr_t divisor) {
    return dividend % divisor != 0 && (dividend < 0) != (divisor < 0);
}

#define DIVISION(name, function, on_words)                                                         \
    PRIMITIVE(name) {                                                                              \
        intptr_t dividend = to_fixnum(arguments[0]);                                               \
        intptr_t divisor = to_fixnum(arguments[1]);                                                \
        return is_fixnum(arguments[0]) && is_fixnum(arguments[1]) && divisor != 0                  \
                   ? exact_from_word(interp, on_words)                                             \
                   : divide_any(interp, function, arguments);                                      \
    }

DIVISION(truncate_quotient, mpz_tdiv_q, dividend / divisor)
DIVISION(truncate_remainder, mpz_tdiv_r, dividend % divisor)
DIVISION(floor_quotient, mpz_fdiv_q, dividend / divisor - floor_differs(dividend, divisor))
DIVISION(floor_remainder, mpz_fdiv_r,
         dividend % divisor + (floor_differs(dividend, divisor) ? divisor : 0))

static mdn_value common_divisor(mdn_interp *interp, mdn_value left, mdn_value right) {
    if (is_fixnum(left) && is_fixnum(right) && left.bits != 0 && right.bits != 0) {
        mp_limb_t limb = (mp_limb_t)labs(to_fixnum(left));
        return exact_from_word(interp,
                               (intptr_t)mpn_gcd_1(&limb, 1, (mp_limb_t)labs(to_fixnum(right))));
    }
    return on_any_integers(interp, mpz_gcd, left, right);
}

static mdn_value common_multiple(mdn_interp *interp, mdn_value left, mdn_value right) {
    return on_any_integers(interp, mpz_lcm, left, right);
}

/* A lone argument is combined with the identity too, which checks it and drops its sign. */
PRIMITIVE(greatest_common_divisor) {
    return count == 1 ? common_divisor(interp, arguments[0], from_fixnum(0))
                      : number_fold(interp, arguments, count, common_divisor, 0);
}

PRIMITIVE(least_common_multiple) {
    return count == 1 ? common_multiple(interp, arguments[0], from_fixnum(1))
                      : number_fold(interp, arguments, count, common_multiple, 1);
}

bool number_is_odd(mdn_interp *interp, mdn_value integer) {
    if (is_fixnum(integer)) {
        return to_fixnum(integer) & 1;
    }
    need_integer(interp, integer);
    exact_view view;
    return is_float(integer) ? fmod(to_float(integer), 2) != 0
                             : mpz_getlimbn(exact_view_integer(&view, integer), 0) & 1;
}

PREDICATE(odd_test, number_is_odd(interp, value))
PREDICATE(even_test, !number_is_odd(interp, value))

const primitive division_primitives[] = {
    {"quotient", truncate_quotient, 2, 2},
    {"remainder", truncate_remainder, 2, 2},
    {"modulo", floor_remainder, 2, 2},
    {"truncate-quotient", truncate_quotient, 2, 2},
    {"truncate-remainder", truncate_remainder, 2, 2},
    {"floor-quotient", floor_quotient, 2, 2},
    {"floor-remainder", floor_remainder, 2, 2},
    {"gcd", greatest_common_divisor, 0, PRIMITIVE_ANY},
    {"lcm", least_common_multiple, 0, PRIMITIVE_ANY},
    {"odd?", odd_test, 1, 1},
    {"even?", even_test, 1, 1},
    {0},
};
