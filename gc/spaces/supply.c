/* Committing and releasing the blocks of a block space. */
#include "gc/spaces/blocks.h"
#include "gc/spaces/lookahead.h"
#include "gc/store/heap.h"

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

static size_t take_any(block_space *space) {
    if (space->empty_count == 0 && mdn_gc_commit(space->store, space->block_cost)) {
        size_t block = find_lowest(space, BLOCK_ABSENT, &space->first_absent);
        blocks_add(space, block, 1, BLOCK_SWEPT);
        return block;
    }
    lookahead_receive(space, space->empty_count == 0);
    if (space->empty_count == 0) {
        return NO_BLOCK;
    }
    size_t block = find_lowest(space, BLOCK_EMPTY, &space->first_empty);
    space->states[block] = BLOCK_SWEPT;
    space->empty_count--;
    return block;
}

size_t blocks_take(block_space *space) {
    if (space->shares_faults) {
        lookahead_share(space);
    }
    if (!heap_of(space->store)->works_in_slices) {
        return take_any(space);
    }
    lookahead_order(space);
    size_t block = take_any(space);
    if (block != NO_BLOCK) {
        /* A slice of marking could otherwise fault in hundreds of the map's pages at once. */
        *(volatile uint64_t *)blocks_map_of(space, space->second_map, block) = 0;
    }
    return block;
}

static void release_run(block_space *space, size_t first, size_t count) {
    memset(space->states + first, BLOCK_ABSENT, count);
    space->first_absent = size_min(space->first_absent, first);
    space->empty_count -= count;
    space->committed_count -= count;
    mdn_gc_uncommit(space->store, count * space->block_cost);
    region_release(&space->memory, first * space->block_bytes, count * space->block_bytes);
    /* The second map may hold stale marks, which nothing would clear once the block is absent. */
    size_t map_bytes = space->block_bytes / MARK_MAP_RATIO;
    for (const region *map = space->maps; map < space->maps + 2 && map->base; map++) {
        memset(map->base + first * map_bytes, 0, count * map_bytes);
        region_release(map, first * map_bytes, count * map_bytes);
    }
}

void blocks_release(void *self, size_t bytes) {
    block_space *space = self;
    size_t wanted = divide_up(bytes, space->block_cost);
    for (bool swept = false; !swept && space->empty_count < wanted;) {
        swept = blocks_sweep(space, space->sweep_batch);
    }
    lookahead_receive(space, space->empty_count < wanted);
    wanted = size_min(wanted, space->empty_count);
    if (space->shares_faults && wanted > 0) {
        lookahead_cancel(space);
    }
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
