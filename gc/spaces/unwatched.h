/* Small old objects that are written again and again, such as a program's variables.
 *
 * Each loses NURSERY_OLD, and with it the barrier, until the next collection remembers all its
 * slots. Meanwhile it passes for young, which only has a few slots remembered in vain. A marking
 * needs every write, so none may be in progress; and no other thread may be reading headers. */
#ifndef GC_SPACES_UNWATCHED_H
#define GC_SPACES_UNWATCHED_H

#include "gc/spaces/nursery.h"
#include "gc/spaces/small_object.h"

enum { UNWATCHED_SLOTS_EACH = 64, UNWATCHED_WORDS_MAX = 4096, UNWATCHED_TAGS = 1024 };

/* Starts zeroed. */
typedef struct unwatched_set {
    size_t words;
    size_t count;
    uint16_t tags[UNWATCHED_TAGS]; /* of the objects written lately */
    mdn_value objects[UNWATCHED_WORDS_MAX / 2];
} unwatched_set;

/* Notes a write, and returns whether the object is unwatched from now on. */
static inline bool unwatched_admit(unwatched_set *set, const mdn_conditions *now,
                                   mdn_value object) {
    size_t slots = header_slots(*mdn_header(object));
    if (slots > UNWATCHED_SLOTS_EACH) {
        return false;
    }
    uint16_t *place = &set->tags[object.bits / 16 % UNWATCHED_TAGS];
    uint16_t tag = (uint16_t)(object.bits / 16 / UNWATCHED_TAGS);
    if (*place != tag || set->words + slots >= size_min(UNWATCHED_WORDS_MAX, now->capacity) ||
        now->threads > 1) {
        *place = tag;
        return false;
    }
    set->words += slots + 1;
    set->objects[set->count++] = object;
    *mdn_header(object) &= ~(uint64_t)NURSERY_OLD;
    return true;
}

/* Call before anything relies on NURSERY_OLD or on the remembered set. */
static inline void unwatched_empty(unwatched_set *set, remembered_set *remembered) {
    for (; set->count > 0; set->count--) {
        mdn_value object = set->objects[set->count - 1];
        *mdn_header(object) |= NURSERY_OLD;
        remembered_add_range(remembered, object, 0, mdn_slot_count(object));
    }
    set->words = 0;
}

#endif
