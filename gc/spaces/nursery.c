/* The nursery's runs: adding them, and what becomes of them. */
#include "gc/spaces/nursery.h"

#include "gc/spaces/chunk_locks.h"
#include "gc/spaces/promote.h"
#include "gc/spaces/small_object.h"

#include <stdlib.h>

size_t nursery_cost(const nursery *young) {
    return young->stack.capacity * sizeof(mdn_value);
}

bool nursery_create(nursery *young, block_space *space) {
    young->space = young->remembered.space = space;
    young->pool.helpers = &space->helpers;
    size_t bytes = size_clamp(space->now->limit / 1024, 128, 128 * KIB);
    young->stack.capacity = size_clamp(space->now->capacity, 2, bytes / sizeof(mdn_value));
    if (region_reserve(&young->locks, space->memory.bytes / CHUNK_BYTES * sizeof(spin_lock)) &&
        mdn_gc_commit(space->store, nursery_cost(young))) {
        young->stack.items = malloc(nursery_cost(young));
    }
    return young->stack.items != NULL;
}

void nursery_destroy(nursery *young) {
    stealing_destroy(&young->pool);
    region_destroy(&young->locks);
    free(young->stack.items);
}

void nursery_retire(nursery *young, mdn_buffer *buffer) {
    if (buffer->cursor != buffer->limit) {
        young->runs[young->run_count - 1].used = buffer->cursor;
        /* So that what is occupied is objects end to end. */
        const mark_map *occupied = &young->space->occupied;
        bitmap_fill(occupied->bits, mark_map_index(occupied, buffer->cursor),
                    mark_map_index(occupied, buffer->limit), false);
    }
    *buffer = (mdn_buffer){0};
}

void *nursery_add(nursery *young, mdn_buffer run, mdn_buffer *buffer, size_t bytes) {
    if (run.cursor) {
        young->runs[young->run_count++] = (nursery_run){run.cursor, run.limit, run.limit};
        young->space->fills[blocks_index(young->space, run.cursor)] = NURSERY_BLOCK_HAS_RUN;
        young->bytes += (size_t)(run.limit - run.cursor);
        *buffer = (mdn_buffer){run.cursor + bytes, run.limit};
    }
    return run.cursor;
}

static size_t size_in_run(const char *start) {
    uint64_t header = *(const uint64_t *)start;
    if (header & MDN_HEADER_FORWARDED) {
        header = *mdn_header(mdn_from_bits(header));
    }
    return header_is_pair(header) ? PAIR_WORDS * WORD_BYTES : header_words(header) * WORD_BYTES;
}

static bool has_stayed(const char *start) {
    return (*(const uint64_t *)start & (NURSERY_OLD | MDN_HEADER_FORWARDED)) == NURSERY_OLD;
}

/* Keeps the objects that became old where they were, and frees the rest. */
static void sort_out(block_space *space, nursery_run run) {
    char *free_from = run.start;
    for (char *cursor = run.start; cursor < run.used;) {
        char *kept_from = cursor;
        while (cursor < run.used && has_stayed(cursor)) {
            cursor += size_in_run(cursor);
        }
        if (cursor == kept_from) {
            cursor += size_in_run(cursor);
            continue;
        }
        blocks_free_run(space, (mdn_buffer){free_from, kept_from});
        blocks_keep_run(space, (mdn_buffer){kept_from, cursor});
        free_from = cursor;
    }
    blocks_free_run(space, (mdn_buffer){free_from, run.limit});
}

static void forget_runs(nursery *young) {
    for (size_t index = 0; index < young->run_count; index++) {
        young->space->fills[blocks_index(young->space, young->runs[index].start)] = 0;
    }
    young->run_count = young->bytes = 0;
}

void nursery_collect(nursery *young, uint64_t deadline_ns) {
    block_space *space = young->space;
    young->deadline_ns = deadline_ns;
    promote_survivors(young);
    for (size_t index = 0; index < young->run_count; index++) {
        nursery_run run = young->runs[index];
        if (space->fills[blocks_index(space, run.start)] == NURSERY_BLOCK_KEEPS) {
            sort_out(space, run);
        } else {
            blocks_free_run(space, (mdn_buffer){run.start, run.limit});
        }
    }
    forget_runs(young);
}

/* Returns the number of objects. */
static size_t make_run_old(nursery_run run, size_t *filler_bytes) {
    size_t objects = 0;
    for (uint64_t *header = (uint64_t *)run.start; header < (uint64_t *)run.used; objects++) {
        uint64_t old = *header |= NURSERY_OLD;
        __builtin_prefetch(header + 128, 1);
        if (header_is_pair(old)) {
            header += PAIR_WORDS;
            continue;
        }
        if (MDN_UNLIKELY(old & MDN_HEADER_FILLER)) {
            *filler_bytes += header_words(old) * WORD_BYTES;
            objects--;
        }
        header += header_words(old);
    }
    return objects;
}

void nursery_promote_whole(nursery *young) {
    block_space *space = young->space;
    mdn_gc_phase(space->store, MDN_PHASE_TRACE);
    remembered_drain(&young->remembered, space->count, NULL, NULL);
    size_t filler_bytes = young->promoted_bytes = young->promoted_objects = 0;
    for (size_t index = 0; index < young->run_count; index++) {
        nursery_run run = young->runs[index];
        young->promoted_objects += make_run_old(run, &filler_bytes);
        young->promoted_bytes += (size_t)(run.used - run.start);
        blocks_keep_run(space, (mdn_buffer){run.start, run.used});
        blocks_free_run(space, (mdn_buffer){run.used, run.limit});
    }
    young->promoted_bytes -= filler_bytes;
    forget_runs(young);
}
