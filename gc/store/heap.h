/* The whole of a store, of which hosts see only the first member. */
#ifndef GC_STORE_HEAP_H
#define GC_STORE_HEAP_H

#include "base/units.h"
#include "gc/spaces/fixed.h"
#include "gc/store/budget.h"
#include "gc/store/events.h"
#include "gc/store/roots.h"
#include "gc/store/statics.h"
#include "gc/store/weak.h"

#include <midden/collector.h>

/* The object being made. */
typedef struct allocation {
    mdn_shape shape;
    mdn_value *fields; /* roots, copied before anything moves; NULL to use `fill` */
    mdn_value fill;
    mdn_value object; /* a root once it exists */
    bool pinned;
    bool fields_copied;
    bool fully_collected;
} allocation;

typedef struct heap {
    mdn_store store;
    mdn_collector collector;
    void *self; /* the collector's state */

    /* The true buffer. The store's own limit is lower when allocations must be seen. */
    mdn_buffer buffer;
    size_t small_object_max;
    mdn_frame *roots;    /* of the call in progress */
    allocation *pending; /* of the call in progress */
    bool sees_every_allocation;
    bool collection_wanted; /* set by a collector that has finished marking in slices */
    size_t objects;         /* at most this many exist; counted only under max_objects */
    uint64_t allocations;   /* counted only under stress */

    mdn_store_options options;
    bool poisons;         /* freed memory is poisoned, so sweeping must not be lazy */
    bool works_in_slices; /* the collector paces itself and sweeps and releases in its own time */
    bool never_collects;
    /* For a collector without a buffer: makes a small object in one call, or returns MDN_NONE. */
    mdn_value (*make_quickly)(void *self, uint64_t header, const mdn_value *fields);

    heap_budget budget;
    fixed_space fixed;
    root_set root_set;
    static_space statics;
    ephemeron_list ephemerons;
    finalizer_table finalizers;
    identity_table identities;
    event_source events;
    mdn_statistics statistics;
    mdn_error error;
    void *plugin; /* from dlopen */
    mdn_value field_copies[MDN_INLINE_OBJECT_MAX / sizeof(mdn_value)];
} heap;

/* Beyond this, sizes would overflow, and no machine has the addresses. */
#define HEAP_BYTES_MAX ((size_t)1 << 44)

static inline bool shape_is_possible(mdn_shape shape) {
    return (shape.slots | shape.bytes) < HEAP_BYTES_MAX;
}

static inline heap *heap_of(const mdn_store *store) {
    return (heap *)store;
}

static inline bool heap_is_corrupt(const heap *owner) {
    return owner->error.status == MDN_ERROR_CORRUPT;
}

/* Takes account of what the inline path has allocated, and brings `buffer` up to date. */
static inline void heap_sync_buffer(heap *owner) {
    owner->statistics.allocated_bytes +=
        (uintptr_t)owner->store.cursor - (uintptr_t)owner->buffer.cursor;
    owner->buffer.cursor = owner->store.cursor;
}

/* Lets the inline path use `buffer`, as far as no allocation in it must be seen. */
static inline void heap_publish_buffer(heap *owner) {
    size_t room = (uintptr_t)owner->buffer.limit - (uintptr_t)owner->buffer.cursor;
    size_t unseen = size_excess(owner->events.next_sample, owner->statistics.allocated_bytes + 1);
    room = owner->sees_every_allocation ? 0 : size_min(room, unseen);
    owner->store.cursor = owner->buffer.cursor;
    owner->store.limit = (char *)((uintptr_t)owner->buffer.cursor + room);
}

/* Empties the buffer and returns what was left of it. */
static inline mdn_buffer heap_take_buffer(heap *owner) {
    mdn_buffer unused = owner->buffer;
    owner->buffer = (mdn_buffer){0};
    heap_publish_buffer(owner);
    return unused;
}

/* Collects with `roots` and `pending` as they stand, and returns the kind of collection. */
mdn_pause_kind heap_collect(heap *owner, mdn_effort effort, mdn_cause cause);

#endif
