/* Mark and sweep while the program runs, from a snapshot at the beginning.
 *
 * Invariant: whatever was reachable when the cycle began, or is allocated during it, is marked by
 * its end.
 * Barrier: while marking, a write hands the reference that it overwrites to the marker.
 * Cost: mark-sweep's work and a little more, on a second thread or in pauses of at most about half
 * the target; garbage made during a cycle waits for the next; 3% of the heap for the maps. */
#include "gc/collectors/builtin.h"
#include "gc/spaces/cycle.h"
#include "gc/spaces/small_object.h"

typedef struct incremental {
    cycle marking;
    uint64_t paced_at; /* in allocated bytes */
} incremental;

static void *create(mdn_store *store) {
    return cycle_create(store, sizeof(incremental), 0);
}

static void keep_pace(incremental *gc) {
    const block_space *blocks = &gc->marking.space.blocks;
    if (blocks->now->allocated_bytes - gc->paced_at < blocks->block_bytes / 2) {
        return;
    }
    gc->paced_at = blocks->now->allocated_bytes;
    if (cycle_is_due(&gc->marking, false)) {
        mdn_gc_request(blocks->store, MDN_REQUEST_STEP);
    } else {
        cycle_pace(&gc->marking);
    }
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    incremental *gc = self;
    block_space *blocks = &gc->marking.space.blocks;
    keep_pace(gc);
    if (gc->marking.phase != CYCLE_RESTING && cycle_free_bytes(&gc->marking) < 2 * MIB) {
        mdn_gc_grow(blocks->store, size_max(MIB, blocks->now->planned / 16));
    }
    void *room = blocks_allocate(blocks, buffer, bytes);
    /* The holes that were counted as free may all have been too small. */
    if (!room && blocks->black && mdn_gc_grow(blocks->store, MIB)) {
        room = blocks_allocate(blocks, buffer, bytes);
    }
    return room;
}

static void born(void *self, mdn_value object) {
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        keep_pace(self);
    }
}

static void write(void *self, mdn_value object, size_t slot, mdn_value value) {
    (void)value;
    cycle_reveal(self, slot_acquire(&mdn_slots(object)[slot]));
}

static void begin(incremental *gc) {
    mdn_gc_set_barrier(gc->marking.space.blocks.store, MDN_HEADER_OBJECT);
    cycle_begin(&gc->marking);
}

static bool step(void *self, mdn_buffer *buffer, uint64_t idle_ns) {
    incremental *gc = self;
    if (!cycle_is_due(&gc->marking, idle_ns > 0)) {
        return cycle_step(&gc->marking, idle_ns);
    }
    blocks_give_back(&gc->marking.space.blocks, buffer);
    begin(gc);
    return true;
}

static void collect(void *self, mdn_collection *collection) {
    incremental *gc = self;
    block_space *blocks = &gc->marking.space.blocks;
    bool is_paced = blocks->now->pause_target_ns != MDN_PAUSE_TARGET_OFF;
    bool cheap = collection->effort == MDN_EFFORT_CHEAP;
    bool under_stress = cheap && collection->cause == MDN_CAUSE_STRESS;
    bool on_time = cheap && gc->marking.phase == CYCLE_MARKED;
    blocks_give_back(blocks, &collection->unused);
    if (on_time || (under_stress && cycle_is_marking(&gc->marking))) {
        cycle_finish(&gc->marking, collection);
    } else {
        cycle_collect_whole(&gc->marking, collection);
    }
    mdn_gc_set_barrier(blocks->store, 0);
    if (is_paced && collection->cause == MDN_CAUSE_ALLOCATION) {
        collection->kind = on_time ? MDN_PAUSE_SLICE : MDN_PAUSE_FALLBACK;
    } else if (is_paced && under_stress) {
        /* The program then runs inside a cycle, which puts the barrier under stress too. */
        begin(gc);
    }
}

const mdn_collector incremental_collector = {
    BUILTIN_COLLECTOR,
    .name = "incremental",
    .summary = "mark-sweep on a second thread or in slices; the shortest pauses",
    .traits = MDN_TRAIT_INCREMENTAL | MDN_TRAIT_CONSERVATIVE,
    .pause_target_ns = 500000,
    .create = create,
    .destroy = cycle_destroy,
    .allocate = allocate,
    .collect = collect,
    .step = step,
    .write = write,
    .write_range = cycle_write_range,
    .born = born,
    .reveal = cycle_reveal,
    .release = blocks_release,
    .survey = cycle_survey,
    .owns = blocks_own,
    .find = blocks_find,
    .traced_bytes = marked_blocks_traced_bytes,
};
