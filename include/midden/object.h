/* Values and objects: what a Store holds.
 *
 * A value is one word. If its lowest bit is set it refers to an object; otherwise it is an
 * immediate whose other 63 bits belong to the host. An object is a one-word header, then value
 * slots, then raw bytes, aligned to 8. */
#ifndef MDN_OBJECT_H
#define MDN_OBJECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define MDN_BEGIN_DECLS extern "C" {
#define MDN_END_DECLS }
#else
#define MDN_BEGIN_DECLS
#define MDN_END_DECLS
#endif

#define MDN_API __attribute__((visibility("default")))
#define MDN_INLINE static inline __attribute__((always_inline, unused))
#define MDN_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define MDN_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Other threads may read a slot while it is written. An aligned word is stored whole on every
 * supported processor, so only ThreadSanitizer needs telling, at its cost to the optimiser. */
#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define MDN_SANITIZE_THREAD
#endif
#endif
#if defined(__SANITIZE_THREAD__) || defined(MDN_SANITIZE_THREAD)
#define MDN_SLOT_READ(place) mdn_from_bits(__atomic_load_n(&(place)->bits, __ATOMIC_RELAXED))
#define MDN_SLOT_WRITE(place, value)                                                               \
    __atomic_store_n(&(place)->bits, (value).bits, __ATOMIC_RELAXED)
#else
#define MDN_SLOT_READ(place) (*(place))
#define MDN_SLOT_WRITE(place, value) (*(place) = (value))
#endif

/* With MDN_CHECKED, the first argument stands in for an inline function's body; see checked.h. */
#ifdef MDN_CHECKED
#define MDN_IF_CHECKED(checked, ordinary) (checked)
#include "checked.h"
#else
#define MDN_IF_CHECKED(checked, ordinary) (ordinary)
#endif

MDN_BEGIN_DECLS

/* A struct, so that a value cannot be mixed up with an integer. */
typedef struct mdn_value {
    uintptr_t bits;
} mdn_value;

typedef struct mdn_shape {
    uint16_t type; /* the host's own tag; the Store never interprets it */
    size_t slots;
    size_t bytes;
} mdn_shape;

/* The header, from its lowest bit: 8 flags of the Store, 8 bits of the collector, then 16 bits
 * each of type, raw byte count and slot count. Hosts use the functions below instead. */
enum {
    MDN_HEADER_FORWARDED = 1 << 0,  /* the whole word is now a reference to the object's copy */
    MDN_HEADER_OBJECT = 1 << 1,     /* set in every header: the mask that traps every update */
    MDN_HEADER_STATIC = 1 << 2,     /* outside the heap; lives as long as the store */
    MDN_HEADER_FIXED = 1 << 3,      /* large or pinned: collected, but never moved */
    MDN_HEADER_UNMEASURED = 1 << 6, /* fixed, and outside the heap limit */
    MDN_HEADER_FILLER = 1 << 7,     /* no object, but the unused end of a buffer in its guise */
    MDN_HEADER_COLLECTOR_BITS = 0xff00,
    MDN_HEADER_TYPE_SHIFT = 16,
    MDN_HEADER_BYTES_SHIFT = 32,
    MDN_HEADER_SLOTS_SHIFT = 48,
    MDN_HEADER_COUNT_MAX = 0xffff /* at this count, the true one stands before the header */
};

MDN_INLINE mdn_value mdn_from_bits(uintptr_t bits) {
    mdn_value value = {bits};
    return value;
}

/* The immediate whose bits are all zero: the integer 0, and what a failed allocation returns. */
#define MDN_NONE mdn_from_bits(0)

MDN_INLINE bool mdn_is_ref(mdn_value value) {
    return (value.bits & 1) != 0;
}

MDN_INLINE bool mdn_same(mdn_value left, mdn_value right) {
    return MDN_IF_CHECKED(mdn_checked_same(left, right), left.bits == right.bits);
}

/* A 63-bit integer as an immediate, for hosts that need no encoding of their own. */
MDN_INLINE mdn_value mdn_from_int(intptr_t number) {
    return mdn_from_bits((uintptr_t)number << 1);
}

MDN_INLINE intptr_t mdn_to_int(mdn_value value) {
    return (intptr_t)value.bits >> 1;
}

MDN_INLINE mdn_shape mdn_shape_of(uint16_t type, size_t slots, size_t bytes) {
    mdn_shape shape = {type, slots, bytes};
    return shape;
}

/* The heap bytes that an object of this shape takes, header and padding included. */
MDN_INLINE size_t mdn_shape_size(mdn_shape shape) {
    return sizeof(uint64_t) + shape.slots * sizeof(mdn_value) + ((shape.bytes + 7) & ~(size_t)7);
}

MDN_INLINE uint64_t mdn_shape_header(mdn_shape shape) {
    uint64_t slots =
        shape.slots < MDN_HEADER_COUNT_MAX ? shape.slots : (size_t)MDN_HEADER_COUNT_MAX;
    uint64_t bytes =
        shape.bytes < MDN_HEADER_COUNT_MAX ? shape.bytes : (size_t)MDN_HEADER_COUNT_MAX;
    return slots << MDN_HEADER_SLOTS_SHIFT | bytes << MDN_HEADER_BYTES_SHIFT |
           (uint64_t)shape.type << MDN_HEADER_TYPE_SHIFT | MDN_HEADER_OBJECT;
}

MDN_INLINE uint64_t *mdn_header(mdn_value object) {
    return MDN_IF_CHECKED(mdn_checked_header(object), (uint64_t *)(object.bits - 1));
}

MDN_INLINE mdn_value mdn_object_at(const void *header) {
    return mdn_from_bits((uintptr_t)header + 1);
}

MDN_INLINE uint16_t mdn_type(mdn_value object) {
    return (uint16_t)(*mdn_header(object) >> MDN_HEADER_TYPE_SHIFT);
}

MDN_INLINE size_t mdn_slot_count(mdn_value object) {
    size_t count = *mdn_header(object) >> MDN_HEADER_SLOTS_SHIFT;
    return MDN_LIKELY(count != MDN_HEADER_COUNT_MAX) ? count : mdn_header(object)[-3];
}

MDN_INLINE size_t mdn_byte_count(mdn_value object) {
    size_t count = (uint16_t)(*mdn_header(object) >> MDN_HEADER_BYTES_SHIFT);
    return MDN_LIKELY(count != MDN_HEADER_COUNT_MAX) ? count : mdn_header(object)[-2];
}

MDN_INLINE size_t mdn_object_size(mdn_value object) {
    return mdn_shape_size(mdn_shape_of(0, mdn_slot_count(object), mdn_byte_count(object)));
}

/* The slots, for reading only: a write must go through mdn_store_update. Like mdn_bytes, the
 * pointer holds until the next allocation, or for as long as a pinned object lives. */
MDN_INLINE const mdn_value *mdn_slots(mdn_value object) {
    return MDN_IF_CHECKED(mdn_checked_slots(object), (const mdn_value *)(mdn_header(object) + 1));
}

/* The raw bytes, to read and write freely. */
MDN_INLINE void *mdn_bytes(mdn_value object) {
    return mdn_header(object) + 1 + mdn_slot_count(object);
}

MDN_INLINE bool mdn_is_static(mdn_value object) {
    return (*mdn_header(object) & MDN_HEADER_STATIC) != 0;
}

/* Static, or from mdn_store_malloc_unmeasured: either way it never moves and is not counted. */
MDN_INLINE bool mdn_is_unmeasured(mdn_value object) {
    return (*mdn_header(object) & (MDN_HEADER_STATIC | MDN_HEADER_UNMEASURED)) != 0;
}

MDN_END_DECLS

#endif
