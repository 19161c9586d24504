/* A nursery made of whole blocks of a block space, and its remembered set.
 *
 * An object is young until it has NURSERY_OLD in its header. A nursery collection makes every
 * survivor old: by copying it into the old blocks, or where it is, if there is no room or if nearly
 * all will survive. So it needs no reserve.
 *
 * Each old slot that refers to a young object is remembered by a bit, in the space's second map or
 * in a large object's own, and a second bit marks its block or card as worth a look. Bits cannot
 * overflow, so a write cannot fail. */
#ifndef GC_SPACES_NURSERY_H
#define GC_SPACES_NURSERY_H

#include "gc/spaces/blocks.h"
#include "gc/spaces/fixed.h"

enum { NURSERY_OLD = 1 << 8, NURSERY_BLOCKS_MAX = 1024, NURSERY_BATCH = 32 };

typedef struct nursery {
    block_space *space;
    fixed_space *fixed;
    size_t block_count;
    uint32_t blocks[NURSERY_BLOCKS_MAX];

    /* Of the collection in progress, or the latest. */
    mdn_value *stack; /* survivors whose slots await a visit; borrowed */
    size_t depth;
    size_t capacity;
    mdn_buffer old_buffer;
    size_t copies_below; /* an object of this size or more stays where it is */
    bool kept_in_place;
    size_t promoted_bytes;
    size_t promoted_objects;
    size_t remembered_bytes; /* read in search of references to young objects */
    size_t batch_count;
    mdn_value *batch[NURSERY_BATCH]; /* slots whose objects are being prefetched */
} nursery;

static inline bool nursery_is_young(mdn_value value) {
    return mdn_is_ref(value) && !(*mdn_header(value) & (NURSERY_OLD | MDN_HEADER_STATIC));
}

static inline void nursery_remember(nursery *young, mdn_value object, size_t slot) {
    block_space *space = young->space;
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        bitmap_set(fixed_slot_map(object), slot);
        bitmap_set(fixed_card_map(object), slot / FIXED_CARD_SLOTS);
        if (!fixed_prefix_of(object)->queued) {
            fixed_enqueue(young->fixed, object);
        }
    } else {
        bitmap_set(space->second_map, mark_map_index(&space->occupied, &mdn_slots(object)[slot]));
        bitmap_set(space->noted, blocks_index(space, mdn_header(object)));
    }
}

bool nursery_remembers(const nursery *young, mdn_value object, size_t slot);

/* Adds a block and makes it the buffer; NULL if there is none to be had. */
void *nursery_allocate(nursery *young, mdn_buffer *buffer, size_t bytes);

/* Leaves the nursery without blocks and the remembered set empty. */
void nursery_collect(nursery *young, bool in_place);

#endif
