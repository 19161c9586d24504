/* Allocating from the block space. */
#include "gc/spaces/blocks.h"

#include "gc/store/heap.h"

#define SWEEP_BATCH_BYTES MIB
/* A state, a fill and a noted bit. */
#define TABLE_BYTES_PER_BLOCK 4

bool blocks_create(block_space *space, mdn_store *store, bool with_second_map) {
    const heap *owner = heap_of(store);
    /* At most a quarter of a block is lost to an object that does not fit its end. */
    size_t block_bytes = 4 * owner->small_object_max;
    size_t map_bytes = block_bytes / MARK_MAP_RATIO;
    size_t cost = block_bytes + (with_second_map ? 2 : 1) * map_bytes + TABLE_BYTES_PER_BLOCK;
    size_t capacity = round_up(owner->budget.limit / cost + 1, BITMAP_WORD_BITS);
    *space = (block_space){.store = store,
                           .block_bytes = block_bytes,
                           .block_cost = cost,
                           .first_unswept = NO_BLOCK,
                           .sweep_batch = SWEEP_BATCH_BYTES / block_bytes,
                           .holes.poisoned = owner->poisons};
    if (!region_reserve(&space->memory, capacity * block_bytes) ||
        !region_reserve(&space->maps[0], capacity * map_bytes) ||
        (with_second_map && !region_reserve(&space->maps[1], capacity * map_bytes)) ||
        !region_reserve(&space->table, capacity * TABLE_BYTES_PER_BLOCK)) {
        return false;
    }
    if (!owner->works_in_slices) {
        region_prefer_huge_pages(&space->memory);
    }
    space->occupied =
        (mark_map){space->memory.base, space->memory.bytes, (uint64_t *)space->maps[0].base};
    space->second_map = (uint64_t *)space->maps[1].base;
    space->states = (uint8_t *)space->table.base;
    space->fills = (uint16_t *)(space->states + capacity);
    space->noted = (uint64_t *)(space->fills + capacity);
    return true;
}

void blocks_destroy(block_space *space) {
    page_maker_stop(&space->maker);
    mdn_gc_unpoison(space->memory.base, space->count * space->block_bytes);
    region_destroy(&space->memory);
    region_destroy(&space->maps[0]);
    region_destroy(&space->maps[1]);
    region_destroy(&space->table);
}

size_t blocks_available(const block_space *space) {
    return space->empty_count + space->ordered_count +
           mdn_gc_headroom(space->store) / space->block_cost;
}

static void set_occupied(block_space *space, mdn_buffer range, bool occupied) {
    size_t from = mark_map_index(&space->occupied, range.cursor);
    size_t to = mark_map_index(&space->occupied, range.limit);
    bitmap_fill(space->occupied.bits, from, to, occupied);
    if (space->black_map) {
        bitmap_fill(space->black_map, from, to, occupied);
        space->black_bytes += (occupied ? to - from : from - to) * WORD_BYTES;
    }
}

static void *hand_out(block_space *space, mdn_buffer run, mdn_buffer *buffer, size_t bytes) {
    set_occupied(space, run, true);
    if (space->holes.poisoned) {
        mdn_gc_unpoison(run.cursor, (size_t)(run.limit - run.cursor));
    }
    *buffer = (mdn_buffer){run.cursor + bytes, run.limit};
    return run.cursor;
}

void *blocks_allocate_whole(block_space *space, mdn_buffer *buffer, size_t bytes) {
    size_t block = blocks_take(space);
    if (block == NO_BLOCK) {
        return NULL;
    }
    return hand_out(space, (mdn_buffer){blocks_start(space, block), blocks_start(space, block + 1)},
                    buffer, bytes);
}

void blocks_give_back(block_space *space, mdn_buffer *buffer) {
    if (buffer->cursor != buffer->limit) {
        size_t bytes = (size_t)(buffer->limit - buffer->cursor);
        set_occupied(space, *buffer, false);
        if (space->holes.poisoned) {
            mdn_gc_poison(space->store, buffer->cursor, bytes);
        }
        holes_add(&space->holes, buffer->cursor, bytes);
    }
    *buffer = (mdn_buffer){0};
}

static bool should_sweep(const block_space *space) {
    return space->first_unswept != NO_BLOCK &&
           (space->empty_count == 0 || space->spares_empty_blocks);
}

static mdn_buffer sweep_for_hole(block_space *space, size_t bytes) {
    const heap *owner = heap_of(space->store);
    mdn_gc_pause_begin(space->store, MDN_PAUSE_SWEEP);
    uint64_t deadline = owner->events.pause.start_ns + owner->options.pause_target_ns / 4;
    mdn_buffer run;
    bool impatient;
    do {
        blocks_sweep(space, space->sweep_batch);
        run = holes_take(&space->holes, bytes);
        /* A long stretch of full blocks is not worth a wait that was promised to be short. */
        impatient = owner->works_in_slices && blocks_available(space) > 0 &&
                    events_now(&owner->events) >= deadline;
    } while (!run.cursor && should_sweep(space) && !impatient);
    mdn_gc_pause_end(space->store);
    return run;
}

void *blocks_allocate(block_space *space, mdn_buffer *buffer, size_t bytes) {
    blocks_give_back(space, buffer);
    mdn_buffer run = holes_take(&space->holes, bytes);
    if (!run.cursor && should_sweep(space)) {
        run = sweep_for_hole(space, bytes);
    }
    return run.cursor ? hand_out(space, run, buffer, bytes)
                      : blocks_allocate_whole(space, buffer, bytes);
}

bool blocks_own(void *self, mdn_value object) {
    const block_space *space = self;
    mdn_buffer unused = heap_of(space->store)->buffer;
    const char *address = (const char *)mdn_header(object);
    return mark_map_covers(&space->occupied, address) && mark_map_test(&space->occupied, address) &&
           (uintptr_t)address - (uintptr_t)unused.cursor >=
               (uintptr_t)unused.limit - (uintptr_t)unused.cursor;
}

void blocks_survey(block_space *space, mdn_buffer unused, span_sink sink) {
    bool has_buffer = unused.cursor != unused.limit;
    if (has_buffer) {
        set_occupied(space, unused, false);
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
        set_occupied(space, unused, true);
    }
}
