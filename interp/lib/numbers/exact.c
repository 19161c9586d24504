/* Moves exact numbers between the Store and GMP. */
#include "number.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    UNCHECKED_BITS = 1 << 18, /* GMP's work on numbers this small mostly fits its stack */
    WORKSPACE_FACTOR = 12,    /* what GMP may allocate, as a multiple of the size of its result */
    KEPT_LIMBS = 1 << 14      /* a larger scratch number is freed after use */
};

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

bool exact_has_room(size_t bits) {
    if (bits < UNCHECKED_BITS || bits > EXACT_BITS_MAX) {
        return bits < UNCHECKED_BITS;
    }
    /* Volatile, or the compiler drops the trial. */
    void *volatile trial = malloc(bits / 8 * WORKSPACE_FACTOR);
    bool has_room = trial != NULL;
    free(trial);
    return has_room;
}

void exact_need_workspace(mdn_interp *interp, size_t bits) {
    if (bits > EXACT_BITS_MAX) {
        fail_with(interp, ERROR_MEMORY, VALUE_UNBOUND,
                  "out of memory: exact arithmetic is limited to %d bits", EXACT_BITS_MAX);
    }
    poll_interrupt(interp);
    if (!exact_has_room(bits)) {
        fail_memory(interp);
    }
}

mpq_ptr exact_scratch(mdn_interp *interp, size_t bits) {
    if (MDN_UNLIKELY(bits >= UNCHECKED_BITS)) {
        exact_need_workspace(interp, bits);
        library_check_room(interp, bits / 8, 1);
    }
    return interp->library->scratch;
}

MDN_INLINE bool try_integer(mdn_interp *interp, bool literal, mpz_ptr integer, mdn_value *value) {
    size_t size = mpz_size(integer);
    if (size <= 1 && mpz_fits_slong_p(integer) && fits_fixnum(mpz_get_si(integer))) {
        *value = from_fixnum(mpz_get_si(integer));
        return true;
    }
    mdn_shape shape = mdn_shape_of(TYPE_BIGNUM, 0, (1 + size) * sizeof(mp_limb_t));
    *value = exact_try_object(interp, literal, shape, NULL);
    if (mdn_is_ref(*value)) {
        *signed_size_of(*value) = mpz_sgn(integer) * (intptr_t)size;
        memcpy(limbs_of(*value), mpz_limbs_read(integer), size * sizeof(mp_limb_t));
    }
    if (size > KEPT_LIMBS) {
        mpz_realloc2(integer, 0);
    }
    return mdn_is_ref(*value);
}

bool exact_try_from_scratch(mdn_interp *interp, bool literal, mdn_value *exact) {
    mpq_ptr ratio = interp->library->scratch;
    if (mpz_cmp_ui(mpq_denref(ratio), 1) == 0) {
        return try_integer(interp, literal, mpq_numref(ratio), exact);
    }
    mdn_value parts[2] = {0};
    ROOT_SLOTS(interp, scope, parts, 2);
    if (!try_integer(interp, literal, mpq_numref(ratio), &parts[0]) ||
        !try_integer(interp, literal, mpq_denref(ratio), &parts[1])) {
        return false;
    }
    *exact = exact_try_object(interp, literal, mdn_shape_of(TYPE_RATNUM, 2, 0), parts);
    return mdn_is_ref(*exact);
}

mdn_value exact_from_scratch(mdn_interp *interp) {
    mdn_value exact;
    if (!exact_try_from_scratch(interp, false, &exact)) {
        fail_store(interp);
    }
    return exact;
}

mdn_value exact_from_scratch_integer(mdn_interp *interp) {
    mdn_value integer;
    if (!try_integer(interp, false, mpq_numref(interp->library->scratch), &integer)) {
        fail_store(interp);
    }
    return integer;
}

mdn_value exact_on_integers(mdn_interp *interp, integer_function *function, mdn_value left,
                            mdn_value right, size_t bits) {
    exact_view views[2];
    function(exact_scratch_integer(interp, bits), exact_view_integer(&views[0], left),
             exact_view_integer(&views[1], right));
    return exact_from_scratch_integer(interp);
}

mdn_value exact_from_word(mdn_interp *interp, intptr_t word) {
    if (MDN_LIKELY(fits_fixnum(word))) {
        return from_fixnum(word);
    }
    mpz_set_si(exact_scratch_integer(interp, GMP_NUMB_BITS), word);
    return exact_from_scratch_integer(interp);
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
