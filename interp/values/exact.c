#include "exact.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

_Static_assert(sizeof(mp_limb_t) == sizeof(intptr_t), "a fixnum must fit one limb");

MDN_INLINE intptr_t *signed_size_of(mdn_value bignum) {
    return (intptr_t *)(mdn_header(bignum) + 1);
}

MDN_INLINE mp_limb_t *limbs_of(mdn_value bignum) {
    return (mp_limb_t *)(signed_size_of(bignum) + 1);
}

MDN_INLINE void view_integer(mpz_ptr view, mp_limb_t *small, mdn_value integer) {
    if (is_fixnum(integer)) {
        *small = (mp_limb_t)labs(to_fixnum(integer));
        *view = (mpz_t)MPZ_ROINIT_N(small, exact_sign(integer))[0];
    } else {
        *view = (mpz_t)MPZ_ROINIT_N(limbs_of(integer), (int)*signed_size_of(integer))[0];
    }
}

mpz_srcptr exact_view_integer(exact_view *view, mdn_value integer) {
    view_integer(mpq_numref(view->ratio), &view->small[0], integer);
    return mpq_numref(view->ratio);
}

mpq_srcptr exact_view_ratio(exact_view *view, mdn_value exact) {
    bool is_ratio = has_type(exact, TYPE_RATNUM);
    exact_view_integer(view, is_ratio ? slot_of(exact, 0) : exact);
    view_integer(mpq_denref(view->ratio), &view->small[1],
                 is_ratio ? slot_of(exact, 1) : from_fixnum(1));
    return view->ratio;
}

int exact_sign(mdn_value exact) {
    mdn_value integer = has_type(exact, TYPE_RATNUM) ? slot_of(exact, 0) : exact;
    intptr_t witness = is_fixnum(integer) ? to_fixnum(integer) : *signed_size_of(integer);
    return (witness > 0) - (witness < 0);
}

MDN_INLINE size_t integer_bits(mdn_value integer) {
    return GMP_NUMB_BITS * (is_fixnum(integer) ? 1 : (size_t)labs(*signed_size_of(integer)));
}

size_t exact_bits(mdn_value exact) {
    return has_type(exact, TYPE_RATNUM)
               ? integer_bits(slot_of(exact, 0)) + integer_bits(slot_of(exact, 1))
               : integer_bits(exact);
}

bool exact_try_integer(const number_maker *maker, mpz_ptr integer, mdn_value *value) {
    size_t size = mpz_size(integer);
    if (size <= 1 && mpz_fits_slong_p(integer) && fits_fixnum(mpz_get_si(integer))) {
        *value = from_fixnum(mpz_get_si(integer));
        return true;
    }
    mdn_shape shape = mdn_shape_of(TYPE_BIGNUM, 0, (1 + size) * sizeof(mp_limb_t));
    *value = number_try_object(maker, shape, NULL);
    if (mdn_is_ref(*value)) {
        *signed_size_of(*value) = mpz_sgn(integer) * (intptr_t)size;
        memcpy(limbs_of(*value), mpz_limbs_read(integer), size * sizeof(mp_limb_t));
    }
    exact_scratch_shrink(integer);
    return mdn_is_ref(*value);
}

bool exact_try_ratio(const number_maker *maker, mdn_value *exact) {
    mpq_ptr ratio = maker->scratch;
    if (mpz_cmp_ui(mpq_denref(ratio), 1) == 0) {
        return exact_try_integer(maker, mpq_numref(ratio), exact);
    }
    mdn_value parts[2] = {0};
    mdn_frame frame = mdn_frame_of(maker->roots, parts, 2);
    number_maker rooted = *maker;
    rooted.roots = &frame;
    if (!exact_try_integer(&rooted, mpq_numref(ratio), &parts[0]) ||
        !exact_try_integer(&rooted, mpq_denref(ratio), &parts[1])) {
        return false;
    }
    *exact = number_try_object(maker, mdn_shape_of(TYPE_RATNUM, 2, 0), parts);
    return mdn_is_ref(*exact);
}

/* floor(|ratio| * 2^shift), which must fit a word, with its lowest bit set if anything was lost. */
static uint64_t leading_bits(mpq_srcptr ratio, long shift) {
    mpz_t quotient;
    mpz_t rest;
    mpz_inits(quotient, rest, NULL);
    mpz_mul_2exp(quotient, mpq_numref(ratio), (mp_bitcnt_t)(shift > 0 ? shift : 0));
    mpz_mul_2exp(rest, mpq_denref(ratio), (mp_bitcnt_t)(shift < 0 ? -shift : 0));
    mpz_tdiv_qr(quotient, rest, quotient, rest);
    uint64_t bits = mpz_get_ui(quotient) | (mpz_sgn(rest) != 0);
    mpz_clears(quotient, rest, NULL);
    return bits;
}

double exact_ratio_to_double(mpq_srcptr ratio) {
    const long least_exponent = DBL_MIN_EXP - DBL_MANT_DIG;
    int sign = mpq_sgn(ratio);
    long exponent =
        (long)mpz_sizeinbase(mpq_numref(ratio), 2) - (long)mpz_sizeinbase(mpq_denref(ratio), 2);
    if (sign == 0 || exponent < least_exponent - 2) {
        return sign * 0.0;
    }
    if (exponent > DBL_MAX_EXP + 1) {
        return sign * HUGE_VAL;
    }
    /* This leaves three or four bits more than a float keeps, and more if it is subnormal. */
    long shift = DBL_MANT_DIG + 3 - exponent;
    uint64_t bits = leading_bits(ratio, shift);
    long dropped = bits >> (DBL_MANT_DIG + 3) ? 4 : 3;
    dropped = dropped - shift < least_exponent ? least_exponent + shift : dropped;
    uint64_t half = UINT64_C(1) << (dropped - 1);
    uint64_t rounded = (bits + half - 1 + (bits >> dropped & 1)) >> dropped;
    return sign * ldexp((double)rounded, (int)(dropped - shift));
}
