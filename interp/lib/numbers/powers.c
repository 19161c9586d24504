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

/* A number as fraction * 2^exponent, which works beyond the range of floats too. */
static double split_exponent(mdn_value number, long *exponent) {
    if (is_float(number)) {
        int twos = 0;
        double fraction = frexp(to_float(number), &twos);
        *exponent = twos;
        return fraction;
    }
    exact_view view;
    mpq_srcptr ratio = exact_view_ratio(&view, number);
    long below = 0;
    double fraction =
        mpz_get_d_2exp(exponent, mpq_numref(ratio)) / mpz_get_d_2exp(&below, mpq_denref(ratio));
    *exponent -= below;
    return fraction;
}

/* Sets `number` if there is an exact root. */
static void find_exact_root(exact_job *job) {
    job->number =
        mpz_perfect_square_p(mpq_numref(job->left)) && mpz_perfect_square_p(mpq_denref(job->left));
    if (job->number) {
        mpz_sqrt(mpq_numref(job->result), mpq_numref(job->left));
        mpz_sqrt(mpq_denref(job->result), mpq_denref(job->left));
    }
}

static mdn_value root_of_exact(mdn_interp *interp, mdn_value exact) {
    exact_view view;
    size_t bits = exact_bits(exact);
    exact_job job = {find_exact_root, bits, bits, .left = exact_view_ratio(&view, exact)};
    exact_perform(interp, &job);
    if (job.number) {
        return exact_from_scratch(interp);
    }
    double nearest = number_to_double(interp, exact);
    long exponent = 0;
    if (number_is_beyond_floats(exact, nearest)) {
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

static void floor_of_root(mpz_ptr result, mpz_srcptr integer, mpz_srcptr unused) {
    (void)unused;
    mpz_sqrt(result, integer);
}

PRIMITIVE(integer_root) {
    SERVE_AS(interp, "exact-integer-sqrt");
    arguments_count(interp, arguments[0]);
    size_t bits = exact_bits(arguments[0]);
    return exact_on_integers(interp, floor_of_root, arguments[0], from_fixnum(0), bits, bits);
}

static double logarithm_of(mdn_interp *interp, mdn_value number, double (*function)(double)) {
    if (is_negative(interp, number)) {
        fail_complex(interp, number);
    }
    double nearest = number_to_double(interp, number);
    if (!number_is_beyond_floats(number, nearest)) {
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

static void raise_ratio(exact_job *job) {
    mpz_pow_ui(mpq_numref(job->result), mpq_numref(job->left), (unsigned long)job->number);
    mpz_pow_ui(mpq_denref(job->result), mpq_denref(job->left), (unsigned long)job->number);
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
    size_t size = (size_t)fmin(bits * times, 2.0 * EXACT_BITS_MAX);
    if (size <= EXACT_BITS_MAX) {
        library_check_room(interp, size / 8, 1);
    }
    exact_perform(interp,
                  &(exact_job){raise_ratio, size > exact_bits(base) ? size : exact_bits(base), size,
                               .left = ratio, .number = (long)fmin(times, EXACT_BITS_MAX)});
    if (exact_sign(exponent) < 0) {
        mpq_inv(interp->scratch, interp->scratch);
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
    if (number_is_beyond_floats(exponent, times)) {
        times = copysign(isinf(times) ? DBL_MAX : DBL_MIN, times);
    }
    double size = pow(fabs(nearest), times);
    if (number_is_beyond_floats(base, nearest)) {
        long twos = 0;
        double fraction = split_exponent(base, &twos);
        /* The whole power of two is kept apart, or rounding it would cost a dozen bits. */
        double whole = times * (double)twos;
        size = fabs(times) > 2
                   ? exp2(whole)
                   : scalbln(pow(fabs(fraction), times) *
                                 exp2(whole - floor(whole) + fma(times, (double)twos, -whole)),
                             isnan(times) ? 0 : (long)floor(whole));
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
    if (count == 1) {
        return make_float(interp, atan(rise));
    }
    double run = number_to_double(interp, arguments[1]);
    if (number_is_beyond_floats(arguments[0], rise) || number_is_beyond_floats(arguments[1], run)) {
        /* Only their ratio counts, so both are brought into range. */
        long exponents[2];
        rise = split_exponent(arguments[0], &exponents[0]);
        run = split_exponent(arguments[1], &exponents[1]);
        if (rise != 0 && run != 0 && isfinite(rise) && isfinite(run)) {
            rise = scalbln(rise, exponents[0] - exponents[1]);
        }
    }
    return make_float(interp, atan2(rise, run));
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
