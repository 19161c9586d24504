/* Compares numbers. */
#include "number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static order order_of_doubles(double left, double right) {
    return left < right    ? ORDER_LESS
           : left > right  ? ORDER_GREATER
           : left == right ? ORDER_EQUAL
                           : ORDER_NONE;
}

static void compare_ratios(exact_job *job) {
    job->number = mpq_cmp(job->left, job->right);
}

static order compare_exactly(mdn_interp *interp, mdn_value left, mpq_srcptr right,
                             size_t right_bits) {
    exact_view view;
    size_t bits = exact_bits(left);
    exact_job job = {compare_ratios, bits + right_bits, bits < right_bits ? bits : right_bits,
                     .left = exact_view_ratio(&view, left), .right = right};
    if (job.bits < EXACT_SMALL_BITS) {
        compare_ratios(&job);
    } else {
        exact_perform(interp, &job);
    }
    return order_of(job.number, 0);
}

/* Rounding the exact one would make comparisons intransitive. */
static order compare_with_float(mdn_interp *interp, mdn_value number, double inexact) {
    if (is_float(number) ||
        (is_fixnum(number) && llabs(to_fixnum(number)) <= 1LL << DBL_MANT_DIG)) {
        return order_of_doubles(number_to_double(interp, number), inexact);
    }
    if (!isfinite(inexact)) {
        return order_of_doubles(0, inexact);
    }
    mpq_set_d(interp->scratch, inexact);
    return compare_exactly(interp, number, interp->scratch, 2 * DBL_MAX_EXP);
}

order number_compare(mdn_interp *interp, mdn_value left, mdn_value right) {
    exact_view views[2];
    switch (need_numbers(interp, left, right)) {
    case KIND_FIXNUM:
        return order_of(to_fixnum(left), to_fixnum(right));
    case KIND_BIGNUM:
        return order_of(
            mpz_cmp(exact_view_integer(&views[0], left), exact_view_integer(&views[1], right)), 0);
    case KIND_RATNUM:
        return compare_exactly(interp, left, exact_view_ratio(&views[1], right), exact_bits(right));
    default:
        if (is_float(right)) {
            return compare_with_float(interp, left, to_float(right));
        }
        order reversed = compare_with_float(interp, right, to_float(left));
        return reversed == ORDER_LESS      ? ORDER_GREATER
               : reversed == ORDER_GREATER ? ORDER_LESS
                                           : reversed;
    }
}

MDN_INLINE order compare_quickly(mdn_interp *interp, mdn_value left, mdn_value right) {
    return is_fixnum(left) && is_fixnum(right) ? order_of(to_fixnum(left), to_fixnum(right))
                                               : number_compare(interp, left, right);
}

RELATIONS(numbers, compare_quickly)

PREDICATE(zero_test, number_compare(interp, value, from_fixnum(0)) == ORDER_EQUAL)
PREDICATE(positive_test, number_compare(interp, value, from_fixnum(0)) == ORDER_GREATER)
PREDICATE(negative_test, number_compare(interp, value, from_fixnum(0)) == ORDER_LESS)

/* One inexact argument makes the result inexact, and one NaN makes it NaN. */
static mdn_value extreme_of_any(mdn_interp *interp, const mdn_value *arguments, size_t count,
                                order beyond) {
    mdn_value best = arguments[0];
    bool inexact = need_number(interp, best) == KIND_FLOAT;
    for (size_t index = 1; index < count; index++) {
        poll_interrupt(interp);
        mdn_value next = arguments[index];
        bool wins = compare_quickly(interp, next, best) == beyond;
        inexact |= is_float(next);
        best = wins || (is_float(next) && isnan(to_float(next))) ? next : best;
    }
    return inexact ? number_to_inexact(interp, best) : best;
}

MDN_INLINE mdn_value extreme(mdn_interp *interp, const mdn_value *arguments, size_t count,
                             order beyond) {
    if (count == 2 && is_fixnum(arguments[0]) && is_fixnum(arguments[1])) {
        return arguments[order_of(to_fixnum(arguments[1]), to_fixnum(arguments[0])) == beyond];
    }
    return extreme_of_any(interp, arguments, count, beyond);
}

PRIMITIVE(maximum) {
    return extreme(interp, arguments, count, ORDER_GREATER);
}

PRIMITIVE(minimum) {
    return extreme(interp, arguments, count, ORDER_LESS);
}

const primitive number_order_primitives[] = {
    RELATION_ROWS("", "", numbers),
    {"zero?", zero_test, 1, 1},
    {"positive?", positive_test, 1, 1},
    {"negative?", negative_test, 1, 1},
    {"max", maximum, 1, PRIMITIVE_ANY},
    {"min", minimum, 1, PRIMITIVE_ANY},
    {0},
};
