/* A copying nursery over a mark-region old space that is marked while the program runs.
 *
 * Invariant: every reference from an old object to a young one is in the remembered set, and after
 * any collection all objects are old. A cycle begins straight after one, so young objects are never
 * part of its snapshot.
 * Barrier: a write into an old object remembers the slot if the value is young, and during a cycle
 * hands the reference that it overwrites to the marker. Between cycles, a small object that keeps
 * being written is remembered whole instead.
 * Cost: short pauses in proportion to what survives the nursery, which is sized for the pause
 * target. The program stops for the whole heap only if that is short, or when memory runs out or is
 * mostly useless holes; only then are the most fragmented blocks evacuated. 5% of the heap for side
 * tables, and no copy reserve. */
#include "gc/collectors/builtin.h"
#include "gc/spaces/cycle.h"
#include "gc/spaces/defragment.h"
#include "gc/spaces/nursery_plan.h"
#include "gc/spaces/strictness.h"
#include "gc/spaces/unwatched.h"

#include <stdlib.h>

typedef struct generational {
    cycle old;
    nursery_plan plan;
    size_t nursery_limit; /* in bytes, as the room allows */
    size_t full_below; /* without cycles: in available blocks; NO_BLOCK until the heap is resized */
    size_t old_bytes;
    size_t old_objects;
    size_t objects_at_snapshot;
    bool host_is_idle;
    nursery young;
    unwatched_set unwatched;
} generational;

static block_space *blocks_of(generational *gc) {
    return &gc->old.space.blocks;
}

static bool is_paced(generational *gc) {
    return blocks_of(gc)->now->pause_target_ns != MDN_PAUSE_TARGET_OFF;
}

static void destroy(void *self) {
    generational *gc = self;
    crew_destroy(&blocks_of(gc)->helpers);
    nursery_destroy(&gc->young);
    cycle_destroy(gc);
}

static void *create(mdn_store *store) {
    generational *gc = cycle_create(store, sizeof *gc, BLOCKS_WITH_REMEMBERED);
    if (!gc) {
        return NULL;
    }
    if (!nursery_create(&gc->young, blocks_of(gc))) {
        destroy(gc);
        return NULL;
    }
    blocks_of(gc)->spares_empty_blocks = true;
    plan_init(&gc->plan, store);
    gc->full_below = NO_BLOCK;
    mdn_gc_set_barrier(store, NURSERY_OLD);
    mdn_gc_set_quiet(store, NURSERY_OLD);
    return gc;
}

/* The nursery takes at most half of the free space, so that its survivors fit the rest. */
static void size_nursery(generational *gc) {
    block_space *blocks = blocks_of(gc);
    size_t wanted = gc->old.reserve_bytes = plan_size(&gc->plan);
    size_t in_blocks = blocks_available(blocks) * blocks->block_bytes;
    size_t free_bytes = cycle_free_bytes(&gc->old);
    if (gc->old.phase != CYCLE_RESTING && free_bytes < 2 * wanted) {
        mdn_gc_grow(blocks->store, size_max(2 * wanted, blocks->now->planned / 16));
        free_bytes = cycle_free_bytes(&gc->old);
    }
    size_t room = is_paced(gc) || in_blocks < 2 * blocks->block_bytes ? free_bytes : in_blocks;
    gc->nursery_limit = size_clamp(room / 2, blocks->block_bytes, wanted);
    if (gc->full_below == NO_BLOCK) {
        gc->full_below = size_min(NURSERY_BYTES_MAX / 4, in_blocks / 6) / blocks->block_bytes;
    }
}

static mdn_buffer find_run(generational *gc, size_t bytes) {
    block_space *blocks = blocks_of(gc);
    mdn_buffer run = {0};
    if (plan_promotes_whole(&gc->plan)) {
        /* What will be old belongs in the holes, but a slow path for each object costs too much. */
        run = blocks_take_run(blocks, size_max(bytes, KIB));
    } else if (blocks->now->conservative) {
        /* A pinned object should not cost the nursery the rest of its block. */
        run = blocks_take_hole(blocks, size_max(bytes, blocks->block_bytes / 8));
    }
    run = run.cursor ? run : blocks_take_whole(blocks);
    return run.cursor ? run : blocks_take_run(blocks, bytes);
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    generational *gc = self;
    nursery_retire(&gc->young, buffer);
    if (gc->young.run_count == 0) {
        size_nursery(gc);
    }
    if (gc->young.bytes >= gc->nursery_limit || !nursery_has_runs_left(&gc->young)) {
        return NULL;
    }
    if (gc->young.bytes - gc->old.young_bytes >= blocks_of(gc)->block_bytes) {
        gc->old.young_bytes = gc->young.bytes;
        cycle_pace(&gc->old);
    }
    mdn_buffer run = find_run(gc, bytes);
    if (!run.cursor && gc->young.run_count == 0 && gc->old.phase != CYCLE_RESTING &&
        mdn_gc_grow(blocks_of(gc)->store, 2 * gc->nursery_limit)) {
        run = find_run(gc, bytes);
    }
    return nursery_add(&gc->young, run, buffer, bytes);
}

static void write(void *self, mdn_value object, size_t slot, mdn_value value) {
    generational *gc = self;
    bool is_marking = cycle_is_marking(&gc->old);
    if (!is_marking && unwatched_admit(&gc->unwatched, blocks_of(gc)->now, object)) {
        return;
    }
    if (nursery_is_young(value)) {
        remembered_add(&gc->young.remembered, object, slot);
    }
    if (is_marking) {
        cycle_log(&gc->old, slot_acquire(&mdn_slots(object)[slot]));
    }
}

static void write_range(void *self, mdn_value object, size_t first, size_t count) {
    generational *gc = self;
    if (gc->young.run_count > 0) {
        remembered_add_range(&gc->young.remembered, object, first, count);
    }
    cycle_write_range(self, object, first, count);
}

/* Fixed objects are old from birth. */
static void born(void *self, mdn_value object) {
    generational *gc = self;
    if (!(*mdn_header(object) & MDN_HEADER_FIXED)) {
        return;
    }
    *mdn_header(object) |= NURSERY_OLD;
    for (size_t slot = 0, count = mdn_slot_count(object); slot < count; slot++) {
        if (nursery_is_young(mdn_slots(object)[slot])) {
            remembered_add(&gc->young.remembered, object, slot);
        }
    }
    if (!mdn_is_unmeasured(object) && cycle_is_due(&gc->old, false)) {
        mdn_gc_request(blocks_of(gc)->store, MDN_REQUEST_COLLECTION);
    } else if (!mdn_is_unmeasured(object)) {
        cycle_pace(&gc->old);
    }
}

static bool step(void *self, mdn_buffer *buffer, uint64_t idle_ns) {
    (void)buffer;
    generational *gc = self;
    if (!cycle_is_due(&gc->old, idle_ns > 0)) {
        return cycle_step(&gc->old, idle_ns);
    }
    /* The young may be all that is due, so the nursery comes first. */
    if (idle_ns > 0 && idle_ns < plan_predict_ns(&gc->plan, gc->young.bytes)) {
        return false;
    }
    gc->host_is_idle = idle_ns > 0;
    mdn_gc_request(blocks_of(gc)->store, MDN_REQUEST_COLLECTION);
    return true;
}

static void collect_nursery(generational *gc, mdn_collection *collection) {
    nursery_retire(&gc->young, &collection->unused);
    unwatched_empty(&gc->unwatched, &gc->young.remembered);
    bool may_be_lazy = collection->effort == MDN_EFFORT_CHEAP && !blocks_of(gc)->now->urged &&
                       collection->cause == MDN_CAUSE_ALLOCATION;
    plan_collect(&gc->plan, &gc->young, may_be_lazy, gc->old_bytes);
    gc->old_bytes += gc->young.promoted_bytes;
    gc->old_objects += gc->young.promoted_objects;
    gc->old.young_bytes = 0;
}

static bool is_fragmented(generational *gc) {
    block_space *blocks = blocks_of(gc);
    size_t in_whole_blocks = blocks_available(blocks) * blocks->block_bytes;
    bool starves_nursery =
        in_whole_blocks < size_min(blocks->hole_bytes / 8, 2 * NURSERY_BYTES_MAX);
    bool pins_memory = blocks->now->adapts &&
                       blocks->hole_bytes > size_max(2 * gc->old_bytes, NURSERY_BYTES_MAX / 2);
    return blocks->hole_bytes > blocks->block_bytes && (starves_nursery || pins_memory);
}

static void collect_whole(generational *gc, mdn_collection *collection, bool must_compact) {
    block_space *blocks = blocks_of(gc);
    bool utmost = collection->effort == MDN_EFFORT_UTMOST;
    cycle_collect_whole(&gc->old, collection);
    gc->old_bytes = collection->live_bytes;
    gc->old_objects = collection->live_objects;
    mdn_gc_phase(blocks->store, MDN_PHASE_SWEEP);
    blocks_settle(blocks, SIZE_MAX);
    if (utmost || must_compact || is_fragmented(gc)) {
        mdn_gc_phase(blocks->store, MDN_PHASE_COMPACT);
        defragment(blocks, gc->old_bytes,
                   !utmost && blocks->sparse_hole_bytes > blocks->hole_bytes / 2);
    }
    gc->full_below = NO_BLOCK;
}

static void finish_cycle(generational *gc, mdn_collection *collection) {
    cycle_finish(&gc->old, collection);
    gc->old_bytes = collection->live_bytes;
    gc->old_objects = collection->live_objects + gc->old_objects - gc->objects_at_snapshot;
    collection->kind = MDN_PAUSE_SLICE;
}

/* Whether the whole heap can be collected within the pause target, at about a byte a nanosecond. */
static bool whole_is_short(generational *gc) {
    const block_space *blocks = blocks_of(gc);
    const mdn_conditions *now = blocks->now;
    size_t fixed_bytes = now->committed - blocks->committed_count * blocks->block_cost;
    return gc->old_bytes + fixed_bytes + now->all_root_count * 16 <= now->pause_target_ns &&
           now->capacity == SIZE_MAX;
}

/* Cycles move nothing, so they cannot help a heap that outgrows its plan while holes that nothing
 * has fitted into make up half of that. A strict target is worth the memory. */
static bool is_choked(generational *gc) {
    const block_space *blocks = blocks_of(gc);
    const mdn_conditions *now = blocks->now;
    return now->committed > now->planned && blocks->holes.bytes > now->planned / 2 &&
           !pauses_are_strict(blocks->store) && !now->poisons;
}

static void collect(void *self, mdn_collection *collection) {
    generational *gc = self;
    block_space *blocks = blocks_of(gc);
    collect_nursery(gc, collection);
    bool is_stress = collection->cause == MDN_CAUSE_STRESS && is_paced(gc);
    bool is_due = cycle_is_due(&gc->old, gc->host_is_idle);
    bool lacks_room =
        !is_paced(gc) && gc->full_below != NO_BLOCK && blocks_available(blocks) < gc->full_below;
    bool must_compact = is_paced(gc) && is_choked(gc);
    if (collection->effort != MDN_EFFORT_CHEAP || lacks_room || must_compact) {
        collect_whole(gc, collection, must_compact);
        bool was_forced = is_paced(gc) && collection->cause == MDN_CAUSE_ALLOCATION;
        collection->kind = was_forced ? MDN_PAUSE_FALLBACK : MDN_PAUSE_FULL;
    } else if (gc->old.phase == CYCLE_MARKED) {
        finish_cycle(gc, collection);
    } else if (is_due && !gc->host_is_idle && whole_is_short(gc)) {
        collect_whole(gc, collection, false);
    } else {
        collection->kind = MDN_PAUSE_MINOR;
        /* Under stress the program runs inside cycles, which tries the barrier's other half too. */
        if (is_due || (is_stress && gc->old.phase == CYCLE_RESTING)) {
            gc->objects_at_snapshot = gc->old_objects;
            cycle_begin(&gc->old);
        } else if (is_stress) {
            cycle_step(&gc->old, 0);
        }
    }
    mdn_gc_set_quiet(blocks->store, cycle_is_marking(&gc->old) ? 0 : NURSERY_OLD);
    gc->host_is_idle = false;
    collection->live_bytes = gc->old_bytes;
    collection->live_objects = gc->old_objects;
    collection->reserve_bytes = size_min(gc->plan.bytes, 4 * gc->old_bytes);
}

static mdn_value find(void *self, const void *address, mdn_scope scope) {
    generational *gc = self;
    block_space *blocks = blocks_of(gc);
    bool may_be_young = mark_map_covers(&blocks->occupied, address) &&
                        blocks->fills[blocks_index(blocks, address)] != 0;
    return scope == MDN_SCOPE_ALL || may_be_young ? blocks_find(blocks, address, scope) : MDN_NONE;
}

static void survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    generational *gc = self;
    cycle_survey(self, unused, visit, context);
    span_report((span_sink){visit, context}, MDN_SPAN_METADATA, NULL, nursery_cost(&gc->young));
}

static const char *check_slot(void *self, mdn_value object, size_t slot) {
    generational *gc = self;
    unwatched_empty(&gc->unwatched, &gc->young.remembered);
    bool lost = !nursery_is_young(object) && nursery_is_young(mdn_slots(object)[slot]) &&
                !remembered_has(&gc->young.remembered, object, slot);
    return lost ? "it is young and the slot is old, but the slot is not in the remembered set; was "
                  "it written without mdn_store_update?"
                : NULL;
}

const mdn_collector generational_collector = {
    BUILTIN_COLLECTOR,
    .name = "generational",
    .summary = "a copying nursery over a concurrently marked old space; fast, with short pauses",
    .traits =
        MDN_TRAIT_MOVING | MDN_TRAIT_GENERATIONAL | MDN_TRAIT_INCREMENTAL | MDN_TRAIT_CONSERVATIVE,
    .pause_target_ns = 4000000,
    .create = create,
    .destroy = destroy,
    .allocate = allocate,
    .collect = collect,
    .step = step,
    .write = write,
    .write_range = write_range,
    .born = born,
    .reveal = cycle_reveal,
    .release = blocks_release,
    .survey = survey,
    .owns = blocks_own,
    .find = find,
    .check_slot = check_slot,
    .trailer_bytes = remembered_trailer_bytes,
    .traced_bytes = marked_blocks_traced_bytes,
};
