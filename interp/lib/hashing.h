/* Hashes that stay the same when objects move. They may raise, but never collect. */
#ifndef INTERP_LIB_HASHING_H
#define INTERP_LIB_HASHING_H

#include "interp/lib/support/arguments.h"

/* Spreads every bit of a word over the whole of the result. */
MDN_INLINE uint64_t hash_mix(uint64_t word) {
    __uint128_t product =
        (__uint128_t)(word ^ UINT64_C(0x2545f4914f6cdd1d)) * UINT64_C(0x9e3779b97f4a7c15);
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* The same for values that are eqv?, and for values that are equal?. */
uint64_t hash_for_eqv(mdn_interp *interp, mdn_value value);
uint64_t hash_for_equal(mdn_interp *interp, mdn_value value);

#endif
