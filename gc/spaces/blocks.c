/* Allocating from the block space. */
#include "gc/spaces/blocks.h"

#include "gc/spaces/marker.h"
#include "gc/spaces/strictness.h"

#define SWEEP_BATCH_BYTES (256 * KIB)
/* A state, a fill and a noted bit. */
#define TABLE_BYTES_PER_BLOCK 4

static uint64_t *next_map(block_space *space, bool wanted) {
    return wanted ? (uint64_t *)blocks_map_part(space, space->map_count++, 0, 0).base : NULL;
}

bool blocks_create(block_space *space, mdn_store *store, unsigned maps) {
    const mdn_conditions *now = space->now = mdn_gc_conditions(store);
    space->helpers.store = space->store = store;
    maps |= now->conservative ? BLOCKS_WITH_BLACK : 0;
    size_t map_count = 1 + (size_t)__builtin_popcount(maps) + now->conservative;
    size_t table_bytes = TABLE_BYTES_PER_BLOCK + (now->conservative ? sizeof(uint64_t) : 0);
    /* At most a quarter of a block is lost to an object that does not fit its end. */
    size_t bytes = space->block_bytes = 4 * now->small_object_max;
    space->block_cost = bytes + map_count * bytes / MARK_MAP_RATIO + table_bytes +
                        bytes / (8 * KIB) * MARKER_BYTES_PER_8_KIB;
    space->first_unsettled = space->first_unswept = NO_BLOCK;
    space->sweep_batch = size_clamp(size_min(now->pause_target_ns / (64 * KIB), now->capacity), 1,
                                    SWEEP_BATCH_BYTES / bytes);
    space->holes.poisoned = now->poisons;
    size_t capacity = round_up(now->limit / space->block_cost + 1, BITMAP_WORD_BITS);
    if (!region_reserve(&space->memory, capacity * bytes) ||
        !region_reserve(&space->maps, map_count * space->memory.bytes / MARK_MAP_RATIO) ||
        !region_reserve(&space->table, capacity * table_bytes)) {
        return false;
    }
    if (!pauses_are_strict(store)) {
        region_prefer_huge_pages(&space->memory);
    }
    space->occupied = (mark_map){space->memory.base, space->memory.bytes, next_map(space, true)};
    space->black = next_map(space, maps & BLOCKS_WITH_BLACK);
    space->remembered = next_map(space, maps & BLOCKS_WITH_REMEMBERED);
    space->starts = next_map(space, now->conservative);
    space->states = (uint8_t *)space->table.base;
    space->fills = (uint16_t *)(space->states + capacity);
    space->noted = (uint64_t *)(space->fills + capacity);
    space->starts_stamps = (uint64_t *)(space->table.base + capacity * TABLE_BYTES_PER_BLOCK);
    return true;
}

void blocks_destroy(block_space *space) {
    crew_destroy(&space->helpers);
    mdn_gc_unpoison(space->memory.base, space->count * space->block_bytes);
    region_destroy(&space->memory);
    region_destroy(&space->maps);
    region_destroy(&space->table);
}

size_t blocks_available(const block_space *space) {
    return space->empty_count + space->ordered_count +
           mdn_gc_headroom(space->store) / space->block_cost;
}

bool blocks_can_take(block_space *space) {
    return blocks_available(space) > 0 || (space->now->pause_target_ns != MDN_PAUSE_TARGET_OFF &&
                                           mdn_gc_grow(space->store, 4 * space->block_cost));
}

static size_t run_bytes(mdn_buffer run) {
    return (size_t)(run.limit - run.cursor);
}

static void fill_run(const block_space *space, uint64_t *map, mdn_buffer run, bool value) {
    bitmap_fill(map, mark_map_index(&space->occupied, run.cursor),
                mark_map_index(&space->occupied, run.limit), value);
}

static mdn_buffer occupy(block_space *space, mdn_buffer run) {
    if (run.cursor) {
        fill_run(space, space->occupied.bits, run, true);
        if (space->holes.poisoned) {
            mdn_gc_unpoison(run.cursor, run_bytes(run));
        }
    }
    return run;
}

static void set_old(block_space *space, mdn_buffer run, bool old) {
    if (space->is_being_marked) {
        space->new_bytes += old ? run_bytes(run) : -run_bytes(run);
    } else if (space->black) {
        fill_run(space, space->black, run, !old);
    }
}

void blocks_keep_run(block_space *space, mdn_buffer run) {
    if (run.cursor != run.limit) {
        set_old(space, run, true);
    }
}

void blocks_free_run(block_space *space, mdn_buffer run) {
    if (run.cursor == run.limit) {
        return;
    }
    space->changes++;
    fill_run(space, space->occupied.bits, run, false);
    if (run_bytes(run) == space->block_bytes) {
        blocks_set_empty(space, blocks_index(space, run.cursor));
        return;
    }
    if (space->holes.poisoned) {
        mdn_gc_poison(space->store, run.cursor, run_bytes(run));
    }
    holes_add(&space->holes, run.cursor, run_bytes(run));
}

void blocks_give_back(block_space *space, mdn_buffer *buffer) {
    if (buffer->cursor != buffer->limit) {
        set_old(space, *buffer, false);
        blocks_free_run(space, *buffer);
    }
    *buffer = (mdn_buffer){0};
}

mdn_buffer blocks_take_hole(block_space *space, size_t bytes) {
    return occupy(space, holes_take(&space->holes, bytes));
}

mdn_buffer blocks_take_whole(block_space *space) {
    size_t block = blocks_take(space);
    return block == NO_BLOCK ? (mdn_buffer){0}
                             : occupy(space, (mdn_buffer){blocks_start(space, block),
                                                          blocks_start(space, block + 1)});
}

static bool should_sweep(const block_space *space) {
    return space->first_unswept != NO_BLOCK &&
           (space->empty_count == 0 || space->spares_empty_blocks);
}

static mdn_buffer sweep_for_hole(block_space *space, size_t bytes) {
    mdn_store *store = space->store;
    bool is_paced = space->now->pause_target_ns != MDN_PAUSE_TARGET_OFF;
    mdn_gc_pause_begin(store, MDN_PAUSE_SWEEP);
    uint64_t start = is_paced ? mdn_gc_clock(store) : 0;
    mdn_buffer run;
    bool impatient;
    do {
        blocks_sweep(space, space->sweep_batch);
        run = blocks_take_hole(space, bytes);
        /* A long stretch of full blocks is not worth a wait that was promised to be short. */
        impatient = is_paced && !run.cursor &&
                    mdn_gc_clock(store) - start >= space->now->pause_target_ns / 64 &&
                    blocks_can_take(space);
    } while (!run.cursor && should_sweep(space) && !impatient);
    mdn_gc_pause_end(store);
    return run;
}

mdn_buffer blocks_take_run(block_space *space, size_t bytes) {
    mdn_buffer run = blocks_take_hole(space, bytes);
    if (!run.cursor && should_sweep(space)) {
        run = sweep_for_hole(space, bytes);
    }
    return run.cursor ? run : blocks_take_whole(space);
}

void *blocks_allocate(block_space *space, mdn_buffer *buffer, size_t bytes) {
    blocks_give_back(space, buffer);
    mdn_buffer run = blocks_take_run(space, bytes);
    if (run.cursor) {
        set_old(space, run, true);
        *buffer = (mdn_buffer){run.cursor + bytes, run.limit};
    }
    return run.cursor;
}

void blocks_survey(block_space *space, mdn_buffer unused, span_sink sink) {
    blocks_settle(space, SIZE_MAX);
    bool has_buffer = unused.cursor != unused.limit;
    if (has_buffer) {
        fill_run(space, space->occupied.bits, unused, false);
    }
    for (size_t block = 0; block < space->count; block++) {
        size_t end = (block + 1) * blocks_words_each(space);
        size_t start = space->states[block] == BLOCK_ABSENT ? end : end - blocks_words_each(space);
        while (start < end) {
            bool occupied = bitmap_test(space->occupied.bits, start);
            size_t stop = bitmap_find(space->occupied.bits, start, end, !occupied);
            span_report(sink, occupied ? MDN_SPAN_OBJECTS : MDN_SPAN_FREE,
                        mark_map_address(&space->occupied, start), (stop - start) * WORD_BYTES);
            start = stop;
        }
    }
    span_report(sink, MDN_SPAN_METADATA, NULL,
                space->committed_count * (space->block_cost - space->block_bytes));
    if (has_buffer) {
        fill_run(space, space->occupied.bits, unused, true);
    }
}
