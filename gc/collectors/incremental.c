/* Mark and sweep in slices, from a snapshot at the beginning.
 *
 * Invariant: whatever was reachable when the cycle began, or is allocated during it, is marked by
 * its end. Marks go into a second map while allocation still reads the first; then the two swap.
 * Barrier: while marking, a write hands the reference that it overwrites to the marker, and a
 * sealed frame is scanned before it is unsealed. Cost: mark-sweep's work and a little more, in
 * pauses of at most about half the target; garbage made during a cycle waits for the next; 3% of
 * the heap for the maps. */
#include "gc/collectors/builtin.h"
#include "gc/collectors/pacer.h"
#include "gc/spaces/marked_blocks.h"
#include "gc/store/heap.h"

typedef enum cycle_phase {
    TIDYING, /* sweeping large objects, releasing pages, clearing the second map */
    RESTING,
    MARKING,
    MARKED /* waiting for the Store to call collect */
} cycle_phase;

typedef struct incremental {
    marked_blocks space;
    heap *owner;
    cycle_phase phase;
    pacer pace;
    size_t step;           /* references followed between two looks at the clock */
    size_t cleared_blocks; /* of the second map */
    size_t frame_bytes;    /* scanned in this cycle */
    uint64_t allocated_at; /* the latest charge, or slice of tidying */
} incremental;

static void *create(mdn_store *store) {
    heap *owner = heap_of(store);
    owner->works_in_slices = true;
    incremental *gc = marked_blocks_create(store, sizeof *gc, true);
    if (gc) {
        gc->owner = owner;
        gc->phase = RESTING;
        gc->step = size_clamp(owner->options.pause_target_ns / 512, 2, 1024);
        gc->space.blocks.sweep_batch = 1 + gc->step / 128;
    }
    return gc;
}

/* Listed holes are left out: allocation takes the best fit first, so these have not fitted. */
static size_t free_bytes(const incremental *gc) {
    const block_space *blocks = &gc->space.blocks;
    return blocks_available(blocks) * blocks->block_bytes + blocks->unswept_free_bytes +
           gc->owner->fixed.dead_bytes;
}

static size_t work_done(const incremental *gc) {
    return gc->space.tracer.live_bytes + gc->space.tracer.large_bytes_scanned + gc->frame_bytes;
}

/* Does about `step` references' worth of one chore. */
static void tidy(incremental *gc, size_t step) {
    block_space *blocks = &gc->space.blocks;
    const heap_budget *budget = &gc->owner->budget;
    bool has_idle_pages = blocks->empty_count > 0 || gc->owner->fixed.pages.idle_pages > 0;
    if (gc->owner->fixed.unswept) {
        mdn_gc_phase(blocks->store, MDN_PHASE_SWEEP);
        fixed_sweep(&gc->owner->fixed, 1 + step / 16);
    } else if (budget->committed > budget->target && blocks->first_unswept != NO_BLOCK) {
        mdn_gc_phase(blocks->store, MDN_PHASE_SWEEP);
        blocks_sweep(blocks, 1 + step / 256);
    } else if (budget->committed > budget->target && has_idle_pages) {
        mdn_gc_phase(blocks->store, MDN_PHASE_RELEASE);
        budget_trim(gc->owner, step * 256);
    } else if (gc->cleared_blocks < blocks->count) {
        size_t end = size_min(blocks->count, gc->cleared_blocks + 1 + step / 4);
        blocks_clear_map(blocks, blocks->second_map, gc->cleared_blocks, end);
        gc->cleared_blocks = end;
    } else {
        gc->phase = RESTING;
    }
}

static void finish_tidying(incremental *gc) {
    while (gc->phase == TIDYING) {
        tidy(gc, MIB);
    }
}

static void begin_marking(incremental *gc) {
    block_space *blocks = &gc->space.blocks;
    mark_map marks = blocks->occupied;
    marks.bits = blocks->black_map = blocks->second_map;
    blocks->black_bytes = gc->frame_bytes = 0;
    marker_begin(&gc->space.tracer, marks);
    pacer_start(&gc->pace, size_excess(gc->owner->budget.target, free_bytes(gc)));
    gc->allocated_at = gc->owner->statistics.allocated_bytes;
    gc->phase = MARKING;
    mdn_gc_set_barrier(blocks->store, MDN_HEADER_OBJECT);
    mdn_gc_phase(blocks->store, MDN_PHASE_ROOTS);
    roots_begin_slices(gc->owner, marker_visit, &gc->space.tracer);
}

static void mark(incremental *gc, size_t step) {
    marker *tracer = &gc->space.tracer;
    mdn_gc_phase(tracer->store, MDN_PHASE_TRACE);
    if (!marker_advance(tracer, step)) {
        return;
    }
    if (!gc->owner->store.watermark) {
        gc->phase = MARKED;
        return;
    }
    mdn_gc_phase(tracer->store, MDN_PHASE_ROOTS);
    size_t stop = gc->frame_bytes + size_min(step, tracer->capacity / 2) * sizeof(mdn_value);
    while (gc->owner->store.watermark && gc->frame_bytes < stop) {
        gc->frame_bytes += roots_continue_slices(gc->owner);
    }
}

static void finish_cycle(incremental *gc, mdn_collection *collection) {
    block_space *blocks = &gc->space.blocks;
    while (gc->phase == MARKING) {
        mark(gc, SIZE_MAX);
    }
    marker_finish(&gc->space.tracer, collection);
    mdn_gc_set_barrier(blocks->store, 0);
    pacer_finish(&gc->pace, work_done(gc));
    collection->live_bytes += blocks->black_bytes;
    blocks->black_map = NULL;
    blocks->second_map = blocks->occupied.bits;
    blocks->occupied = gc->space.tracer.marks;
    blocks_begin_sweep(blocks, collection->live_bytes);
    gc->cleared_blocks = 0;
    gc->phase = TIDYING;
}

/* Half the target leaves room for the step that crosses the deadline, and for a sweep after it. */
static void run_slice(incremental *gc) {
    const event_source *events = &gc->owner->events;
    mdn_gc_pause_begin(&gc->owner->store, MDN_PAUSE_SLICE);
    uint64_t deadline = events->pause.start_ns + gc->owner->options.pause_target_ns / 2;
    /* The marker may walk marked memory, in which the rest of a buffer would pass for objects. */
    blocks_give_back(&gc->space.blocks, &gc->owner->buffer);
    if (gc->phase == RESTING) {
        begin_marking(gc);
    } else if (gc->phase == TIDYING) {
        do {
            tidy(gc, gc->step);
        } while (gc->phase == TIDYING && events_now(events) < deadline);
    } else {
        do {
            mark(gc, gc->step);
        } while (gc->phase == MARKING && pacer_owes(&gc->pace, work_done(gc), 0) &&
                 events_now(events) < deadline);
        gc->owner->collection_wanted = gc->phase == MARKED;
    }
    mdn_gc_pause_end(&gc->owner->store);
}

/* Runs a slice if one is due. Returns whether the collector is still behind after it. */
static bool keep_pace(incremental *gc) {
    uint64_t allocated = gc->owner->statistics.allocated_bytes;
    size_t quantum = size_min(gc->step * 256, gc->owner->budget.target / 256);
    if (gc->phase == MARKING) {
        pacer_charge(&gc->pace, allocated - gc->allocated_at, work_done(gc), free_bytes(gc));
        gc->allocated_at = allocated;
        if (pacer_owes(&gc->pace, work_done(gc), quantum)) {
            run_slice(gc);
        }
        return gc->phase == MARKED || pacer_owes(&gc->pace, work_done(gc), 4 * quantum);
    }
    bool cycle_is_due = gc->phase != MARKED && pacer_should_start(&gc->pace, free_bytes(gc));
    if (cycle_is_due || (gc->phase == TIDYING && allocated - gc->allocated_at > quantum)) {
        gc->allocated_at = allocated;
        run_slice(gc);
    }
    return cycle_is_due && gc->phase != MARKING;
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    incremental *gc = self;
    bool behind = keep_pace(gc);
    void *room = blocks_allocate(&gc->space.blocks, buffer, bytes);
    if (behind) {
        /* With no buffer, the very next allocation comes here and pays for another slice. */
        blocks_give_back(&gc->space.blocks, buffer);
    }
    return room;
}

static void born(void *self, mdn_value object) {
    incremental *gc = self;
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        if (gc->phase >= MARKING) {
            fixed_mark(&gc->owner->fixed, object);
        }
        keep_pace(gc);
    }
}

static void reveal(void *self, mdn_value object) {
    incremental *gc = self;
    if (gc->phase >= MARKING && mdn_is_ref(object)) {
        marker_visit(&gc->space.tracer, &object);
    }
}

static void write(void *self, mdn_value object, size_t slot, mdn_value value) {
    (void)value;
    reveal(self, mdn_slots(object)[slot]);
}

static void collect(void *self, mdn_collection *collection) {
    incremental *gc = self;
    bool cheap = collection->effort == MDN_EFFORT_CHEAP;
    bool on_time = cheap && gc->phase == MARKED;
    bool was_running = gc->phase >= MARKING;
    blocks_give_back(&gc->space.blocks, &collection->unused);
    if (was_running) {
        finish_cycle(gc, collection);
    }
    if (!cheap || !was_running) {
        finish_tidying(gc);
        begin_marking(gc);
        finish_cycle(gc, collection);
    }
    if (!on_time || gc->owner->poisons) {
        fixed_sweep(&gc->owner->fixed, SIZE_MAX);
    }
    if (collection->cause == MDN_CAUSE_ALLOCATION) {
        collection->kind = on_time ? MDN_PAUSE_SLICE : MDN_PAUSE_FALLBACK;
    } else if (collection->cause == MDN_CAUSE_STRESS && cheap) {
        /* The program then runs inside a cycle, which puts the barrier under stress too. */
        finish_tidying(gc);
        begin_marking(gc);
    }
}

const mdn_collector incremental_collector = {
    BUILTIN_COLLECTOR,
    .name = "incremental",
    .summary = "mark-sweep in slices paced by allocation; the shortest pauses",
    .traits = MDN_TRAIT_INCREMENTAL,
    .create = create,
    .destroy = marked_blocks_destroy,
    .allocate = allocate,
    .collect = collect,
    .write = write,
    .born = born,
    .reveal = reveal,
    .release = blocks_release,
    .survey = marked_blocks_survey,
    .owns = blocks_own,
};
