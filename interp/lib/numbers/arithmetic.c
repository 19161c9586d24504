/* The four operations, over the whole tower. */
#include "number.h"

#include "interp/syntax/front.h"

#include <math.h>

void number_fail_division(mdn_interp *interp) {
    fail(interp, "division by zero");
}

static double operate(ratio_function *operation, double left, double right) {
    return operation == mpq_add   ? left + right
           : operation == mpq_sub ? left - right
           : operation == mpq_mul ? left * right
                                  : left / right;
}

/* For a float and an exact number that no float can stand for. The result may well be in range. */
static mdn_value on_far_numbers(mdn_interp *interp, ratio_function *operation, mdn_value left,
                                mdn_value right, double nearest[2]) {
    mdn_value operands[] = {left, right};
    size_t inexact = is_float(right);
    if (isfinite(nearest[inexact]) && nearest[inexact] != 0) {
        ROOT_SLOTS(interp, scope, operands, 2);
        operands[inexact] = number_to_exact(interp, operands[inexact]);
        return number_to_inexact(interp,
                                 exact_on_ratios(interp, operation, operands[0], operands[1]));
    }
    /* Beside an infinity, and in a product with zero, only its sign matters. */
    if (nearest[inexact] != 0 || operation == mpq_mul || operation == mpq_div) {
        nearest[!inexact] = exact_sign(operands[!inexact]);
    }
    return make_float(interp, operate(operation, nearest[0], nearest[1]));
}

MDN_INLINE mdn_value on_floats(mdn_interp *interp, ratio_function *operation, mdn_value left,
                               mdn_value right) {
    double nearest[] = {number_to_double(interp, left), number_to_double(interp, right)};
    if (number_is_beyond_floats(left, nearest[0]) || number_is_beyond_floats(right, nearest[1])) {
        return on_far_numbers(interp, operation, left, right, nearest);
    }
    return make_float(interp, operate(operation, nearest[0], nearest[1]));
}

static size_t sum_bits(mdn_value left, mdn_value right) {
    size_t bits[] = {exact_bits(left), exact_bits(right)};
    return bits[bits[0] < bits[1]] + 1;
}

mdn_value number_add(mdn_interp *interp, mdn_value left, mdn_value right) {
    switch (need_numbers(interp, left, right)) {
    case KIND_FIXNUM:
        return exact_from_word(interp, to_fixnum(left) + to_fixnum(right));
    case KIND_BIGNUM:
        return exact_on_integers(interp, mpz_add, left, right, sum_bits(left, right), 0);
    case KIND_RATNUM:
        return exact_on_ratios(interp, mpq_add, left, right);
    default:
        return on_floats(interp, mpq_add, left, right);
    }
}

mdn_value number_subtract(mdn_interp *interp, mdn_value left, mdn_value right) {
    switch (need_numbers(interp, left, right)) {
    case KIND_FIXNUM:
        return exact_from_word(interp, to_fixnum(left) - to_fixnum(right));
    case KIND_BIGNUM:
        return exact_on_integers(interp, mpz_sub, left, right, sum_bits(left, right), 0);
    case KIND_RATNUM:
        return exact_on_ratios(interp, mpq_sub, left, right);
    default:
        return on_floats(interp, mpq_sub, left, right);
    }
}

/* In Racket, an exact zero stays exact whatever it is multiplied or divided by. */
static bool absorbs(const mdn_interp *interp, mdn_value number) {
    return mdn_same(number, from_fixnum(0)) && front_speaks_racket(interp->front);
}

mdn_value number_multiply(mdn_interp *interp, mdn_value left, mdn_value right) {
    number_kind kind = need_numbers(interp, left, right);
    intptr_t product = 0;
    if (kind == KIND_FIXNUM &&
        !__builtin_mul_overflow(to_fixnum(left), to_fixnum(right), &product)) {
        return exact_from_word(interp, product);
    }
    if (absorbs(interp, left) || absorbs(interp, right)) {
        return from_fixnum(0);
    }
    if (kind == KIND_FLOAT) {
        return on_floats(interp, mpq_mul, left, right);
    }
    return kind == KIND_RATNUM ? exact_on_ratios(interp, mpq_mul, left, right)
                               : exact_on_integers(interp, mpz_mul, left, right,
                                                   exact_bits(left) + exact_bits(right),
                                                   exact_lesser_bits(left, right));
}

mdn_value number_divide(mdn_interp *interp, mdn_value left, mdn_value right) {
    number_kind kind = need_numbers(interp, left, right);
    if (mdn_same(right, from_fixnum(0))) {
        number_fail_division(interp);
    }
    if (absorbs(interp, left)) {
        return left;
    }
    if (kind == KIND_FIXNUM && to_fixnum(left) % to_fixnum(right) == 0) {
        return exact_from_word(interp, to_fixnum(left) / to_fixnum(right));
    }
    if (kind == KIND_FLOAT) {
        return on_floats(interp, mpq_div, left, right);
    }
    return exact_on_ratios(interp, mpq_div, left, right);
}

/* Not a subtraction for floats, because 0 - 0.0 is not -0.0. */
mdn_value number_negate(mdn_interp *interp, mdn_value number) {
    return is_float(number) ? make_float(interp, -to_float(number))
                            : number_subtract(interp, from_fixnum(0), number);
}

/* Engines add two numbers themselves; this serves `map`, `apply` and folds, mostly over fixnums. */
MDN_INLINE mdn_value add_quickly(mdn_interp *interp, mdn_value left, mdn_value right) {
    intptr_t bits = 0;
    return is_fixnum(left) && is_fixnum(right) &&
                   !__builtin_add_overflow((intptr_t)left.bits, (intptr_t)right.bits, &bits)
               ? mdn_from_bits((uintptr_t)bits)
               : number_add(interp, left, right);
}

PRIMITIVE(sum) {
    return number_fold(interp, arguments, count, add_quickly, 0);
}

PRIMITIVE(product) {
    return number_fold(interp, arguments, count, number_multiply, 1);
}

PRIMITIVE(difference) {
    return count == 1 ? number_negate(interp, arguments[0])
                      : number_fold(interp, arguments, count, number_subtract, 0);
}

PRIMITIVE(ratio) {
    return count == 1 ? number_divide(interp, from_fixnum(1), arguments[0])
                      : number_fold(interp, arguments, count, number_divide, 1);
}

PRIMITIVE(square) {
    return number_multiply(interp, arguments[0], arguments[0]);
}

PRIMITIVE(magnitude) {
    if (need_number(interp, arguments[0]) == KIND_FLOAT) {
        return make_float(interp, fabs(to_float(arguments[0])));
    }
    return exact_sign(arguments[0]) < 0 ? number_negate(interp, arguments[0]) : arguments[0];
}

const primitive arithmetic_primitives[] = {
    {"+", sum, 0, PRIMITIVE_ANY},
    {"*", product, 0, PRIMITIVE_ANY},
    {"-", difference, 1, PRIMITIVE_ANY},
    {"/", ratio, 1, PRIMITIVE_ANY},
    {"square", square, 1, 1},
    {"abs", magnitude, 1, 1},
    {"magnitude", magnitude, 1, 1},
    {0},
};
