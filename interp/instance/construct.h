/* Makes objects. Each constructor may collect, keeps its own arguments alive, and raises the
 * out-of-memory error instead of returning a failure. Any other reference that the caller still
 * needs afterwards must be ROOTED or an argument of the running primitive. */
#ifndef INTERP_INSTANCE_CONSTRUCT_H
#define INTERP_INSTANCE_CONSTRUCT_H

#include "failure.h"

/* Passes on what a Store call returned, or raises the error that it failed with. */
MDN_INLINE mdn_value must_allocate(mdn_interp *interp, mdn_value object) {
    if (MDN_UNLIKELY(!mdn_is_ref(object))) {
        fail_store(interp);
    }
    return object;
}

MDN_INLINE mdn_value make_object(mdn_interp *interp, value_type type, size_t slots, size_t bytes,
                                 const mdn_value *fields) {
    mdn_shape shape = mdn_shape_of(type, slots, bytes);
    return must_allocate(interp, mdn_store_malloc(interp->store, interp->roots, shape, fields));
}

MDN_INLINE void set_slot(mdn_interp *interp, mdn_value object, size_t slot, mdn_value value) {
    mdn_store_update(interp->store, object, slot, value);
}

MDN_INLINE mdn_value make_pair(mdn_interp *interp, mdn_value first, mdn_value rest) {
    return make_object(interp, TYPE_PAIR, 2, 0, (mdn_value[]){first, rest});
}

/* Puts the items in front of `*list` if that needs no collection. */
MDN_INLINE bool try_prepend(mdn_store *store, const mdn_value *items, size_t count,
                            mdn_value *list) {
    const mdn_shape pair = mdn_shape_of(TYPE_PAIR, 2, 0);
    if ((uintptr_t)store->cursor + count * mdn_shape_size(pair) > (uintptr_t)store->limit) {
        return false;
    }
    mdn_value rest = *list;
    while (count > 0) {
        rest = mdn_store_try_malloc(store, pair, (mdn_value[]){items[--count], rest});
    }
    *list = rest;
    return true;
}

MDN_INLINE mdn_value make_float(mdn_interp *interp, double number) {
    mdn_value value = try_small_float(number);
    if (MDN_UNLIKELY(!is_small_float(value))) {
        value = make_object(interp, TYPE_FLONUM, 0, sizeof number, NULL);
        memcpy(mdn_bytes(value), &number, sizeof number);
    }
    return value;
}

MDN_INLINE mdn_value make_vector(mdn_interp *interp, size_t length, mdn_value fill) {
    mdn_shape shape = mdn_shape_of(TYPE_VECTOR, length, 0);
    return must_allocate(interp,
                         mdn_store_malloc_filled(interp->store, interp->roots, shape, fill));
}

/* The characters start unspecified. */
MDN_INLINE mdn_value make_string(mdn_interp *interp, size_t length) {
    return make_object(interp, TYPE_STRING, 0, length * sizeof(uint32_t), NULL);
}

/* `text` is outside the heap. Bytes that are not UTF-8 become U+FFFD. */
mdn_value make_string_from_utf8(mdn_interp *interp, const char *text, size_t length);

/* `items` must be rooted. */
mdn_value make_list(mdn_interp *interp, const mdn_value *items, size_t count);

MDN_INLINE number_maker interp_number_maker(mdn_interp *interp, bool literal) {
    return (number_maker){interp->store, interp->roots, interp->scratch, interp_interrupts(interp),
                          literal};
}

/* Outside the measured heap. Never collects and never raises: out of memory yields MDN_NONE. */
mdn_value make_literal_string(mdn_store *store, const char *text, size_t length);

#endif
