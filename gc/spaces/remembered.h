/* The old slots that may refer to young objects.
 *
 * Each has a bit, in the space's map or in a fixed object's trailer, and a second bit marks its
 * block or card as worth a look. Bits cannot overflow, so a write cannot fail. */
#ifndef GC_SPACES_REMEMBERED_H
#define GC_SPACES_REMEMBERED_H

#include "gc/spaces/blocks.h"

enum { CARD_SLOTS = 512 };

/* Starts zeroed but for `space`. */
typedef struct remembered_set {
    block_space *space;
    mdn_value fixed; /* a list of the fixed objects that have any, linked through their trailers */
    size_t count;    /* of slots since the set was last empty, some of them twice */
    size_t bytes_read;
} remembered_set;

/* A trailer is the link, a map with a bit for each slot, and one with a bit for each card. */
typedef struct slot_trailer {
    mdn_value next; /* the object itself at the end of the list; MDN_NONE if not listed */
    uint64_t slots[];
} slot_trailer;

static inline slot_trailer *trailer_of(mdn_value object) {
    return (slot_trailer *)((char *)mdn_header(object) + mdn_object_size(object));
}

static inline uint64_t *cards_of(mdn_value object) {
    return trailer_of(object)->slots + divide_up(mdn_slot_count(object), BITMAP_WORD_BITS);
}

static inline slot_trailer *remembered_list(remembered_set *set, mdn_value object) {
    slot_trailer *trailer = trailer_of(object);
    if (!mdn_is_ref(trailer->next)) {
        trailer->next = mdn_is_ref(set->fixed) ? set->fixed : object;
        set->fixed = object;
    }
    return trailer;
}

MDN_INLINE void remembered_add(remembered_set *set, mdn_value object, size_t slot) {
    block_space *space = set->space;
    set->count++;
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        uint64_t *cards = cards_of(object);
        bitmap_set(remembered_list(set, object)->slots, slot);
        bitmap_set(cards, slot / CARD_SLOTS);
    } else {
        bitmap_set(space->remembered, mark_map_index(&space->occupied, &mdn_slots(object)[slot]));
        bitmap_set(space->noted, blocks_index(space, mdn_header(object)));
    }
}

void remembered_add_range(remembered_set *set, mdn_value object, size_t first, size_t count);

/* Adds all slots of a small object, while another thread may be in remembered_drain. */
void remembered_add_racing(remembered_set *set, mdn_value object);

bool remembered_has(const remembered_set *set, mdn_value object, size_t slot);

/* A collector's hook. */
size_t remembered_trailer_bytes(void *self, size_t slots);

/* Takes the slots of fixed objects and of the first `block_count` blocks out of the set, and passes
 * them to `visit`, which may be NULL, a word of the map at a time. Returns whether there were any.
 */
typedef void remembered_visitor(void *context, mdn_value *slots, uint64_t bits);
bool remembered_drain(remembered_set *set, size_t block_count, remembered_visitor *visit,
                      void *context);

#endif
