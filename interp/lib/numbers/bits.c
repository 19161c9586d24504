/* The operations on bits that SRFI 151 is built from. */
#include "number.h"

#include <stdlib.h>

static mdn_value need_bits(mdn_interp *interp, mdn_value value) {
    if (!is_exact_integer(value)) {
        fail_type(interp, value, "an exact integer");
    }
    return value;
}

/* A fixnum's tag is zero, so the operators work on its word as it is. */
#define BITWISE(name, operator, identity)                                                          \
    static mdn_value combine_##name(mdn_interp *interp, mdn_value left, mdn_value right) {         \
        if (is_fixnum(left) && is_fixnum(right)) {                                                 \
            return mdn_from_bits(left.bits operator right.bits);                                   \
        }                                                                                          \
        size_t bits = exact_bits(need_bits(interp, left)) + exact_bits(need_bits(interp, right));  \
        return exact_on_integers(interp, mpz_##name, left, right, bits, 0);                        \
    }                                                                                              \
    PRIMITIVE(bitwise_##name) {                                                                    \
        SERVE_AS(interp, "bitwise-" #name);                                                        \
        if (count == 1) {                                                                          \
            return need_bits(interp, arguments[0]);                                                \
        }                                                                                          \
        return number_fold(interp, arguments, count, combine_##name, identity);                    \
    }

BITWISE(and, &, -1)
BITWISE(ior, |, 0)
BITWISE(xor, ^, 0)

static void shift(mpz_ptr result, mpz_srcptr bits, mpz_srcptr distance) {
    if (mpz_sgn(distance) >= 0) {
        mpz_mul_2exp(result, bits, mpz_get_ui(distance));
    } else {
        mpz_fdiv_q_2exp(result, bits, mpz_get_ui(distance));
    }
}

PRIMITIVE(arithmetic_shift) {
    SERVE_AS(interp, "arithmetic-shift");
    enum { SAFE_DISTANCE = 62 };
    mdn_value bits = need_bits(interp, arguments[0]);
    mdn_value given = need_bits(interp, arguments[1]);
    intptr_t distance = is_fixnum(given) ? to_fixnum(given) : exact_sign(given) * FIXNUM_MAX;
    intptr_t word = 0;
    if (is_fixnum(bits) && (distance <= 0 || exact_sign(bits) == 0)) {
        return from_fixnum(to_fixnum(bits) >>
                           (labs(distance) < SAFE_DISTANCE ? labs(distance) : SAFE_DISTANCE));
    }
    if (is_fixnum(bits) && distance < SAFE_DISTANCE &&
        !__builtin_mul_overflow(to_fixnum(bits), (intptr_t)1 << distance, &word)) {
        return exact_from_word(interp, word);
    }
    return exact_on_integers(interp, shift, bits, from_fixnum(distance),
                             exact_bits(bits) + (size_t)(distance > 0 ? distance : 0), 0);
}

/* A negative number is measured by its complement, which is one less than its magnitude. */
PRIMITIVE(bit_count) {
    SERVE_AS(interp, "bit-count");
    exact_view view;
    mpz_srcptr bits = exact_view_integer(&view, need_bits(interp, arguments[0]));
    if (mpz_sgn(bits) >= 0) {
        return from_fixnum((intptr_t)mpz_popcount(bits));
    }
    mp_bitcnt_t ones = mpn_popcount(mpz_limbs_read(bits), (mp_size_t)mpz_size(bits));
    return from_fixnum((intptr_t)(ones - 1 + mpz_scan1(bits, 0)));
}

PRIMITIVE(integer_length) {
    SERVE_AS(interp, "integer-length");
    exact_view view;
    mpz_srcptr bits = exact_view_integer(&view, need_bits(interp, arguments[0]));
    size_t length = mpz_sizeinbase(bits, 2);
    bool is_shorter = mpz_sgn(bits) == 0 || (mpz_sgn(bits) < 0 && mpz_scan1(bits, 0) == length - 1);
    return from_fixnum((intptr_t)length - is_shorter);
}

const primitive bit_primitives[] = {
    {"%bitwise-and", bitwise_and, 0, PRIMITIVE_ANY},
    {"%bitwise-ior", bitwise_ior, 0, PRIMITIVE_ANY},
    {"%bitwise-xor", bitwise_xor, 0, PRIMITIVE_ANY},
    {"%arithmetic-shift", arithmetic_shift, 2, 2},
    {"%bit-count", bit_count, 1, 1},
    {"%integer-length", integer_length, 1, 1},
    {0},
};
