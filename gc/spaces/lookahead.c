#include "gc/spaces/lookahead.h"

#define STEP_BYTES_MAX (8 * HUGE_PAGE_BYTES)
/* Smaller heaps are not worth a thread. */
#define LOOKAHEAD_FROM_BYTES (8 * MIB)

static size_t blocks_per_page(const block_space *space) {
    return HUGE_PAGE_BYTES / space->block_bytes;
}

/* How many blocks to commit now; none unless empty ones will soon be short. Large steps ride out a
 * thread that wakes late, and near the limit small ones still fit. */
static size_t step_size(const block_space *space) {
    if (space->committed_count * space->block_bytes < LOOKAHEAD_FROM_BYTES ||
        space->first_unswept != NO_BLOCK || space->holes.poisoned) {
        return 0;
    }
    size_t headroom = mdn_gc_headroom(space->store) / space->block_cost;
    size_t bytes = size_min(space->committed_count, headroom) / 2 * space->block_bytes;
    size_t count = size_min(bytes, STEP_BYTES_MAX) / HUGE_PAGE_BYTES * blocks_per_page(space);
    return space->empty_count < 2 * count ? count : 0;
}

static bool commit_run(block_space *space, size_t first, size_t count) {
    return (first + count) * space->block_bytes <= space->memory.bytes &&
           mdn_gc_commit(space->store, count * space->block_cost);
}

static page_order order_for(const block_space *space, size_t first, size_t count) {
    size_t bytes = count * space->block_bytes;
    size_t map_bytes = bytes / MARK_MAP_RATIO;
    return (page_order){
        .pages = {blocks_start(space, first), bytes},
        .maps = {{(char *)blocks_map_of(space, space->occupied.bits, first), map_bytes},
                 {(char *)blocks_map_of(space, space->second_map, first), map_bytes}},
        .shared = space->shares_faults};
}

/* The lowest run of absent blocks that starts a huge page. */
static size_t find_absent_run(const block_space *space, size_t count) {
    size_t first = round_up(space->first_absent, blocks_per_page(space));
    for (size_t block = first; block < first + count && block < space->count; block++) {
        if (space->states[block] != BLOCK_ABSENT) {
            first = round_up(block + 1, blocks_per_page(space));
            block = first - 1;
        }
    }
    return first;
}

static void set_run_empty(block_space *space, size_t first, size_t count) {
    for (size_t block = first; block < first + count; block++) {
        blocks_set_empty(space, block);
    }
}

void lookahead_receive(block_space *space, bool wait) {
    if (space->ordered_count > 0 && page_maker_is_idle(&space->maker, wait)) {
        set_run_empty(space, blocks_index(space, space->maker.order.pages.base),
                      space->ordered_count);
        space->ordered_count = 0;
    }
}

void lookahead_order(block_space *space) {
    lookahead_receive(space, false);
    size_t count = space->ordered_count > 0 || space->maker.failed ? 0 : step_size(space);
    if (count == 0) {
        return;
    }
    size_t first = find_absent_run(space, count);
    if (!commit_run(space, first, count)) {
        return;
    }
    if (page_maker_order(&space->maker, order_for(space, first, count))) {
        blocks_add(space, first, count, BLOCK_ORDERED);
        space->ordered_count = count;
    } else {
        mdn_gc_uncommit(space->store, count * space->block_cost);
    }
}

void lookahead_share(block_space *space) {
    size_t first = space->count;
    /* Only on new ground: a heap that has given blocks back may well do so again. */
    size_t count = space->committed_count == first ? step_size(space) : 0;
    if (count > 0 && commit_run(space, first, count)) {
        blocks_add(space, first, count, BLOCK_EMPTY);
        set_run_empty(space, first, count);
        space->unfaulted_from = space->unfaulted_count > 0 ? space->unfaulted_from : first;
        space->unfaulted_count = space->count - space->unfaulted_from;
    }
    if (space->unfaulted_count > 0 && page_maker_is_idle(&space->maker, false)) {
        page_maker_order(&space->maker,
                         order_for(space, space->unfaulted_from, space->unfaulted_count));
        space->unfaulted_count = 0;
    }
}

void lookahead_cancel(block_space *space) {
    page_maker_is_idle(&space->maker, true);
    space->unfaulted_count = 0;
}
