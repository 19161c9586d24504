/* Committing and releasing the blocks of a block space. */
#include "gc/spaces/blocks.h"
#include "gc/store/heap.h"

#define ORDER_BYTES_MAX (8 * HUGE_PAGE_BYTES)
/* Smaller heaps are not worth a thread. */
#define ORDERS_FROM_BYTES (12 * MIB)

/* The lowest block in this state, which keeps the heap dense and the same blocks in the cache. */
static size_t find_lowest(const block_space *space, block_state state, size_t *lower_bound) {
    const uint8_t *found = memchr(space->states + *lower_bound, state, space->count - *lower_bound);
    *lower_bound = found ? (size_t)(found - space->states) : space->count;
    return *lower_bound;
}

static void add_blocks(block_space *space, size_t first, size_t count, block_state state) {
    memset(space->states + first, state, count);
    space->count = size_max(space->count, first + count);
    space->committed_count += count;
}

void blocks_receive_order(block_space *space, bool wait) {
    if (space->ordered_count > 0 && page_maker_collect(&space->maker, wait)) {
        size_t first = blocks_index(space, space->maker.order.pages.base);
        for (size_t block = first; block < first + space->ordered_count; block++) {
            blocks_set_empty(space, block);
        }
        space->ordered_count = 0;
    }
}

/* In blocks. Large orders ride out a thread that wakes late; near the limit, small ones still fit.
 */
static size_t order_size(const block_space *space) {
    size_t headroom = mdn_gc_headroom(space->store) / space->block_cost;
    size_t count = size_min(space->committed_count / 3, headroom / 2);
    size_t per_page = HUGE_PAGE_BYTES / space->block_bytes;
    return size_min(count / per_page * per_page, ORDER_BYTES_MAX / space->block_bytes);
}

/* The lowest run of absent blocks that starts a huge page. */
static size_t find_absent_run(const block_space *space, size_t count) {
    size_t per_page = HUGE_PAGE_BYTES / space->block_bytes;
    size_t first = round_up(space->first_absent, per_page);
    for (size_t block = first; block < first + count && block < space->count; block++) {
        if (space->states[block] != BLOCK_ABSENT) {
            first = round_up(block + 1, per_page);
            block = first - 1;
        }
    }
    return first;
}

static region map_part(const block_space *space, const region *map, size_t first, size_t count) {
    size_t map_bytes = space->block_bytes / WORD_MAP_RATIO;
    return (region){map->base + first * map_bytes, count * map_bytes};
}

/* Orders more blocks, if empty ones will soon be short. */
static void order_ahead(block_space *space) {
    if (space->ordered_count > 0 || space->maker.failed || space->first_unswept != NO_BLOCK ||
        space->holes.poisoned || space->committed_count * space->block_bytes < ORDERS_FROM_BYTES) {
        return;
    }
    size_t count = order_size(space);
    if (space->empty_count >= 2 * count) {
        return;
    }
    size_t first = find_absent_run(space, count);
    if ((first + count) * space->block_bytes > space->memory.bytes ||
        !mdn_gc_commit(space->store, count * space->block_cost)) {
        return;
    }
    page_order order = {{blocks_start(space, first), count * space->block_bytes},
                        {map_part(space, &space->maps[0], first, count),
                         map_part(space, &space->maps[1], first, count)}};
    if (page_maker_order(&space->maker, order)) {
        add_blocks(space, first, count, BLOCK_ORDERED);
        space->ordered_count = count;
    } else {
        mdn_gc_uncommit(space->store, count * space->block_cost);
    }
}

static size_t take_any(block_space *space) {
    if (space->empty_count == 0 && mdn_gc_commit(space->store, space->block_cost)) {
        size_t block = find_lowest(space, BLOCK_ABSENT, &space->first_absent);
        add_blocks(space, block, 1, BLOCK_SWEPT);
        return block;
    }
    blocks_receive_order(space, space->empty_count == 0);
    if (space->empty_count == 0) {
        return NO_BLOCK;
    }
    size_t block = find_lowest(space, BLOCK_EMPTY, &space->first_empty);
    space->states[block] = BLOCK_SWEPT;
    space->empty_count--;
    return block;
}

size_t blocks_take(block_space *space) {
    if (!heap_of(space->store)->works_in_slices) {
        return take_any(space);
    }
    blocks_receive_order(space, false);
    order_ahead(space);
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
    size_t map_bytes = space->block_bytes / WORD_MAP_RATIO;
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
    blocks_receive_order(space, space->empty_count < wanted);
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
