/* Roots, powers, logarithms and trigonometry, and what is left of complex numbers without an
 * imaginary part. */
#include "interp/values/number_text.h"
#include "number.h"

#include <float.h>
#include <math.h>

static _Noreturn void fail_complex(mdn_interp *interp, mdn_value argument) {
    fail_with(interp, ERROR_GENERAL, argument, "%s, and there is no real result for",
              number_problem(NUMBER_COMPLEX));
}

static bool is_negative(mdn_interp *interp, mdn_value number) {
    return number_compare(interp, number, from_fixnum(0)) == ORDER_LESS;
}

/* An exact number as fraction * 2^exponent, which works beyond the range of floats too. */
static double split_exponent(mdn_value exact, long *exponent) {
    exact_view view;
    mpq_srcptr ratio = exact_view_ratio(&view, exact);
    long below = 0;
    double fraction =
        mpz_get_d_2exp(exponent, mpq_numref(ratio)) / mpz_get_d_2exp(&below, mpq_denref(ratio));
    *exponent -= below;
    return fraction;
}

static bool is_beyond_floats(mdn_value number, double nearest) {
    return !isnormal(nearest) && !is_float(number) && exact_sign(number) != 0;
}

static mdn_value root_of_exact(mdn_interp *interp, mdn_value exact) {
    exact_view view;
    mpq_srcptr ratio = exact_view_ratio(&view, exact);
    mpq_ptr root = exact_scratch(interp, exact_bits(exact));
    if (mpz_perfect_square_p(mpq_numref(ratio)) && mpz_perfect_square_p(mpq_denref(ratio))) {
        mpz_sqrt(mpq_numref(root), mpq_numref(ratio));
        mpz_sqrt(mpq_denref(root), mpq_denref(ratio));
        return exact_from_scratch(interp);
    }
    double nearest = number_to_double(interp, exact);
    long exponent = 0;
    if (is_beyond_floats(exact, nearest)) {
        nearest = split_exponent(exact, &exponent);
    }
    return make_float(interp, scalbln(sqrt(scalbln(nearest, exponent % 2)), exponent / 2));
}

PRIMITIVE(square_root) {
    if (is_float(arguments[0]) && !(to_float(arguments[0]) < 0)) {
        return make_float(interp, sqrt(to_float(arguments[0])));
    }
    if (is_fixnum(arguments[0]) && (size_t)to_fixnum(arguments[0]) >> (DBL_MANT_DIG - 1) == 0) {
        double root = sqrt((double)to_fixnum(arguments[0]));
        intptr_t whole = (intptr_t)root;
        return whole * whole == to_fixnum(arguments[0]) ? from_fixnum(whole)
                                                        : make_float(interp, root);
    }
    if (is_negative(interp, arguments[0])) {
        fail_complex(interp, arguments[0]);
    }
    return root_of_exact(interp, arguments[0]);
}

PRIMITIVE(integer_root) {
    SERVE_AS(interp, "exact-integer-sqrt");
    arguments_count(interp, arguments[0]);
    exact_view view;
    mpz_sqrt(exact_scratch_integer(interp, exact_bits(arguments[0])),
             exact_view_integer(&view, arguments[0]));
    return exact_from_scratch_integer(interp);
}

static double logarithm_of(mdn_interp *interp, mdn_value number, double (*function)(double)) {
    if (is_negative(interp, number)) {
        fail_complex(interp, number);
    }
    double nearest = number_to_double(interp, number);
    if (!is_beyond_floats(number, nearest)) {
        return function(nearest);
    }
    long exponent = 0;
    double fraction = split_exponent(number, &exponent);
    return function(fraction) + (double)exponent * function(2);
}

PRIMITIVE(logarithm) {
    if (count == 1) {
        return make_float(interp, logarithm_of(interp, arguments[0], log));
    }
    /* Each of these is exact for the powers of its own base. */
    double (*function)(double) = number_to_double(interp, arguments[1]) == 10 ? log10 : log2;
    double dividend = logarithm_of(interp, arguments[0], function);
    return make_float(interp, dividend / logarithm_of(interp, arguments[1], function));
}

/* An exact base other than 0, 1 and -1, to an exact integer power. */
static mdn_value exact_power(mdn_interp *interp, mdn_value base, mdn_value exponent) {
    exact_view view;
    mpq_srcptr ratio = exact_view_ratio(&view, base);
    double times = fabs(number_to_double(interp, exponent));
    double bits = 0;
    for (size_t part = 0; part < 2; part++) {
        long twos = 0;
        double fraction = mpz_get_d_2exp(&twos, part ? mpq_denref(ratio) : mpq_numref(ratio));
        bits += (double)twos + log2(fabs(fraction));
    }
    mpq_ptr power = exact_scratch(interp, (size_t)fmin(bits * times, 2.0 * EXACT_BITS_MAX));
    mpz_pow_ui(mpq_numref(power), mpq_numref(ratio), (unsigned long)times);
    mpz_pow_ui(mpq_denref(power), mpq_denref(ratio), (unsigned long)times);
    if (exact_sign(exponent) < 0) {
        mpq_inv(power, power);
    }
    return exact_from_scratch(interp);
}

static mdn_value inexact_power(mdn_interp *interp, mdn_value base, mdn_value exponent) {
    double nearest = number_to_double(interp, base);
    double times = number_to_double(interp, exponent);
    bool is_whole = number_is_integer(exponent);
    if (!is_whole && isfinite(times) && is_negative(interp, base)) {
        fail_complex(interp, base);
    }
    double size = pow(fabs(nearest), times);
    if (is_beyond_floats(base, nearest)) {
        long twos = 0;
        double fraction = split_exponent(base, &twos);
        size = exp2(times * (log2(fabs(fraction)) + (double)twos));
    }
    /* The sign comes from the exponent itself, whose float may have lost its last bit. */
    return make_float(interp,
                      is_whole && number_is_odd(interp, exponent) ? copysign(size, nearest) : size);
}

/* False if a word is too small for the result. */
static bool word_power(intptr_t base, intptr_t exponent, intptr_t *result) {
    for (*result = 1; exponent > 0; exponent /= 2) {
        if ((exponent % 2 == 1 && __builtin_mul_overflow(*result, base, result)) ||
            (exponent > 1 && __builtin_mul_overflow(base, base, &base))) {
            return false;
        }
    }
    return exponent == 0;
}

PRIMITIVE(power) {
    mdn_value base = arguments[0];
    mdn_value exponent = arguments[1];
    intptr_t word = 0;
    if (is_fixnum(base) && is_fixnum(exponent) &&
        word_power(to_fixnum(base), to_fixnum(exponent), &word)) {
        return exact_from_word(interp, word);
    }
    if (need_numbers(interp, base, exponent) == KIND_FLOAT || !is_exact_integer(exponent)) {
        return inexact_power(interp, base, exponent);
    }
    if (!is_fixnum(base) || to_fixnum(base) < -1 || to_fixnum(base) > 1) {
        return exact_power(interp, base, exponent);
    }
    if (to_fixnum(base) != 0) {
        return number_is_odd(interp, exponent) ? base : from_fixnum(1);
    }
    if (exact_sign(exponent) < 0) {
        number_fail_division(interp);
    }
    return from_fixnum(exact_sign(exponent) == 0);
}

/* Defines a primitive from a C function that is real for arguments up to `limit` in size. */
#define FLOAT_FUNCTION(name, function, limit)                                                      \
    PRIMITIVE(name) {                                                                              \
        double argument = number_to_double(interp, arguments[0]);                                  \
        if (fabs(argument) > (limit)) {                                                            \
            fail_complex(interp, arguments[0]);                                                    \
        }                                                                                          \
        return make_float(interp, function(argument));                                             \
    }

FLOAT_FUNCTION(exponential, exp, HUGE_VAL)
FLOAT_FUNCTION(sine, sin, HUGE_VAL)
FLOAT_FUNCTION(cosine, cos, HUGE_VAL)
FLOAT_FUNCTION(tangent, tan, HUGE_VAL)
FLOAT_FUNCTION(arc_sine, asin, 1)
FLOAT_FUNCTION(arc_cosine, acos, 1)

PRIMITIVE(arc_tangent) {
    double rise = number_to_double(interp, arguments[0]);
    return make_float(interp, count == 1 ? atan(rise)
                                         : atan2(rise, number_to_double(interp, arguments[1])));
}

/* With an imaginary part or an angle of zero, the two ways to make a complex number agree. */
PRIMITIVE(make_complex) {
    need_number(interp, arguments[0]);
    if (count > 1 && number_compare(interp, arguments[1], from_fixnum(0)) != ORDER_EQUAL) {
        fail(interp, "%s", number_problem(NUMBER_COMPLEX));
    }
    return arguments[0];
}

PRIMITIVE(imaginary_part) {
    need_number(interp, arguments[0]);
    return from_fixnum(0);
}

PRIMITIVE(angle) {
    return is_negative(interp, arguments[0]) ? make_float(interp, M_PI) : from_fixnum(0);
}

const primitive power_primitives[] = {
    {"sqrt", square_root, 1, 1},
    {"%exact-integer-sqrt", integer_root, 1, 1},
    {"expt", power, 2, 2},
    {"exp", exponential, 1, 1},
    {"log", logarithm, 1, 2},
    {"sin", sine, 1, 1},
    {"cos", cosine, 1, 1},
    {"tan", tangent, 1, 1},
    {"asin", arc_sine, 1, 1},
    {"acos", arc_cosine, 1, 1},
    {"atan", arc_tangent, 1, 2},
    {"make-rectangular", make_complex, 2, 2},
    {"make-polar", make_complex, 2, 2},
    {"real-part", make_complex, 1, 1},
    {"imag-part", imaginary_part, 1, 1},
    {"angle", angle, 1, 1},
    {0},
};
