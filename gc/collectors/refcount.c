/* Deferred reference counting.
 *
 * Invariant: an object's count is the number of heap slots that refer to it. Roots are not counted,
 * so an object whose count is zero waits in a list until the next release, which holds the roots
 * for a moment and frees what is still at zero. Cycles are left to refcount_cycles.c.
 * Barrier: a write of or over a reference adjusts two counts; repeated ones are coalesced.
 * Cost: work for every object made and freed, and none for those that just stay; a pause as long as
 * what the old suspects reach; two words for each object, and rounding to a size class. */
#include "gc/collectors/refcount.h"

#include "base/region.h"
#include "gc/collectors/builtin.h"

#include <stdlib.h>

/* Keeps counts and positions within 32 bits. */
#define HEAP_LIMIT_MAX (32 * GIB)

enum {
    DEFAULT_PAUSE_TARGET_NS = 1000000,
    INTERVAL_BYTES_MIN = 4 * KIB,
    INTERVAL_BYTES_MAX = 128 * KIB,
    PAUSE_NS_PER_BYTE = 8, /* of the interval, if every object freed misses the cache */
    INTERVAL_BYTES_PER_ROOT = 64,
    INTERVAL_BYTES_PER_CELL_RETURNED = 32,
    FREED_PER_ALLOCATED = 2,
    ALLOCATED_PER_ACQUITTED = 16
};

/* What a list must hold if there is to be one more object. */
static size_t places_needed(const refcount *gc) {
    return gc->cells.held + gc->fixed_objects + 1 + PREFETCH_DISTANCE;
}

static bool reserve_places(refcount *gc) {
    return PAGED_RESERVE(gc->zeros, places_needed(gc)) &&
           PAGED_RESERVE(gc->suspects, places_needed(gc));
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    (void)buffer;
    refcount *gc = self;
    count_word *cell = reserve_places(gc) ? cells_allocate(&gc->cells, sizeof *cell + bytes) : NULL;
    if (MDN_UNLIKELY(!cell)) {
        gc->starved = cells_class(&gc->cells, sizeof *cell + bytes);
        return NULL;
    }
    gc->cell_object_bytes += bytes;
    return cell + 1;
}

static size_t admit_fixed(void *self, size_t slots) {
    (void)slots;
    return reserve_places(self) ? 0 : SIZE_MAX;
}

static inline void add_newborn(refcount *gc, mdn_value object, uint64_t header) {
    *mdn_header(object) = header | WATCHED | IN_ZEROS;
    count_of(object)->count = 0;
    list_put(&gc->zeros, gc->zeros.count++, object);
}

static void born(void *self, mdn_value object) {
    refcount *gc = self;
    for (size_t slot = mdn_slot_count(object); slot-- > 0;) {
        if (is_counted(mdn_slots(object)[slot])) {
            increment(gc, mdn_slots(object)[slot]);
        }
    }
    gc->fixed_objects += has_bits(object, MDN_HEADER_FIXED);
    add_newborn(gc, object, *mdn_header(object));
    if (gc->now->allocated_bytes >= gc->release_at) {
        mdn_gc_request(gc->store, MDN_REQUEST_COLLECTION);
    }
}

MDN_INLINE mdn_value make_sized(refcount *gc, uint64_t header, const mdn_value *fields,
                                size_t slots, size_t bytes) {
    cell_class *sized = cells_class(&gc->cells, sizeof(count_word) + bytes);
    if (sized->waiting_count == 0 || gc->now->allocated_bytes >= gc->make_until) {
        return MDN_NONE;
    }
    gc->cell_object_bytes += bytes;
    mdn_value object = mdn_object_at((count_word *)cells_take_waiting(sized) + 1);
#pragma GCC unroll 2
    for (size_t slot = slots; slot > 0; slot--) {
        mdn_value field = fields ? fields[slot - 1] : MDN_NONE;
        mdn_gc_slots(object)[slot - 1] = field;
        if (is_counted(field)) {
            increment(gc, field);
        }
    }
    add_newborn(gc, object, header);
    return object;
}

/* `allocate`, the Store's part and `born` in one, for when a cell waits and nothing is due. */
static mdn_value make(void *self, uint64_t header, const mdn_value *fields) {
    return header_is_pair(header) ? make_sized(self, header, fields, 2, PAIR_WORDS * WORD_BYTES)
                                  : make_sized(self, header, fields, header_slots(header),
                                               header_words(header) * WORD_BYTES);
}

static size_t shortest_interval(const refcount *gc) {
    return size_clamp(gc->now->pause_target_ns / PAUSE_NS_PER_BYTE, INTERVAL_BYTES_MIN,
                      INTERVAL_BYTES_MAX);
}

/* Releases grow rarer as the roots that each must visit grow, or they would be quadratic. */
static size_t interval(const refcount *gc) {
    return shortest_interval(gc) + INTERVAL_BYTES_PER_ROOT * (gc->now->root_count + gc->weak_count);
}

static void plan_release(refcount *gc) {
    gc->released_at = gc->now->allocated_bytes;
    gc->release_at = gc->released_at + interval(gc);
    gc->make_until = gc->now->poisons ? 0 : gc->release_at;
}

/* How many words one pause may free, or put on trial: enough to outrun the program. */
static size_t quota(const refcount *gc) {
    size_t allocated = size_max(gc->now->allocated_bytes - gc->released_at, interval(gc));
    return size_min(FREED_PER_ALLOCATED * allocated / WORD_BYTES, gc->now->capacity);
}

/* After a trial that did not pay, the suspects grow old untried for a while. */
static void try_new_suspects(refcount *gc) {
    uint64_t allocated = gc->now->allocated_bytes;
    if (allocated < gc->trial_at) {
        gc->suspects.old_count = gc->suspects.count;
    } else if (gc->suspects.count > gc->suspects.old_count) {
        size_t freed = refcount_try_new_suspects(gc, quota(gc));
        gc->trial_at =
            allocated + ALLOCATED_PER_ACQUITTED * size_excess(gc->acquitted_bytes, 4 * freed);
    }
}

static size_t used_bytes(const refcount *gc) {
    return gc->now->committed - cells_waiting_bytes(&gc->cells);
}

/* Whether a full heap can go on without a long pause, because more room is on its way. */
static bool finds_room(refcount *gc, size_t wanted_bytes, bool has_backlog) {
    if (has_backlog && gc->starved && gc->starved->waiting_count > 0) {
        return true;
    }
    return gc->is_paced && (has_backlog || cells_waiting_bytes(&gc->cells) > gc->now->target / 8) &&
           mdn_gc_grow(gc->store, wanted_bytes + wanted_bytes / 64 + MIB);
}

/* A heap that follows the live size is resized only after a whole trial, so that cannot wait for
 * ever. Nor may new garbage fill the room of what finalizers have let go since the last. */
static bool resizing_is_due(const refcount *gc) {
    const mdn_conditions *now = gc->now;
    uint64_t allocated = now->allocated_bytes - gc->whole_trial_at;
    return now->adapts &&
           (allocated > 2 * now->target ||
            (gc->revived_bytes > 0 && used_bytes(gc) + gc->revived_bytes > now->planned &&
             allocated + gc->used_after_whole_trial > now->planned));
}

/* Returns whether all suspects must be tried as well. */
static bool collect_cheaply(refcount *gc, size_t wanted_bytes) {
    bool is_spread = gc->now->pause_target_ns != MDN_PAUSE_TARGET_OFF && !gc->now->urged;
    bool has_backlog = !refcount_release(gc, is_spread ? quota(gc) : SIZE_MAX);
    try_new_suspects(gc);
    if (wanted_bytes == 0 || finds_room(gc, wanted_bytes, has_backlog)) {
        gc->starved = NULL;
        return !has_backlog && resizing_is_due(gc);
    }
    gc->is_paced = false;
    refcount_release(gc, SIZE_MAX);
    size_t room = mdn_gc_headroom(gc->store) + cells_waiting_bytes(&gc->cells);
    return (gc->starved && room < gc->now->target / 8) || resizing_is_due(gc);
}

static void trim_list(object_list *list, size_t places) {
    PAGED_TRIM(*list, places, SIZE_MAX);
    region pages = {(char *)list->items, ARRAY_BYTES(*list)};
    size_t used = list->count * sizeof(mdn_value);
    region_release(&pages, used, pages.bytes - used);
}

static void release(void *self, size_t bytes) {
    (void)bytes;
    refcount *gc = self;
    size_t slice = shortest_interval(gc) / INTERVAL_BYTES_PER_CELL_RETURNED;
    cells_flush(&gc->cells, gc->is_paced ? slice : SIZE_MAX);
    if (!gc->is_paced || cells_waiting_bytes(&gc->cells) <= MIB) {
        trim_list(&gc->zeros, places_needed(gc));
        trim_list(&gc->suspects, places_needed(gc));
    }
}

/* Whether waiting cells stand in the way of another size class, or of the heap's plan. */
static bool cells_should_go_back(const refcount *gc) {
    size_t waiting = cells_waiting_bytes(&gc->cells);
    if (gc->starved) {
        return gc->starved->waiting_count * (gc->starved->bytes + gc->cells.overhead) <=
               waiting / 2;
    }
    return gc->now->committed > gc->now->planned && waiting > MIB;
}

static void collect(void *self, mdn_collection *collection) {
    refcount *gc = self;
    bool is_cheap = collection->effort == MDN_EFFORT_CHEAP;
    gc->is_paced = is_cheap && gc->now->adapts && gc->now->pause_target_ns != MDN_PAUSE_TARGET_OFF;
    refcount_count_logged(gc, true);
    refcount_hold_roots(gc, true);
    /* Ephemerons and finalizers are settled by a whole trial; until then they hold like roots. */
    refcount_hold_weak(gc, true);
    if (!is_cheap || collect_cheaply(gc, collection->wanted_bytes)) {
        refcount_release(gc, SIZE_MAX);
        refcount_try_all_suspects(gc);
        gc->whole_trial_at = gc->now->allocated_bytes;
        gc->used_after_whole_trial = used_bytes(gc);
    } else {
        refcount_hold_weak(gc, false);
        refcount_hold_roots(gc, false);
        collection->kind = MDN_PAUSE_MINOR;
    }
    if (cells_should_go_back(gc)) {
        mdn_gc_phase(gc->store, MDN_PHASE_RELEASE);
        release(gc, SIZE_MAX);
    }
    gc->starved = NULL;
    plan_release(gc);
    collection->live_bytes = gc->cell_object_bytes;
    collection->live_objects = cells_in_use(&gc->cells);
    collection->reserve_bytes = collection->live_objects * CELL_EXTRA_BYTES;
}

static void destroy(void *self) {
    refcount *gc = self;
    /* Cells from the C allocator can be found only by their references. Those of a corrupt heap
     * are not safe to follow, so its cells are left. */
    if (!gc->cells.has_arena && !gc->now->corrupt) {
        collect(gc, &(mdn_collection){.effort = MDN_EFFORT_FULL});
    }
    cells_destroy(&gc->cells);
    PAGED_DESTROY(gc->zeros);
    PAGED_DESTROY(gc->suspects);
    free(gc);
}

static void *create(mdn_store *store) {
    refcount *gc = calloc(1, sizeof *gc);
    if (!gc) {
        return NULL;
    }
    gc->store = store;
    gc->now = mdn_gc_conditions(store);
    plan_release(gc);
    gc->trial_at = gc->now->capacity == SIZE_MAX ? gc->release_at : 0;
    cells_create(&gc->cells, store, CELL_EXTRA_BYTES - sizeof(count_word));
    mdn_gc_set_barrier(store, WATCHED);
    return gc;
}

static void survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    (void)unused;
    const refcount *gc = self;
    cells_survey(&gc->cells, gc->cell_object_bytes, (span_sink){visit, context});
}

static size_t reference_count(void *self, mdn_value object) {
    refcount *gc = self;
    refcount_count_logged(gc, gc->now->threads == 1);
    return count_of(object)->count;
}

static size_t traced_bytes(void *self) {
    return ((refcount *)self)->acquitted_bytes;
}

const mdn_collector refcount_collector = {
    BUILTIN_COLLECTOR,
    .name = "refcount",
    .summary = "deferred reference counts, with trial deletion for cycles",
    .traits = MDN_TRAIT_COUNTING | MDN_TRAIT_FREES_OUTSIDE,
    .pause_target_ns = DEFAULT_PAUSE_TARGET_NS,
    .heap_limit_max = HEAP_LIMIT_MAX,
    .create = create,
    .destroy = destroy,
    .allocate = allocate,
    .collect = collect,
    .write = refcount_write,
    .born = born,
    .make = make,
    .release = release,
    .survey = survey,
    .reference_count = reference_count,
    .trailer_bytes = admit_fixed,
    .traced_bytes = traced_bytes,
    .hold = refcount_hold,
};
