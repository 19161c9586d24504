#include "gc/spaces/lookahead.h"

#include "gc/spaces/strictness.h"

#define STEP_BYTES_MAX (8 * HUGE_PAGE_BYTES)
/* Smaller heaps are not worth a thread. */
#define LOOKAHEAD_FROM_BYTES (8 * MIB)

static size_t blocks_per_page(const block_space *space) {
    return HUGE_PAGE_BYTES / space->block_bytes;
}

/* The task. The program works upwards, so going downwards shares the faults with it rather than
 * waiting for the same ones. */
static bool fault_one_page(void *context) {
    block_space *space = context;
    block_lookahead *ahead = &space->ahead;
    size_t count = size_min(ahead->end - ahead->first, blocks_per_page(space));
    ahead->end -= count;
    region pages = {blocks_start(space, ahead->end), count * space->block_bytes};
    if (pauses_are_strict(space->store)) {
        region_make_huge(&pages);
    } else {
        region_populate(&pages);
    }
    for (size_t map = 0; map < space->map_count; map++) {
        region part = blocks_map_part(space, map, ahead->end, count);
        region_populate(&part);
    }
    return ahead->end > ahead->first;
}

static bool post(block_space *space, size_t first, size_t count) {
    block_lookahead *ahead = &space->ahead;
    if (!ahead->faulter.run) {
        ahead->faulter = (task){.run = fault_one_page, .context = space};
    }
    ahead->first = first;
    ahead->end = first + count;
    return crew_post(&space->helpers, &ahead->faulter);
}

/* How many blocks to commit now; none unless empty ones will soon be short. Large steps ride out a
 * thread that wakes late, and near the limit small ones still fit. */
static size_t step_size(const block_space *space) {
    if (space->committed_count * space->block_bytes < LOOKAHEAD_FROM_BYTES ||
        space->empty_count >= 2 * STEP_BYTES_MAX / space->block_bytes ||
        space->first_unsettled != NO_BLOCK || space->holes.poisoned ||
        crew_size(&space->helpers) == 0) {
        return 0;
    }
    size_t headroom = mdn_gc_headroom(space->store) / space->block_cost;
    size_t bytes = size_min(space->committed_count, headroom) / 2 * space->block_bytes;
    size_t count = size_min(bytes, STEP_BYTES_MAX) / HUGE_PAGE_BYTES * blocks_per_page(space);
    return space->empty_count < 2 * count && space->unswept_free_bytes < 2 * bytes ? count : 0;
}

static bool commit_run(block_space *space, size_t first, size_t count) {
    return (first + count) * space->block_bytes <= space->memory.bytes &&
           mdn_gc_commit(space->store, count * space->block_cost);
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

static void receive(block_space *space) {
    set_run_empty(space, space->ahead.ordered_from, space->ordered_count);
    space->ordered_count = 0;
}

static void order(block_space *space) {
    if (!task_is_idle(&space->ahead.faulter)) {
        return;
    }
    receive(space);
    size_t count = step_size(space);
    size_t first = count > 0 ? find_absent_run(space, count) : 0;
    if (count > 0 && commit_run(space, first, count)) {
        blocks_add(space, first, count, BLOCK_ORDERED);
        space->ahead.ordered_from = first;
        space->ordered_count = count;
        post(space, first, count);
    }
}

static void share(block_space *space) {
    block_lookahead *ahead = &space->ahead;
    size_t first = space->count;
    /* Only on new ground: a heap that has given blocks back may well do so again. */
    size_t count = space->committed_count == first ? step_size(space) : 0;
    if (count > 0 && commit_run(space, first, count)) {
        blocks_add(space, first, count, BLOCK_EMPTY);
        set_run_empty(space, first, count);
        ahead->unfaulted_from = ahead->unfaulted_count > 0 ? ahead->unfaulted_from : first;
        ahead->unfaulted_count = space->count - ahead->unfaulted_from;
    }
    if (ahead->unfaulted_count > 0 && task_is_idle(&ahead->faulter)) {
        post(space, ahead->unfaulted_from, ahead->unfaulted_count);
        ahead->unfaulted_count = 0;
    }
}

void lookahead_advance(block_space *space) {
    if (pauses_are_strict(space->store)) {
        order(space);
    } else {
        share(space);
    }
}

void lookahead_cancel(block_space *space) {
    crew_withdraw(&space->helpers, &space->ahead.faulter, UINT64_MAX);
    space->ahead.unfaulted_count = 0;
    receive(space);
}
