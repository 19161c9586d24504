/* A copying nursery over a mark-region old space.
 *
 * Invariant: every reference from an old object to a young one is in the remembered set, and after
 * any collection all objects are old.
 * Barrier: a write into an old object remembers the slot if the value is young.
 * Cost: short pauses in proportion to what survives the nursery; now and then a full one, which
 * marks the old space and evacuates its most fragmented blocks if whole blocks have run short. 3%
 * of the heap for side tables, and no copy reserve. */
#include "gc/collectors/builtin.h"
#include "gc/spaces/defragment.h"
#include "gc/spaces/marked_blocks.h"
#include "gc/spaces/nursery.h"
#include "gc/store/heap.h"

/* From within the second-level cache to about half of the third. */
#define NURSERY_BYTES_MIN (256 * KIB)
#define NURSERY_BYTES_MAX (16 * MIB)

typedef struct generational {
    marked_blocks old;
    nursery young;
    size_t nursery_bytes; /* as survival would have it */
    size_t nursery_limit; /* in blocks, as the room allows */
    size_t full_below;    /* in available blocks; NO_BLOCK until the heap has been resized */
    bool mostly_survives;
    bool newborn_is_old;
    size_t old_bytes;
    size_t old_objects;
} generational;

static void *create(mdn_store *store) {
    generational *gc = marked_blocks_create(store, sizeof *gc, true);
    if (gc) {
        gc->young.space = &gc->old.blocks;
        gc->young.fixed = &heap_of(store)->fixed;
        gc->young.fixed->has_slot_maps = true;
        gc->old.blocks.spares_empty_blocks = true;
        gc->old.blocks.shares_faults = true;
        gc->young.stack = gc->old.tracer.stack;
        gc->young.capacity = gc->old.tracer.capacity;
        gc->nursery_bytes = NURSERY_BYTES_MIN;
        gc->full_below = NO_BLOCK;
        mdn_gc_set_barrier(store, NURSERY_OLD);
    }
    return gc;
}

/* The nursery takes at most half of the free blocks, so that its survivors fit the rest. */
static void plan_nursery(generational *gc) {
    const block_space *blocks = &gc->old.blocks;
    size_t available = blocks_available(blocks);
    size_t wanted = size_min(gc->nursery_bytes / blocks->block_bytes, NURSERY_BLOCKS_MAX);
    gc->nursery_limit = size_min(wanted, available / 2);
    if (gc->full_below == NO_BLOCK) {
        gc->full_below = size_min(NURSERY_BYTES_MAX / 4 / blocks->block_bytes, available / 6);
    }
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    generational *gc = self;
    if (gc->young.block_count == 0) {
        plan_nursery(gc);
    }
    gc->newborn_is_old = gc->nursery_limit == 0;
    if (!gc->newborn_is_old) {
        bool has_room = gc->young.block_count < gc->nursery_limit;
        return has_room ? nursery_allocate(&gc->young, buffer, bytes) : NULL;
    }
    /* The heap is nearly full, and only the holes between old objects are left. */
    void *room = blocks_allocate(&gc->old.blocks, buffer, bytes);
    blocks_give_back(&gc->old.blocks, buffer);
    return room;
}

static void write(void *self, mdn_value object, size_t slot, mdn_value value) {
    generational *gc = self;
    if (nursery_is_young(value)) {
        nursery_remember(&gc->young, object, slot);
    }
}

static void born(void *self, mdn_value object) {
    generational *gc = self;
    bool fixed = *mdn_header(object) & MDN_HEADER_FIXED;
    if (!fixed && !gc->newborn_is_old) {
        return;
    }
    *mdn_header(object) |= NURSERY_OLD;
    gc->old_bytes += fixed ? 0 : mdn_object_size(object);
    gc->old_objects += !fixed;
    for (size_t slot = 0, count = mdn_slot_count(object); slot < count; slot++) {
        write(gc, object, slot, mdn_slots(object)[slot]);
    }
}

/* A nursery that costs much to collect grows, to give objects time to die; a cheap one shrinks back
 * into the cache. */
static void adapt_nursery(generational *gc, size_t used_bytes) {
    const nursery *young = &gc->young;
    size_t root_bytes = heap_of(young->space->store)->root_set.slots_visited * sizeof(mdn_value);
    size_t work = young->promoted_bytes + root_bytes + young->remembered_bytes / 4;
    if (work > used_bytes / 32) {
        gc->nursery_bytes = size_min(gc->nursery_bytes * 2, NURSERY_BYTES_MAX);
    } else if (work < used_bytes / 256) {
        gc->nursery_bytes = size_max(gc->nursery_bytes / 4 * 3, NURSERY_BYTES_MIN);
    }
    gc->mostly_survives = young->promoted_bytes > used_bytes / 8 * 7;
}

static void collect_nursery(generational *gc) {
    const block_space *blocks = &gc->old.blocks;
    size_t used_bytes = gc->young.block_count * blocks->block_bytes;
    bool was_full = gc->young.block_count > 0 && gc->young.block_count == gc->nursery_limit;
    /* Promotion in place uses up whole blocks, which is a waste while the free space is holes. */
    bool blocks_abound = blocks_available(blocks) * blocks->block_bytes >
                         blocks->unswept_free_bytes + blocks->holes.bytes;
    nursery_collect(&gc->young, gc->mostly_survives && blocks_abound);
    gc->old_bytes += gc->young.promoted_bytes;
    gc->old_objects += gc->young.promoted_objects;
    if (was_full) {
        adapt_nursery(gc, used_bytes);
    }
}

static bool should_defragment(const generational *gc, block_census census, mdn_effort effort) {
    const block_space *blocks = &gc->old.blocks;
    size_t in_whole_blocks = blocks_available(blocks) * blocks->block_bytes;
    bool starves_nursery = in_whole_blocks < size_min(census.hole_bytes / 8, 2 * NURSERY_BYTES_MAX);
    bool pins_memory = heap_of(blocks->store)->budget.adapts &&
                       census.hole_bytes > size_max(2 * gc->old_bytes, NURSERY_BYTES_MAX / 2);
    return effort == MDN_EFFORT_UTMOST ||
           (census.hole_bytes > blocks->block_bytes && (starves_nursery || pins_memory));
}

static void collect_old(generational *gc, mdn_collection *collection) {
    block_space *blocks = &gc->old.blocks;
    marked_blocks_mark(&gc->old, collection);
    gc->old_bytes = collection->live_bytes;
    gc->old_objects = collection->live_objects;
    block_census census = defragment_census(blocks);
    if (should_defragment(gc, census, collection->effort)) {
        mdn_gc_phase(blocks->store, MDN_PHASE_COMPACT);
        defragment(blocks, collection->effort != MDN_EFFORT_UTMOST &&
                               census.sparse_hole_bytes > census.hole_bytes / 2);
    }
    blocks_begin_sweep(blocks, gc->old_bytes);
    gc->full_below = NO_BLOCK;
    collection->reserve_bytes = size_min(gc->nursery_bytes, 4 * gc->old_bytes);
}

static void collect(void *self, mdn_collection *collection) {
    generational *gc = self;
    collect_nursery(gc);
    bool has_room =
        gc->full_below == NO_BLOCK || blocks_available(&gc->old.blocks) >= gc->full_below;
    if (collection->effort == MDN_EFFORT_CHEAP && has_room) {
        collection->kind = MDN_PAUSE_MINOR;
    } else {
        collect_old(gc, collection);
    }
    collection->live_bytes = gc->old_bytes;
    collection->live_objects = gc->old_objects;
}

static const char *check_slot(void *self, mdn_value object, size_t slot) {
    const generational *gc = self;
    bool lost = !nursery_is_young(object) && nursery_is_young(mdn_slots(object)[slot]) &&
                !nursery_remembers(&gc->young, object, slot);
    return lost ? "it is young and the slot is old, but the slot is not in the remembered set; was "
                  "it written without mdn_store_update?"
                : NULL;
}

const mdn_collector generational_collector = {
    BUILTIN_COLLECTOR,
    .name = "generational",
    .summary = "a copying nursery over a mark-region old space; made for throughput",
    .traits = MDN_TRAIT_MOVING | MDN_TRAIT_GENERATIONAL,
    .create = create,
    .destroy = marked_blocks_destroy,
    .allocate = allocate,
    .collect = collect,
    .write = write,
    .born = born,
    .release = blocks_release,
    .survey = marked_blocks_survey,
    .owns = blocks_own,
    .check_slot = check_slot,
};
