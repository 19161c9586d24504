/* Committing and releasing the blocks of a block space. */
#include "gc/spaces/blocks.h"
#include "gc/spaces/lookahead.h"

/* The lowest block in this state, which keeps the heap dense and the same blocks in the cache. */
static size_t find_lowest(const block_space *space, block_state state, size_t *lower_bound) {
    const uint8_t *found = memchr(space->states + *lower_bound, state, space->count - *lower_bound);
    *lower_bound = found ? (size_t)(found - space->states) : space->count;
    return *lower_bound;
}

void blocks_add(block_space *space, size_t first, size_t count, block_state state) {
    memset(space->states + first, state, count);
    space->count = size_max(space->count, first + count);
    space->committed_count += count;
}

/* Settling finds the empty blocks, which are better than new ones, but not worth a long wait. */
static void settle_for_empty_block(block_space *space) {
    enum { BATCHES_MAX = 16 };
    mdn_gc_pause_begin(space->store, MDN_PAUSE_SWEEP);
    for (size_t batches = 0; !blocks_settle(space, space->sweep_batch) && space->empty_count == 0 &&
                             (++batches < BATCHES_MAX || !blocks_can_take(space));) {
    }
    mdn_gc_pause_end(space->store);
}

static size_t take_any(block_space *space) {
    if (space->empty_count == 0 && mdn_gc_commit(space->store, space->block_cost)) {
        size_t block = find_lowest(space, BLOCK_ABSENT, &space->first_absent);
        blocks_add(space, block, 1, BLOCK_SWEPT);
        return block;
    }
    if (space->empty_count == 0) {
        lookahead_cancel(space);
    }
    if (space->empty_count == 0) {
        return NO_BLOCK;
    }
    size_t block = find_lowest(space, BLOCK_EMPTY, &space->first_empty);
    space->states[block] = BLOCK_SWEPT;
    space->empty_count--;
    return block;
}

size_t blocks_take(block_space *space) {
    if (space->empty_count == 0 && space->first_unsettled != NO_BLOCK) {
        settle_for_empty_block(space);
    }
    if (space->ahead.enabled) {
        lookahead_advance(space);
    }
    size_t block = take_any(space);
    /* A block that was absent when the marking began reads as zero. */
    if (block != NO_BLOCK && space->black && *blocks_map_of(space, space->black, block) == 0) {
        blocks_whiten(space, block);
    }
    return block;
}

static void release_run(block_space *space, size_t first, size_t count) {
    /* The marker may still hold references to young objects that were here, and must skip them. */
    const uint64_t *kept_map = space->is_being_marked ? space->black : NULL;
    if (space->black && !kept_map) {
        blocks_clear_map(space, space->black, first, first + count);
    }
    memset(space->states + first, BLOCK_ABSENT, count);
    space->first_absent = size_min(space->first_absent, first);
    space->empty_count -= count;
    space->committed_count -= count;
    mdn_gc_uncommit(space->store, count * space->block_cost);
    /* A page of the system, and more so of a map, may span many blocks, and goes with the last. */
    enum { NEIGHBOURS_MAX = 512 };
    size_t end = first + count;
    for (size_t most = end + NEIGHBOURS_MAX;
         end < size_min(most, space->count) && space->states[end] == BLOCK_ABSENT;) {
        end++;
    }
    for (size_t least = size_excess(first, NEIGHBOURS_MAX);
         first > least && space->states[first - 1] == BLOCK_ABSENT;) {
        first--;
    }
    region_release(&space->memory, first * space->block_bytes, (end - first) * space->block_bytes);
    for (size_t map = 0; map < space->map_count; map++) {
        region part = blocks_map_part(space, map, first, end - first);
        if (blocks_map_part(space, map, 0, 0).base != (const char *)kept_map) {
            region_release(&space->maps, (size_t)(part.base - space->maps.base), part.bytes);
        }
    }
}

void blocks_release(void *self, size_t bytes) {
    block_space *space = self;
    size_t wanted = divide_up(bytes, space->block_cost);
    while (space->empty_count < wanted && !blocks_settle(space, space->sweep_batch)) {
    }
    lookahead_cancel(space);
    wanted = size_min(wanted, space->empty_count);
    for (size_t end = space->count; wanted > 0;) {
        end = (size_t)((uint8_t *)memrchr(space->states, BLOCK_EMPTY, end) - space->states) + 1;
        size_t first = end;
        while (end - first < wanted && space->states[first - 1] == BLOCK_EMPTY) {
            first--;
        }
        release_run(space, first, end - first);
        wanted -= end - first;
        end = first;
    }
}
