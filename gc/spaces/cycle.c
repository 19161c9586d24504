#include "gc/spaces/cycle.h"

#include "gc/spaces/small_object.h"
#include "gc/spaces/strictness.h"

#include <stdlib.h>

/* Longer slices would be no more efficient. */
#define SLICE_NS_MAX 1000000
/* How long the program waits for the background task to finish a piece. */
#define PATIENCE_NS 100000

static size_t ring_capacity(const cycle *gc) {
    return gc->space.tracer.stack.capacity;
}

/* For the marker's owner. Returns whether the ring is empty now. */
static bool take_from_ring(cycle *gc, size_t most) {
    size_t head = __atomic_load_n(&gc->head, __ATOMIC_ACQUIRE);
    size_t end = size_min(head, gc->tail + most);
    for (size_t index = gc->tail; index < end; index++) {
        marker_visit(&gc->space.tracer, &gc->ring[index % ring_capacity(gc)]);
    }
    __atomic_store_n(&gc->tail, end, __ATOMIC_RELEASE);
    return end == head;
}

static bool mark_in_background(void *context) {
    cycle *gc = context;
    ptrdiff_t steps = 4 * gc->step;
    bool ring_is_empty = take_from_ring(gc, (size_t)steps);
    return !marker_advance(&gc->space.tracer, &steps) || !ring_is_empty;
}

void *cycle_create(mdn_store *store, size_t state_bytes, unsigned maps) {
    const mdn_conditions *now = mdn_gc_conditions(store);
    bool is_paced = now->pause_target_ns != MDN_PAUSE_TARGET_OFF;
    cycle *gc = marked_blocks_create(store, state_bytes, maps | (is_paced ? BLOCKS_WITH_BLACK : 0));
    if (gc) {
        gc->step =
            (ptrdiff_t)size_clamp(size_min(now->pause_target_ns / 512, now->capacity), 2, 1024);
        gc->background = (task){.run = mark_in_background, .context = gc, .is_background = true};
        gc->space.blocks.ahead.enabled = true;
    }
    return gc;
}

void cycle_destroy(void *self) {
    mdn_value *ring = ((cycle *)self)->ring;
    marked_blocks_destroy(self);
    free(ring);
}

static size_t ring_bytes(const cycle *gc) {
    return ring_capacity(gc) * sizeof(mdn_value);
}

void cycle_survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    const cycle *gc = self;
    marked_blocks_survey(self, unused, visit, context);
    span_report((span_sink){visit, context}, MDN_SPAN_METADATA, NULL,
                gc->ring ? ring_bytes(gc) : 0);
}

static bool has_background(cycle *gc) {
    mdn_store *store = gc->space.blocks.store;
    if (gc->space.blocks.now->settling || crew_size(&gc->space.blocks.helpers) == 0) {
        return false;
    }
    if (!gc->ring && mdn_gc_commit(store, ring_bytes(gc)) && !(gc->ring = malloc(ring_bytes(gc)))) {
        mdn_gc_uncommit(store, ring_bytes(gc));
    }
    return gc->ring != NULL;
}

/* Returns whether the caller owns the marker now, and may trust it. */
static bool take_marker(cycle *gc, uint64_t patience_ns) {
    return crew_withdraw(&gc->space.blocks.helpers, &gc->background, patience_ns) &&
           !gc->background.was_lost;
}

static void give_marker(cycle *gc) {
    if (has_background(gc) && !gc->background.was_lost) {
        crew_post(&gc->space.blocks.helpers, &gc->background);
    }
}

static void visit_batch(cycle *gc, size_t count) {
    for (size_t index = 0; index < count; index++) {
        marker_visit(&gc->space.tracer, &gc->batch[index]);
    }
}

/* Most are marked already; looking many up at once overlaps the cache misses. */
static size_t keep_unmarked(cycle *gc) {
    const mark_map marks = gc->space.tracer.marks;
    size_t kept = 0;
    for (size_t index = 0; index < gc->batched; index++) {
        mdn_value object = gc->batch[kept] = gc->batch[index];
        kept += !mdn_is_ref(object) ? 0
                : mark_map_covers(&marks, mdn_header(object))
                    ? !mark_map_test(&marks, mdn_header(object))
                    : !mdn_is_static(object);
    }
    gc->batched = 0;
    return kept;
}

void cycle_flush(cycle *gc) {
    size_t count = keep_unmarked(gc);
    if (task_is_idle(&gc->background)) {
        visit_batch(gc, gc->background.was_lost ? 0 : count);
    } else if (gc->head + count - __atomic_load_n(&gc->tail, __ATOMIC_ACQUIRE) <=
               ring_capacity(gc)) {
        for (size_t index = 0; index < count; index++) {
            gc->ring[(gc->head + index) % ring_capacity(gc)] = gc->batch[index];
        }
        __atomic_store_n(&gc->head, gc->head + count, __ATOMIC_RELEASE);
    } else {
        mdn_gc_pause_begin(gc->space.blocks.store, MDN_PAUSE_SLICE);
        visit_batch(gc, take_marker(gc, UINT64_MAX) ? count : 0);
        mdn_gc_pause_end(gc->space.blocks.store);
    }
}

void cycle_reveal(void *self, mdn_value object) {
    if (cycle_is_marking(self)) {
        cycle_log(self, object);
    }
}

void cycle_write_range(void *self, mdn_value object, size_t first, size_t count) {
    for (size_t slot = first; cycle_is_marking(self) && slot < first + count; slot++) {
        cycle_log(self, slot_acquire(&mdn_slots(object)[slot]));
    }
}

size_t cycle_free_bytes(const cycle *gc) {
    const block_space *blocks = &gc->space.blocks;
    return blocks_available(blocks) * blocks->block_bytes + blocks->unswept_free_bytes +
           blocks->now->dead_bytes;
}

static size_t used_bytes(const cycle *gc) {
    const mdn_conditions *now = gc->space.blocks.now;
    return size_excess(size_max(now->target, now->committed),
                       cycle_free_bytes(gc) + gc->young_bytes);
}

/* Memory beyond the plan does not put a cycle off, or each overshoot would be the next one's start.
 */
static size_t spare_bytes(const cycle *gc) {
    size_t free_bytes = size_excess(gc->space.blocks.now->planned, used_bytes(gc));
    return free_bytes - size_min(gc->reserve_bytes, free_bytes / 2);
}

static size_t work_done(const cycle *gc) {
    return __atomic_load_n(&gc->space.tracer.live_bytes, __ATOMIC_RELAXED) +
           __atomic_load_n(&gc->space.tracer.large_bytes_scanned, __ATOMIC_RELAXED);
}

bool cycle_is_due(cycle *gc, bool idle) {
    const mdn_conditions *now = gc->space.blocks.now;
    if (gc->phase != CYCLE_RESTING || now->pause_target_ns == MDN_PAUSE_TARGET_OFF) {
        return false;
    }
    size_t spare = spare_bytes(gc);
    return pacer_should_begin(&gc->pace, used_bytes(gc), spare, now->target < now->limit) ||
           now->urged || (idle && spare < gc->pace.most_free / 2);
}

void cycle_begin(cycle *gc) {
    gc->phase = CYCLE_MARKING;
    gc->proven_bytes = 0;
    pacer_begin(&gc->pace, used_bytes(gc), spare_bytes(gc));
    marked_blocks_begin(&gc->space);
    if (gc->space.tracer.stack.depth > 0) {
        give_marker(gc);
    }
}

/* How far the heap may outgrow its plan before the program is slowed, with or without regard for
 * its share of the time. */
static bool is_late(const cycle *gc, size_t fifths_of_leeway) {
    const mdn_conditions *now = gc->space.blocks.now;
    size_t leeway = size_max(now->leeway, gc->proven_bytes + gc->proven_bytes / 2);
    size_t extra = size_min(leeway / 5 * fifths_of_leeway, now->limit - now->planned);
    return pacer_is_late(&gc->pace, work_done(gc), used_bytes(gc), extra);
}

void cycle_pace(cycle *gc) {
    mdn_store *store = gc->space.blocks.store;
    const mdn_conditions *now = gc->space.blocks.now;
    if (gc->phase == CYCLE_RESTING || gc->phase == CYCLE_MARKED) {
        return;
    }
    bool is_marking = gc->phase == CYCLE_MARKING;
    gc->proven_bytes = now->settling ? gc->proven_bytes : work_done(gc);
    bool is_behind = is_marking && (now->urged || is_late(gc, 1));
    if (is_marking && !is_behind && !task_is_idle(&gc->background)) {
        return;
    }
    gc->pace.fell_behind |= is_behind;
    /* Other pauses alone may use up the program's patience, and must not starve the cycle. */
    if (mdn_gc_may_pause(store) || (is_behind && is_late(gc, pauses_are_strict(store) ? 16 : 2)) ||
        (mdn_gc_clock(store) - gc->slice_ended_ns) / 4 > now->pause_target_ns) {
        mdn_gc_request(store, MDN_REQUEST_STEP);
    }
}

/* For the marker's owner. Returns whether marking is complete. */
static bool mark_some(cycle *gc, ptrdiff_t steps) {
    if (!take_from_ring(gc, (size_t)steps)) {
        return false;
    }
    visit_batch(gc, keep_unmarked(gc));
    return marked_blocks_advance(&gc->space, steps);
}

static void mark_until(cycle *gc, uint64_t deadline, bool takes_turn) {
    mdn_store *store = gc->space.blocks.store;
    if (!take_marker(gc, PATIENCE_NS)) {
        if (gc->background.was_lost) {
            mdn_gc_request(store, MDN_REQUEST_COLLECTION);
            gc->phase = CYCLE_MARKED;
        }
        return;
    }
    /* With a background task, a slice only feeds it the next roots, if they lead anywhere. */
    enum { STEPS_WORTH_A_THREAD = 16 };
    size_t work_before = work_done(gc);
    bool is_done;
    do {
        is_done = mark_some(gc, gc->step);
        bool hands_over = !takes_turn && gc->space.tracer.stack.depth > 0 &&
                          work_done(gc) - work_before > (size_t)gc->step * 8 * STEPS_WORTH_A_THREAD;
        if (hands_over && has_background(gc)) {
            break;
        }
    } while (!is_done && mdn_gc_clock(store) < deadline);
    if (is_done) {
        gc->phase = CYCLE_MARKED;
        mdn_gc_request(store, MDN_REQUEST_COLLECTION);
    } else {
        give_marker(gc);
    }
}

static void tidy_until(cycle *gc, uint64_t deadline) {
    block_space *blocks = &gc->space.blocks;
    do {
        if (blocks->first_unsettled != NO_BLOCK) {
            mdn_gc_phase(blocks->store, MDN_PHASE_SWEEP);
            blocks_settle(blocks, 1 + (size_t)gc->step / 16);
        } else if (mdn_gc_tidy(blocks->store, (size_t)gc->step)) {
            gc->phase = CYCLE_RESTING;
        }
    } while (gc->phase == CYCLE_TIDYING && mdn_gc_clock(blocks->store) < deadline);
}

bool cycle_step(cycle *gc, uint64_t idle_ns) {
    mdn_store *store = gc->space.blocks.store;
    const mdn_conditions *now = gc->space.blocks.now;
    /* Half the target leaves room for the step that crosses the deadline, and for a sweep after. */
    uint64_t length = size_min(now->pause_target_ns / 2, SLICE_NS_MAX);
    uint64_t deadline = mdn_gc_clock(store) + (idle_ns > 0 ? size_min(idle_ns, length) : length);
    if (gc->phase == CYCLE_MARKING) {
        mark_until(gc, deadline, idle_ns > 0 || now->urged || is_late(gc, 1));
    } else if (gc->phase == CYCLE_TIDYING) {
        tidy_until(gc, deadline);
    }
    gc->slice_ended_ns = mdn_gc_clock(store);
    return gc->phase != CYCLE_RESTING;
}

void cycle_finish(cycle *gc, mdn_collection *collection) {
    if (!take_marker(gc, UINT64_MAX)) {
        cycle_collect_whole(gc, collection);
        return;
    }
    while (!mark_some(gc, PTRDIFF_MAX / 2)) {
    }
    pacer_finish(&gc->pace, work_done(gc), used_bytes(gc));
    marked_blocks_end(&gc->space, collection);
    gc->phase = CYCLE_TIDYING;
    gc->slice_ended_ns = 0;
}

void cycle_collect_whole(cycle *gc, mdn_collection *collection) {
    if (cycle_is_marking(gc)) {
        if (take_marker(gc, UINT64_MAX) && gc->space.blocks.now->settling) {
            cycle_finish(gc, &(mdn_collection){0});
        } else {
            marked_blocks_abandon(&gc->space);
        }
    }
    gc->background.was_lost = false;
    gc->batched = gc->head = gc->tail = 0;
    gc->pace.most_free = 0;
    gc->phase = CYCLE_RESTING;
    marked_blocks_collect(&gc->space, collection);
    if (collection->cause == MDN_CAUSE_ALLOCATION &&
        gc->space.blocks.now->pause_target_ns != MDN_PAUSE_TARGET_OFF) {
        gc->phase = CYCLE_TIDYING;
    }
}
