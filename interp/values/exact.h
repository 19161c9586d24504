/* Exact numbers, between the Store and GMP. Each has its smallest form. A big integer's raw bytes
 * are its signed count of limbs and then the limbs; a ratio's slots are its numerator and
 * denominator. */
#ifndef INTERP_VALUES_EXACT_H
#define INTERP_VALUES_EXACT_H

#include "exact_job.h"
#include "value.h"

MDN_INLINE bool is_exact_integer(mdn_value value) {
    return is_fixnum(value) || has_type(value, TYPE_BIGNUM);
}

MDN_INLINE bool is_number(mdn_value value) {
    return is_exact_integer(value) || is_float(value) || has_type(value, TYPE_RATNUM);
}

/* An exact number as GMP reads it. It holds until the next allocation, and must not be copied. */
typedef struct exact_view {
    mpq_t ratio;
    mp_limb_t small[2];
} exact_view;

mpq_srcptr exact_view_ratio(exact_view *view, mdn_value exact);
mpz_srcptr exact_view_integer(exact_view *view, mdn_value integer);

int exact_sign(mdn_value exact);

/* An upper bound on the bits of the numerator and denominator together. */
size_t exact_bits(mdn_value exact);

/* The nearest float, ties to even. The ratio need not be in lowest terms. Needs exact_has_room. */
double exact_ratio_to_double(mpq_srcptr ratio);

/* Where numbers are made. */
typedef struct number_maker {
    mdn_store *store;
    mdn_frame *roots;
    mpq_ptr scratch;
    const atomic_bool *interrupted; /* may be NULL */
    bool literal;                   /* outside the measured heap, which never collects */
} number_maker;

/* MDN_NONE when out of memory. */
MDN_INLINE mdn_value number_try_object(const number_maker *maker, mdn_shape shape,
                                       const mdn_value *fields) {
    return maker->literal ? mdn_store_malloc_unmeasured(maker->store, shape, fields)
                          : mdn_store_malloc(maker->store, maker->roots, shape, fields);
}

/* The value of a part of the scratch number, and of all of it. False when out of memory. */
bool exact_try_integer(const number_maker *maker, mpz_ptr integer, mdn_value *value);
bool exact_try_ratio(const number_maker *maker, mdn_value *exact);

#endif
