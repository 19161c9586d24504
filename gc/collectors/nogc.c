/* No collection.
 *
 * Invariant: every object ever made is still there.
 * Barrier: none.
 * Cost: memory for all that the program allocates, until the heap limit ends it. */
#include "base/units.h"
#include "gc/collectors/builtin.h"
#include "gc/spaces/linear.h"

#include <stdlib.h>

typedef struct nogc {
    linear_space space;
    size_t counted_to;
    size_t counted_bytes;
    size_t counted_objects;
} nogc;

static void destroy(void *self) {
    linear_destroy(self);
    free(self);
}

static void *create(mdn_store *store) {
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
    while (gc->counted_to < gc->space.top) {
        mdn_value object = mdn_object_at(gc->space.memory.base + gc->counted_to);
        gc->counted_to += mdn_object_size(object);
        if (!(*mdn_header(object) & MDN_HEADER_FILLER)) {
            gc->counted_bytes += mdn_object_size(object);
            gc->counted_objects++;
        }
    }
    collection->live_bytes = gc->counted_bytes;
    collection->live_objects = gc->counted_objects;
}

static void survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    linear_survey(self, unused, MDN_SPAN_METADATA, (span_sink){visit, context});
}

/* Nothing moves or dies, so no root matters. */
static mdn_value find(void *self, const void *address, mdn_scope scope) {
    (void)self, (void)address, (void)scope;
    return MDN_NONE;
}

const mdn_collector nogc_collector = {
    BUILTIN_COLLECTOR,
    .name = "nogc",
    .summary = "bump allocation, then out of memory",
    .traits = MDN_TRAIT_INCOMPLETE | MDN_TRAIT_PASSIVE | MDN_TRAIT_CONSERVATIVE,
    .create = create,
    .destroy = destroy,
    .allocate = linear_allocate,
    .collect = collect,
    .survey = survey,
    .owns = linear_owns,
    .find = find,
};
