/* Settling and sweeping the block space. */
#include "gc/spaces/blocks.h"

void blocks_clear_map(const block_space *space, uint64_t *map, size_t from, size_t to) {
    /* Absent blocks are skipped so that their part of the map stays uncommitted. */
    for (size_t block = from; block < to; block++) {
        if (space->states[block] != BLOCK_ABSENT) {
            memset(blocks_map_of(space, map, block), 0, space->block_bytes / MARK_MAP_RATIO);
        }
    }
}

void blocks_whiten(const block_space *space, size_t block) {
    if (space->black) {
        const uint64_t *occupied = blocks_map_of(space, space->occupied.bits, block);
        uint64_t *black = blocks_map_of(space, space->black, block);
        for (size_t word = 0, count = blocks_map_words_each(space); word < count; word++) {
            black[word] = ~occupied[word];
        }
    }
}

void blocks_begin_sweep(block_space *space, size_t marked_bytes, block_state state) {
    uint8_t *states = space->states;
    for (size_t block = 0, count = space->count; block < count; block++) {
        states[block] = states[block] > BLOCK_EMPTY ? (uint8_t)state : states[block];
    }
    size_t unswept = space->committed_count - space->empty_count - space->ordered_count;
    space->unswept_free_bytes = size_excess(unswept * space->block_bytes, marked_bytes);
    space->first_unsettled = space->first_unswept = 0;
    space->hole_bytes = space->sparse_hole_bytes = 0;
    space->is_being_marked = false;
    space->changes++;
    holes_clear(&space->holes);
    if (space->holes.poisoned) {
        blocks_sweep(space, SIZE_MAX);
    }
}

void blocks_set_empty(block_space *space, size_t block) {
    if (space->states[block] >= BLOCK_UNSWEPT) {
        space->unswept_free_bytes = size_excess(space->unswept_free_bytes, space->block_bytes);
    }
    space->states[block] = BLOCK_EMPTY;
    space->empty_count++;
    space->first_empty = size_min(space->first_empty, block);
    if (space->holes.poisoned) {
        mdn_gc_poison(space->store, blocks_start(space, block), space->block_bytes);
    }
}

void blocks_settle_one(block_space *space, size_t block) {
    if (space->states[block] != BLOCK_UNSETTLED) {
        return;
    }
    uint64_t *occupied = blocks_map_of(space, space->occupied.bits, block);
    size_t count = blocks_map_words_each(space);
    if (space->black) {
        uint64_t *black = blocks_map_of(space, space->black, block);
        for (size_t word = 0; word < count; word++) {
            occupied[word] &= black[word];
            black[word] = ~occupied[word];
        }
    }
    size_t words = bitmap_count_words(occupied, count);
    if (words == 0) {
        blocks_set_empty(space, block);
        return;
    }
    size_t free_bytes = space->block_bytes - words * WORD_BYTES;
    space->hole_bytes += free_bytes;
    space->sparse_hole_bytes += blocks_is_sparse(space, words) ? free_bytes : 0;
    space->states[block] = free_bytes > 0 ? BLOCK_UNSWEPT : BLOCK_SWEPT;
}

/* The next block from `*cursor` on whose state is at least `state`. */
static size_t advance(const block_space *space, size_t *cursor, block_state state) {
    size_t block = *cursor;
    while (block < space->count && space->states[block] < state) {
        block++;
    }
    *cursor = block < space->count ? block : NO_BLOCK;
    return *cursor;
}

bool blocks_settle(block_space *space, size_t count) {
    for (; advance(space, &space->first_unsettled, BLOCK_UNSETTLED) != NO_BLOCK && count > 0;
         count--) {
        blocks_settle_one(space, space->first_unsettled);
    }
    return space->first_unsettled == NO_BLOCK;
}

static void list_holes(block_space *space, size_t block) {
    const uint64_t *bits = space->occupied.bits;
    size_t stop = block * blocks_words_each(space);
    size_t end = stop + blocks_words_each(space);
    size_t free_bytes = 0;
    for (size_t start; (start = bitmap_find(bits, stop, end, false)) < end;) {
        stop = bitmap_find(bits, start, end, true);
        char *address = mark_map_address(&space->occupied, start);
        size_t bytes = (stop - start) * WORD_BYTES;
        if (space->holes.poisoned) {
            mdn_gc_poison(space->store, address, bytes);
        }
        /* Holes are used soon, in an order that the processor cannot foresee. */
        for (size_t offset = 0; offset < size_min(bytes, MDN_PREFETCH_BYTES * 2); offset += 64) {
            __builtin_prefetch(address + offset + 64, 1, 2);
        }
        holes_add(&space->holes, address, bytes);
        free_bytes += bytes;
    }
    space->unswept_free_bytes = size_excess(space->unswept_free_bytes, free_bytes);
    space->states[block] = BLOCK_SWEPT;
}

bool blocks_sweep(block_space *space, size_t count) {
    for (; advance(space, &space->first_unswept, BLOCK_UNSWEPT) != NO_BLOCK && count > 0; count--) {
        blocks_settle_one(space, space->first_unswept);
        if (space->states[space->first_unswept] == BLOCK_UNSWEPT) {
            list_holes(space, space->first_unswept);
        }
    }
    return space->first_unswept == NO_BLOCK;
}
