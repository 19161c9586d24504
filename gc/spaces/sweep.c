/* Sweeping the block space. */
#include "gc/spaces/blocks.h"
#include "gc/store/heap.h"

void blocks_clear_map(const block_space *space, uint64_t *map, size_t from, size_t to) {
    /* Absent blocks are skipped so that their part of the map stays uncommitted. */
    for (size_t block = from; block < to; block++) {
        if (space->states[block] != BLOCK_ABSENT) {
            memset(blocks_map_of(space, map, block), 0, space->block_bytes / MARK_MAP_RATIO);
        }
    }
}

void blocks_begin_sweep(block_space *space, size_t marked_bytes) {
    uint8_t *states = space->states;
    for (size_t block = 0, count = space->count; block < count; block++) {
        states[block] = states[block] > BLOCK_EMPTY ? BLOCK_UNSWEPT : states[block];
    }
    size_t unswept = space->committed_count - space->empty_count - space->ordered_count;
    space->unswept_free_bytes = size_excess(unswept * space->block_bytes, marked_bytes);
    space->first_unswept = 0;
    holes_clear(&space->holes);
    if (space->holes.poisoned) {
        blocks_sweep(space, SIZE_MAX);
    }
}

void blocks_set_empty(block_space *space, size_t block) {
    if (space->states[block] == BLOCK_UNSWEPT) {
        space->unswept_free_bytes = size_excess(space->unswept_free_bytes, space->block_bytes);
    }
    space->states[block] = BLOCK_EMPTY;
    space->empty_count++;
    space->first_empty = size_min(space->first_empty, block);
    if (space->holes.poisoned) {
        mdn_gc_poison(space->store, blocks_start(space, block), space->block_bytes);
    }
}

void blocks_sweep_one(block_space *space, size_t block) {
    const uint64_t *bits = space->occupied.bits;
    size_t stop = block * blocks_words_each(space);
    size_t end = stop + blocks_words_each(space);
    if (bitmap_find(bits, stop, end, true) == end) {
        blocks_set_empty(space, block);
        return;
    }
    size_t free_bytes = 0;
    for (size_t start; (start = bitmap_find(bits, stop, end, false)) < end;) {
        stop = bitmap_find(bits, start, end, true);
        char *address = mark_map_address(&space->occupied, start);
        size_t bytes = (stop - start) * WORD_BYTES;
        if (space->holes.poisoned) {
            mdn_gc_poison(space->store, address, bytes);
        }
        holes_add(&space->holes, address, bytes);
        free_bytes += bytes;
    }
    if (space->states[block] == BLOCK_UNSWEPT) {
        space->unswept_free_bytes = size_excess(space->unswept_free_bytes, free_bytes);
    }
    space->states[block] = BLOCK_SWEPT;
}

bool blocks_sweep(block_space *space, size_t count) {
    for (; count > 0 && space->first_unswept != NO_BLOCK; count--) {
        const uint8_t *found = memchr(space->states + space->first_unswept, BLOCK_UNSWEPT,
                                      space->count - space->first_unswept);
        space->first_unswept = found ? (size_t)(found - space->states) : NO_BLOCK;
        if (found) {
            blocks_sweep_one(space, space->first_unswept);
        }
    }
    return space->first_unswept == NO_BLOCK;
}
