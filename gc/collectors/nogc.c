/* No collection.
 *
 * Invariant: every object ever made is still there.
 * Barrier: none.
 * Cost: memory for all that the program allocates, until the heap limit ends it. */
#include "gc/collectors/builtin.h"
#include "gc/spaces/linear.h"
#include "gc/store/heap.h"

typedef struct nogc {
    linear_space space;
    size_t counted_bytes;
    size_t counted_objects;
} nogc;

static void destroy(void *self) {
    linear_destroy(self);
    free(self);
}

static void *create(mdn_store *store) {
    heap_of(store)->never_collects = true;
    nogc *gc = calloc(1, sizeof *gc);
    if (gc && !linear_create(&gc->space, store, PAGE_BYTES)) {
        destroy(gc);
        return NULL;
    }
    return gc;
}

/* Runs only when the host asks, and only counts. */
static void collect(void *self, mdn_collection *collection) {
    nogc *gc = self;
    linear_retire(&gc->space, collection->unused);
    for (; gc->counted_bytes < gc->space.top; gc->counted_objects++) {
        gc->counted_bytes +=
            mdn_object_size(mdn_object_at(gc->space.memory.base + gc->counted_bytes));
    }
    collection->live_bytes = gc->counted_bytes;
    collection->live_objects = gc->counted_objects;
}

static void survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    linear_survey(self, unused, MDN_SPAN_METADATA, (span_sink){visit, context});
}

const mdn_collector nogc_collector = {
    BUILTIN_COLLECTOR,
    .name = "nogc",
    .summary = "bump allocation, then out of memory",
    .traits = MDN_TRAIT_INCOMPLETE,
    .create = create,
    .destroy = destroy,
    .allocate = linear_allocate,
    .collect = collect,
    .survey = survey,
    .owns = linear_owns,
};
