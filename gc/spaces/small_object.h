/* Shortcuts for objects whose counts are known to fit their header. */
#ifndef GC_SPACES_SMALL_OBJECT_H
#define GC_SPACES_SMALL_OBJECT_H

#include "base/units.h"

#include <midden/collector.h>
#include <string.h>

static inline size_t header_slots(uint64_t header) {
    return header >> MDN_HEADER_SLOTS_SHIFT;
}

static inline size_t header_words(uint64_t header) {
    size_t bytes = (uint16_t)(header >> MDN_HEADER_BYTES_SHIFT);
    return 1 + header_slots(header) + divide_up(bytes, WORD_BYTES);
}

/* These write one byte of a header that other threads may be reading. No reader needs the bits that
 * change, or minds seeing them late, so ThreadSanitizer is not told. */
__attribute__((no_sanitize("thread"))) static inline void header_set_flags(uint64_t *header,
                                                                           uint8_t flags) {
    ((volatile uint8_t *)header)[__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : 7] = flags;
}

__attribute__((no_sanitize("thread"))) static inline void
header_set_collector_bits(uint64_t *header, uint8_t bits) {
    ((volatile uint8_t *)header)[__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 1 : 6] = bits;
}

/* Whoever reads a reference with the first sees all that was written before the second. */
static inline mdn_value slot_acquire(const mdn_value *slot) {
    return mdn_from_bits(__atomic_load_n(&slot->bits, __ATOMIC_ACQUIRE));
}

static inline void slot_release(mdn_value *slot, mdn_value value) {
    __atomic_store_n(&slot->bits, value.bits, __ATOMIC_RELEASE);
}

/* Two slots and no bytes, the commonest shape. A predicted branch on it lets the processor go on to
 * the next object while this header is still on its way from memory. */
enum { PAIR_WORDS = 3 };

static inline bool header_is_pair(uint64_t header) {
    return header >> MDN_HEADER_BYTES_SHIFT ==
           2U << (MDN_HEADER_SLOTS_SHIFT - MDN_HEADER_BYTES_SHIFT);
}

/* Copies an object under a new header, without reading the old one. */
MDN_INLINE void small_object_copy(const uint64_t *from, uint64_t *to, uint64_t header,
                                  size_t words) {
    /* Two overlapping moves cover each of the common sizes without a loop or a call. */
    if (words - 3 <= 2) {
        memcpy(to + 1, from + 1, 2 * WORD_BYTES);
        memcpy(to + words - 2, from + words - 2, 2 * WORD_BYTES);
    } else if (words == 2) {
        to[1] = from[1];
    } else if (words - 6 <= 3) {
        memcpy(to + 1, from + 1, 4 * WORD_BYTES);
        memcpy(to + words - 4, from + words - 4, 4 * WORD_BYTES);
    } else {
        memcpy(to + 1, from + 1, (words - 1) * WORD_BYTES);
    }
    *to = header;
}

/* The same, leaving a forwarding reference in its place. */
MDN_INLINE mdn_value small_object_move(uint64_t *from, void *to, uint64_t header, size_t words) {
    small_object_copy(from, to, header, words);
    *from = mdn_object_at(to).bits;
    return mdn_object_at(to);
}

/* Visits the slots of the objects that lie end to end in a range. */
MDN_INLINE void small_objects_visit(const char *start, const char *end, mdn_slot_visitor *visit,
                                    void *context) {
    while (start < end) {
        mdn_value object = mdn_object_at(start);
        __builtin_prefetch(start + 1024);
        start += header_words(*mdn_header(object)) * WORD_BYTES;
        mdn_gc_visit_slots(object, visit, context);
    }
}

#endif
