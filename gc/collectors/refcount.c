/* Deferred reference counting.
 *
 * Invariant: an object's count is the number of heap slots that refer to it. Roots are not counted,
 * so an object whose count is zero waits in a list until the next release, which counts the roots
 * for a moment and frees what is still at zero. Cycles are left to refcount_cycles.c.
 * Barrier: every write of or over a reference adjusts two counts.
 * Cost: work for every object made and freed, and none for those that just stay; a pause as long as
 * the structure that died; two words for each object, and rounding to a size class. */
#include "gc/collectors/refcount.h"

#include "gc/collectors/builtin.h"

#include <stdlib.h>

/* Keeps counts and positions within 32 bits. */
#define HEAP_LIMIT_MAX (32 * GIB)
#define RELEASE_INTERVAL_BYTES (128 * KIB)

static bool list_create(object_list *list, size_t heap_limit) {
    size_t smallest_cost = 3 * WORD_BYTES;
    bool reserved =
        region_reserve(&list->memory, (heap_limit / smallest_cost + 1) * sizeof(mdn_value));
    list->items = (mdn_value *)list->memory.base;
    return reserved;
}

static inline void decrement(refcount *gc, mdn_value object) {
    if (--count_of(object)->count == 0) {
        add_zero(gc, object);
    } else if (header_slots(*mdn_header(object)) > 0) {
        add_suspect(gc, object);
    }
}

static void write(void *self, mdn_value object, size_t slot, mdn_value value) {
    refcount *gc = self;
    mdn_value old = mdn_slots(object)[slot];
    if (is_counted(value)) {
        count_of(value)->count++;
        /* Initial fields refer only to older objects, so only a write can close a cycle. */
        if (header_slots(*mdn_header(value)) > 0) {
            add_suspect(gc, value);
        }
    }
    if (is_counted(old)) {
        decrement(gc, old);
    }
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    (void)buffer;
    refcount *gc = self;
    count_word *cell = cells_allocate(&gc->cells, sizeof *cell + bytes);
    if (MDN_UNLIKELY(!cell)) {
        gc->starved = cells_class(&gc->cells, sizeof *cell + bytes);
        return NULL;
    }
    gc->cell_object_bytes += bytes;
    gc->cell_objects++;
    return cell + 1;
}

/* A field is often the object made just before, which can then leave the zeros at once. */
static inline void count_field(refcount *gc, mdn_value field) {
    if (is_counted(field)) {
        count_of(field)->count++;
        if (gc->zeros.count > 0 && mdn_same(gc->zeros.items[gc->zeros.count - 1], field)) {
            gc->zeros.count--;
            *mdn_header(field) &= ~(uint64_t)IN_ZEROS;
        }
    }
}

static void born(void *self, mdn_value object) {
    refcount *gc = self;
    for (size_t slot = mdn_slot_count(object); slot-- > 0;) {
        count_field(gc, mdn_slots(object)[slot]);
    }
    count_of(object)->count = 0;
    list_add(&gc->zeros, object, IN_ZEROS);
    if (gc->now->allocated_bytes >= gc->release_at) {
        mdn_gc_request(gc->store, MDN_REQUEST_COLLECTION);
    }
}

/* `allocate`, the Store's part and `born` in one, for when a cell waits and nothing is due. */
static mdn_value make(void *self, uint64_t header, const mdn_value *fields) {
    refcount *gc = self;
    size_t bytes = header_words(header) * WORD_BYTES;
    cell_class *sized = cells_class(&gc->cells, sizeof(count_word) + bytes);
    if (sized->waiting_count == 0 || gc->now->allocated_bytes >= gc->release_at ||
        gc->now->poisons) {
        return MDN_NONE;
    }
    gc->cell_object_bytes += bytes;
    gc->cell_objects++;
    mdn_value object = mdn_object_at((count_word *)cells_take_waiting(sized) + 1);
    for (size_t slot = header_slots(header); slot-- > 0;) {
        mdn_value field = fields ? fields[slot] : MDN_NONE;
        mdn_gc_slots(object)[slot] = field;
        count_field(gc, field);
    }
    *mdn_header(object) = header;
    count_of(object)->count = 0;
    list_add(&gc->zeros, object, IN_ZEROS);
    return object;
}

static void count_root(void *self, mdn_value *slot) {
    (void)self;
    if (is_counted(*slot)) {
        count_of(*slot)->count++;
    }
}

static void count_weak(void *self, mdn_value *slot) {
    ((refcount *)self)->weak_count++;
    count_root(self, slot);
}

static void uncount_root(void *self, mdn_value *slot) {
    if (is_counted(*slot) && --count_of(*slot)->count == 0) {
        add_zero(self, *slot);
    }
}

/* The list is its own stack, so a long chain needs no recursion. */
static void release_zeros(refcount *gc) {
    mdn_gc_phase(gc->store, MDN_PHASE_SWEEP);
    while (gc->zeros.count > 0) {
        mdn_value object = gc->zeros.items[--gc->zeros.count];
        list_prefetch(&gc->zeros, size_excess(gc->zeros.count, PREFETCH_DISTANCE));
        if (count_of(object)->count > 0) {
            *mdn_header(object) &= ~(uint64_t)IN_ZEROS;
            continue;
        }
        for (size_t slot = 0, count = mdn_slot_count(object); slot < count; slot++) {
            if (is_counted(mdn_slots(object)[slot])) {
                decrement(gc, mdn_slots(object)[slot]);
            }
        }
        free_object(gc, object);
    }
}

static bool cycles_are_due(const refcount *gc) {
    size_t room = mdn_gc_headroom(gc->store) + cells_waiting_bytes(&gc->cells);
    uint64_t allocated = gc->now->allocated_bytes - gc->cycles_collected_at;
    /* A heap that follows the live size is resized only then, so it cannot wait for ever. */
    return (gc->starved && room < gc->now->target / 8) ||
           (gc->now->adapts && allocated > 2 * gc->now->target);
}

static void collect(void *self, mdn_collection *collection) {
    refcount *gc = self;
    mdn_gc_visit_roots(gc->store, MDN_SCOPE_ALL, count_root, gc);
    /* Ephemerons and finalizers are settled with the cycles; until then they hold like roots. */
    gc->weak_count = 0;
    mdn_gc_visit_weak(gc->store, count_weak, gc);
    size_t references = gc->now->root_count + gc->weak_count;
    release_zeros(gc);
    if (collection->effort != MDN_EFFORT_CHEAP || cycles_are_due(gc)) {
        refcount_collect_cycles(gc);
        gc->cycles_collected_at = gc->now->allocated_bytes;
    } else {
        mdn_gc_visit_weak(gc->store, uncount_root, gc);
        mdn_gc_visit_roots(gc->store, MDN_SCOPE_ALL, uncount_root, gc);
        collection->kind = MDN_PAUSE_MINOR;
    }
    if (gc->starved && gc->starved->waiting_count * (gc->starved->bytes + gc->cells.overhead) <=
                           cells_waiting_bytes(&gc->cells) / 2) {
        mdn_gc_phase(gc->store, MDN_PHASE_RELEASE);
        cells_flush(&gc->cells);
    }
    gc->starved = NULL;
    /* Releases grow rarer as the roots grow, or deep recursion would be quadratic. */
    gc->release_at = gc->now->allocated_bytes + RELEASE_INTERVAL_BYTES + 32 * references;
    collection->live_bytes = gc->cell_object_bytes;
    collection->live_objects = gc->cell_objects;
    collection->reserve_bytes = gc->cell_objects * (sizeof(count_word) + gc->cells.overhead);
}

static void release_list(const object_list *list) {
    size_t used = list->count * sizeof(mdn_value);
    region_release(&list->memory, used, list->memory.bytes - used);
}

static void release(void *self, size_t bytes) {
    (void)bytes;
    refcount *gc = self;
    cells_flush(&gc->cells);
    release_list(&gc->zeros);
    release_list(&gc->suspects);
}

static void destroy(void *self) {
    refcount *gc = self;
    /* Cells from the C allocator can be found only by their references. Those of a corrupt heap
     * are not safe to follow, so its cells are left. */
    if (!gc->cells.has_arena && !gc->now->corrupt) {
        collect(gc, &(mdn_collection){.effort = MDN_EFFORT_FULL});
    }
    cells_destroy(&gc->cells);
    region_destroy(&gc->zeros.memory);
    region_destroy(&gc->suspects.memory);
    free(gc);
}

static void *create(mdn_store *store) {
    refcount *gc = calloc(1, sizeof *gc);
    if (!gc) {
        return NULL;
    }
    gc->store = store;
    gc->now = mdn_gc_conditions(store);
    gc->release_at = RELEASE_INTERVAL_BYTES;
    cells_create(&gc->cells, store, sizeof(mdn_value));
    if (!list_create(&gc->zeros, gc->now->limit) || !list_create(&gc->suspects, gc->now->limit)) {
        destroy(gc);
        return NULL;
    }
    mdn_gc_set_barrier(store, MDN_HEADER_OBJECT);
    return gc;
}

static void survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    (void)unused;
    const refcount *gc = self;
    cells_survey(&gc->cells, gc->cell_object_bytes, (span_sink){visit, context});
}

static size_t reference_count(void *self, mdn_value object) {
    (void)self;
    return count_of(object)->count;
}

const mdn_collector refcount_collector = {
    BUILTIN_COLLECTOR,
    .name = "refcount",
    .summary = "deferred reference counts, with trial deletion for cycles",
    .traits = MDN_TRAIT_COUNTING | MDN_TRAIT_FREES_OUTSIDE,
    .heap_limit_max = HEAP_LIMIT_MAX,
    .create = create,
    .destroy = destroy,
    .allocate = allocate,
    .collect = collect,
    .write = write,
    .born = born,
    .make = make,
    .release = release,
    .survey = survey,
    .reference_count = reference_count,
};
