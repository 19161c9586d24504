/* The kinds of number, and the ways from one to another: exactness, rounding and text. */
#include "interp/instance/buffer.h"
#include "interp/values/number_text.h"
#include "number.h"

#include <math.h>

bool number_is_integer(mdn_value value) {
    return is_float(value) ? isfinite(to_float(value)) && to_float(value) == trunc(to_float(value))
                           : is_exact_integer(value);
}

double number_to_double(mdn_interp *interp, mdn_value number) {
    number_kind kind = need_number(interp, number);
    if (kind == KIND_FIXNUM || kind == KIND_FLOAT) {
        return kind == KIND_FLOAT ? to_float(number) : (double)to_fixnum(number);
    }
    exact_view view;
    exact_need_workspace(interp, exact_bits(number));
    return exact_ratio_to_double(exact_view_ratio(&view, number));
}

mdn_value number_to_exact(mdn_interp *interp, mdn_value number) {
    if (need_number(interp, number) != KIND_FLOAT) {
        return number;
    }
    double inexact = to_float(number);
    if (fabs(inexact) < (double)FIXNUM_MAX && inexact == (double)(intptr_t)inexact) {
        return from_fixnum((intptr_t)inexact);
    }
    if (!isfinite(inexact)) {
        fail_with(interp, ERROR_GENERAL, number, "there is no exact number for");
    }
    mpq_set_d(interp->scratch, inexact);
    return exact_from_scratch(interp);
}

/* Exact numbers are all finite, however large. */
static double float_or_zero(mdn_interp *interp, mdn_value number) {
    return need_number(interp, number) == KIND_FLOAT ? to_float(number) : 0;
}

PREDICATE(number_test, is_number(value))
PREDICATE(rational_test, is_number(value) && isfinite(float_or_zero(interp, value)))
PREDICATE(integer_test, number_is_integer(value))
PREDICATE(exact_integer_test, is_exact_integer(value))
PREDICATE(exact_test, need_number(interp, value) != KIND_FLOAT)
PREDICATE(inexact_test, need_number(interp, value) == KIND_FLOAT)
PREDICATE(finite_test, isfinite(float_or_zero(interp, value)))
PREDICATE(infinite_test, isinf(float_or_zero(interp, value)))
PREDICATE(nan_test, isnan(float_or_zero(interp, value)))

PRIMITIVE(to_exact) {
    return number_to_exact(interp, arguments[0]);
}

PRIMITIVE(to_inexact) {
    return number_to_inexact(interp, arguments[0]);
}

static mdn_value part_of_ratio(mdn_interp *interp, mdn_value number, size_t slot) {
    bool inexact = is_float(number);
    mdn_value exact = number_to_exact(interp, number);
    mdn_value part = slot == 0 ? exact : from_fixnum(1);
    if (has_type(exact, TYPE_RATNUM)) {
        part = slot_of(exact, slot);
    }
    return inexact ? number_to_inexact(interp, part) : part;
}

PRIMITIVE(numerator) {
    return part_of_ratio(interp, arguments[0], 0);
}

PRIMITIVE(denominator) {
    return part_of_ratio(interp, arguments[0], 1);
}

/* For a ratio in lowest terms, where only a denominator of 2 makes a tie. */
static void divide_to_nearest(mpz_ptr result, mpz_srcptr numerator, mpz_srcptr denominator) {
    mpz_tdiv_q_2exp(result, denominator, 1);
    mpz_add(result, result, numerator);
    mpz_fdiv_q(result, result, denominator);
    if (mpz_cmp_ui(denominator, 2) == 0) {
        mpz_clrbit(result, 0);
    }
}

MDN_INLINE mdn_value round_by(mdn_interp *interp, mdn_value number, double (*on_float)(double),
                              integer_function *on_ratio) {
    switch (need_number(interp, number)) {
    case KIND_FLOAT:
        return make_float(interp, on_float(to_float(number)));
    case KIND_RATNUM:
        return exact_on_integers(interp, on_ratio, slot_of(number, 0), slot_of(number, 1),
                                 exact_bits(number), exact_bits(slot_of(number, 1)));
    default:
        return number;
    }
}

PRIMITIVE(round_down) {
    return round_by(interp, arguments[0], floor, mpz_fdiv_q);
}

PRIMITIVE(round_up) {
    return round_by(interp, arguments[0], ceil, mpz_cdiv_q);
}

PRIMITIVE(round_towards_zero) {
    return round_by(interp, arguments[0], trunc, mpz_tdiv_q);
}

PRIMITIVE(round_to_nearest) {
    return round_by(interp, arguments[0], rint, divide_to_nearest);
}

static int optional_radix(mdn_interp *interp, const mdn_value *arguments, size_t count) {
    mdn_value radix = count > 1 ? arguments[1] : from_fixnum(10);
    if (!is_fixnum(radix) || to_fixnum(radix) < 2 || to_fixnum(radix) > 36) {
        fail_type(interp, radix, "a radix from 2 to 36");
    }
    return (int)to_fixnum(radix);
}

PRIMITIVE(number_to_string) {
    int radix = optional_radix(interp, arguments, count);
    if (need_number(interp, arguments[0]) == KIND_FLOAT && radix != 10 && (radix & (radix - 1))) {
        fail_type(interp, arguments[1], "a radix of 10 or a power of 2 for an inexact number");
    }
    BUFFER(interp, text);
    number_format(&text, arguments[0], radix);
    return make_string_from_utf8(interp, text.bytes, text.length);
}

PRIMITIVE(string_to_number) {
    mdn_value string = need_string(interp, arguments[0]);
    int radix = optional_radix(interp, arguments, count);
    BUFFER(interp, text);
    buffer_append_characters(&text, string_characters(string), string_length(string));
    mdn_value number;
    number_maker maker = interp_number_maker(interp, false);
    number_status status = number_parse(&maker, text.bytes, text.length, radix, &number);
    if (status == NUMBER_NO_MEMORY) {
        poll_interrupt(interp);
        fail_with(interp, ERROR_MEMORY, VALUE_UNBOUND, "%s", number_problem(status));
    }
    return status == NUMBER_OK ? number : VALUE_FALSE;
}

const primitive exactness_primitives[] = {
    {"number?", number_test, 1, 1},
    {"complex?", number_test, 1, 1},
    {"real?", number_test, 1, 1},
    {"rational?", rational_test, 1, 1},
    {"integer?", integer_test, 1, 1},
    {"exact-integer?", exact_integer_test, 1, 1},
    {"exact?", exact_test, 1, 1},
    {"inexact?", inexact_test, 1, 1},
    {"finite?", finite_test, 1, 1},
    {"infinite?", infinite_test, 1, 1},
    {"nan?", nan_test, 1, 1},
    {"exact", to_exact, 1, 1},
    {"inexact", to_inexact, 1, 1},
    {"inexact->exact", to_exact, 1, 1},
    {"exact->inexact", to_inexact, 1, 1},
    {"numerator", numerator, 1, 1},
    {"denominator", denominator, 1, 1},
    {"floor", round_down, 1, 1},
    {"ceiling", round_up, 1, 1},
    {"truncate", round_towards_zero, 1, 1},
    {"round", round_to_nearest, 1, 1},
    {"number->string", number_to_string, 1, 2},
    {"string->number", string_to_number, 1, 2},
    {0},
};
