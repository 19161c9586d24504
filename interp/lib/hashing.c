#include "hashing.h"

#include "interp/lib/numbers/number.h"
#include "interp/values/record.h"

#include <midden/weak.h>

/* Only this much of a structure is hashed. Equal circular data unfold alike, so they hash alike. */
enum { HASHED_DEPTH = 32, HASHED_PARTS = 4096 };

static uint64_t hash_bytes(mdn_value object) {
    const char *bytes = mdn_bytes(object);
    size_t left = mdn_byte_count(object);
    uint64_t hash = left;
    uint64_t word = 0;
    for (; left >= sizeof word; left -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = hash_mix(hash ^ word);
    }
    for (word = 0; left > 0; left--) {
        word = word << 8 | (uint8_t)*bytes++;
    }
    return hash_mix(hash ^ word);
}

uint64_t hash_for_eqv(mdn_interp *interp, mdn_value value) {
    if (!mdn_is_ref(value)) {
        return hash_mix(value.bits);
    }
    switch (mdn_type(value)) {
    case TYPE_SYMBOL:
        return hash_mix(symbol_name_of(value)->hash);
    case TYPE_FLONUM:
    case TYPE_BIGNUM:
        return hash_bytes(value);
    case TYPE_RATNUM:
        return hash_mix(hash_for_eqv(interp, slot_of(value, 0))) ^
               hash_for_eqv(interp, slot_of(value, 1));
    default: {
        uint64_t identity = mdn_store_identity(interp->store, value);
        if (identity == 0) {
            fail_memory(interp);
        }
        return hash_mix(identity);
    }
    }
}

static uint64_t hash_structure(mdn_interp *interp, mdn_value value, int depth, int *budget) {
    uint64_t hash = 0;
    while (is_pair(value) || has_type(value, TYPE_BOX) || has_type(value, TYPE_VECTOR) ||
           is_transparent_record(value)) {
        size_t count = mdn_slot_count(value);
        if (count == 0 || depth == 0) {
            return hash;
        }
        for (size_t slot = 0; slot < count; slot++) {
            if (--*budget < 0) {
                return hash;
            }
            if (slot + 1 < count) {
                hash = hash_mix(hash ^
                                hash_structure(interp, slot_of(value, slot), depth - 1, budget));
            }
        }
        value = slot_of(value, count - 1);
    }
    poll_interrupt(interp);
    bool is_packed = has_type(value, TYPE_STRING) || has_type(value, TYPE_BYTEVECTOR);
    return hash_mix(hash + (is_packed ? hash_bytes(value) : hash_for_eqv(interp, value)));
}

uint64_t hash_for_equal(mdn_interp *interp, mdn_value value) {
    return hash_structure(interp, value, HASHED_DEPTH, &(int){HASHED_PARTS});
}

/* Below the optional bound in arguments[1]. */
static mdn_value bounded(mdn_interp *interp, uint64_t hash, const mdn_value *arguments,
                         size_t count) {
    size_t bound = count > 1 ? arguments_count(interp, arguments[1]) : FIXNUM_MAX;
    if (bound == 0) {
        fail_type(interp, arguments[1], "a positive bound");
    }
    return from_fixnum((intptr_t)(hash % bound));
}

PRIMITIVE(equal_hash) {
    return bounded(interp, hash_for_equal(interp, arguments[0]), arguments, count);
}

PRIMITIVE(identity_hash) {
    return bounded(interp, hash_for_eqv(interp, arguments[0]), arguments, count);
}

PRIMITIVE(string_hash) {
    return bounded(interp, hash_bytes(need_string(interp, arguments[0])), arguments, count);
}

const primitive hash_primitives[] = {
    {"hash", equal_hash, 1, 2},
    {"hash-by-identity", identity_hash, 1, 2},
    {"string-hash", string_hash, 1, 2},
    {0},
};
