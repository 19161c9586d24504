/* From an address to the object there, in a block space. */
#include "gc/spaces/blocks.h"
#include "gc/spaces/small_object.h"

bool blocks_own(void *self, mdn_value object) {
    const block_space *space = self;
    const void *address = mdn_header(object);
    if (!mark_map_covers(&space->occupied, address) || !mark_map_test(&space->occupied, address)) {
        return false;
    }
    return !space->black || space->states[blocks_index(space, address)] != BLOCK_UNSETTLED ||
           bitmap_test(space->black, mark_map_index(&space->occupied, address));
}

mdn_value blocks_find(void *self, const void *address, mdn_scope scope) {
    (void)scope;
    block_space *space = self;
    if (!blocks_own(space, mdn_object_at(address))) {
        return MDN_NONE;
    }
    size_t block = blocks_index(space, address);
    uint64_t stamp = space->changes + space->now->allocated_bytes + 1;
    if (space->starts_stamps[block] != stamp) {
        space->starts_stamps[block] = stamp;
        blocks_settle_one(space, block);
        blocks_clear_map(space, space->starts, block, block + 1);
    }
    /* A run of occupied words is objects end to end; the walk goes on from the last known one. */
    size_t index = mark_map_index(&space->occupied, address);
    size_t run =
        bitmap_find_back(space->occupied.bits, block * blocks_words_each(space), index, false);
    size_t known = bitmap_find_back(space->starts, run, index + 1, true);
    const uint64_t *words = (const uint64_t *)space->memory.base;
    for (size_t start = known > run ? known - 1 : run, next;; start = next) {
        if (MDN_LIKELY(header_is_pair(words[start]))) {
            next = start + PAIR_WORDS;
        } else {
            next = start + header_words(words[start]);
        }
        if (next > index) {
            return mdn_object_at(&words[start]);
        }
        /* One start for each word of the map keeps every later walk short. */
        if (next / BITMAP_WORD_BITS != start / BITMAP_WORD_BITS) {
            bitmap_set(space->starts, next);
        }
    }
}
