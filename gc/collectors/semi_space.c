/* Cheney's copying collector.
 *
 * Invariant: each page of objects has a page of reserve in the other half, so all could be copied.
 * During a collection, the copies below the scan refer only to copies.
 * Barrier: none.
 * Cost: time in proportion to the live data, in one pause; twice the space. Large and pinned
 * objects are not copied and need no reserve. */
#include "gc/collectors/builtin.h"
#include "gc/spaces/linear.h"
#include "gc/spaces/small_object.h"

#include <stdlib.h>

typedef struct semi_space {
    linear_space space;
    region reserve;
    char *scan;
    char *free;
    size_t copied_objects;
} semi_space;

static void destroy(void *self) {
    semi_space *gc = self;
    mdn_gc_unpoison(gc->reserve.base, gc->space.touched);
    region_destroy(&gc->reserve);
    linear_destroy(&gc->space);
    free(gc);
}

static void *create(mdn_store *store) {
    semi_space *gc = calloc(1, sizeof *gc);
    if (!gc) {
        return NULL;
    }
    if (!linear_create(&gc->space, store, 2 * PAGE_BYTES) ||
        !region_reserve(&gc->reserve, gc->space.memory.bytes)) {
        destroy(gc);
        return NULL;
    }
    region_prefer_huge_pages(&gc->reserve);
    return gc;
}

/* Copies the slot's object to `to` unless that is done already, and returns the next free place. */
MDN_INLINE char *forward(mdn_store *store, mdn_value *slot, char *to) {
    uint64_t header = *mdn_header(*slot);
    if (header & MDN_HEADER_FORWARDED) {
        *slot = mdn_from_bits(header);
        return to;
    }
    if (MDN_UNLIKELY(mdn_gc_is_outside(*slot))) {
        mdn_gc_reach_outside(store, *slot);
        return to;
    }
    if (header_is_pair(header)) {
        *slot = small_object_move(mdn_header(*slot), to, header, PAIR_WORDS);
        return to + PAIR_WORDS * WORD_BYTES;
    }
    *slot = small_object_move(mdn_header(*slot), to, header, header_words(header));
    return to + header_words(header) * WORD_BYTES;
}

static void visit(void *self, mdn_value *slot) {
    semi_space *gc = self;
    gc->free = forward(gc->space.store, slot, gc->free);
}

MDN_INLINE char *forward_slots(mdn_store *store, char *object, size_t count, char *to) {
    mdn_value *slots = mdn_gc_slots(mdn_object_at(object));
    for (size_t slot = 0; slot < count; slot++) {
        if (mdn_is_ref(slots[slot])) {
            to = forward(store, &slots[slot], to);
        }
    }
    return to;
}

static void drain(void *self) {
    semi_space *gc = self;
    char *scan = gc->scan;
    char *to = gc->free;
    size_t objects = 0;
    for (; scan < to; objects++) {
        uint64_t header = *(uint64_t *)scan;
        if (header_is_pair(header)) {
            to = forward_slots(gc->space.store, scan, 2, to);
            scan += PAIR_WORDS * WORD_BYTES;
        } else {
            to = forward_slots(gc->space.store, scan, header_slots(header), to);
            scan += header_words(header) * WORD_BYTES;
        }
    }
    gc->scan = gc->free = to;
    gc->copied_objects += objects;
}

static mdn_value survivor(void *self, mdn_value object) {
    (void)self;
    uint64_t header = *mdn_header(object);
    return header & MDN_HEADER_FORWARDED ? mdn_from_bits(header) : MDN_NONE;
}

static void collect(void *self, mdn_collection *collection) {
    semi_space *gc = self;
    mdn_store *store = gc->space.store;
    linear_retire(&gc->space, collection->unused);
    region from = gc->space.memory;
    region to = gc->reserve;
    size_t used = gc->space.top;

    mdn_gc_unpoison(to.base, used);
    gc->scan = gc->free = to.base;
    gc->copied_objects = 0;
    mdn_gc_visit_roots(store, MDN_SCOPE_ALL, visit, gc);
    mdn_gc_finish_tracing(store, MDN_SCOPE_ALL, &(mdn_tracer){gc, visit, drain, survivor});
    mdn_gc_poison(store, from.base, used);

    gc->space.memory = to;
    gc->reserve = from;
    gc->space.top = (size_t)(gc->free - to.base);
    collection->live_bytes = collection->reserve_bytes = gc->space.top;
    collection->live_objects = gc->copied_objects;
}

static void release(void *self, size_t bytes) {
    semi_space *gc = self;
    size_t released = linear_release(&gc->space, bytes);
    region_release(&gc->reserve, gc->space.committed, released);
}

static void survey(void *self, mdn_buffer unused, mdn_span_visitor *visit_span, void *context) {
    linear_survey(self, unused, MDN_SPAN_RESERVE, (span_sink){visit_span, context});
}

static size_t traced_bytes(void *self) {
    const semi_space *gc = self;
    return (size_t)(gc->free - gc->reserve.base);
}

const mdn_collector semi_space_collector = {
    BUILTIN_COLLECTOR,
    .name = "semi-space",
    .summary = "Cheney copying between two halves of the heap",
    .traits = MDN_TRAIT_MOVING,
    .create = create,
    .destroy = destroy,
    .allocate = linear_allocate,
    .collect = collect,
    .release = release,
    .survey = survey,
    .owns = linear_owns,
    .traced_bytes = traced_bytes,
};
