/* The interface between the Store and a collector, built in or plugged in.
 *
 * The Store writes headers and fields, keeps the roots, sizes the heap, times collections, and
 * owns static, large and pinned objects and everything in weak.h. A collector finds room for small
 * objects and decides which of them are dead. */
#ifndef MDN_COLLECTOR_H
#define MDN_COLLECTOR_H

#include "events.h"
#include "inspect.h"

MDN_BEGIN_DECLS

/* Changes only if old plug-ins can no longer work. Structs grow at their end instead. */
enum { MDN_COLLECTOR_VERSION = 1 };

/* No request to `allocate` is larger. */
enum { MDN_SMALL_OBJECT_MAX = 8192 };

enum {
    MDN_TRAIT_MOVING = 1 << 0,     /* without it, pinned objects come from `allocate` too */
    MDN_TRAIT_INCOMPLETE = 1 << 1, /* a full collection may leave garbage */
    MDN_TRAIT_GENERATIONAL = 1 << 2,
    MDN_TRAIT_INCREMENTAL = 1 << 3,
    MDN_TRAIT_COUNTING = 1 << 4
};

/* Memory through which the Store bumps by itself, without calling the collector. */
typedef struct mdn_buffer {
    char *cursor;
    char *limit;
} mdn_buffer;

typedef enum mdn_effort {
    MDN_EFFORT_CHEAP, /* whatever is likely to make room */
    MDN_EFFORT_FULL,  /* find all garbage */
    MDN_EFFORT_UTMOST /* the next step is out of memory: also compact, if the collector can */
} mdn_effort;

typedef struct mdn_collection {
    /* From the Store. */
    mdn_effort effort;
    mdn_cause cause;
    mdn_buffer unused; /* what was left of the buffer, which is empty afterwards */
    /* From the collector. */
    mdn_pause_kind kind; /* starts as MDN_PAUSE_FULL */
    size_t live_bytes;   /* of the objects that came from `allocate` */
    size_t live_objects;
    size_t reserve_bytes; /* needed beyond live_bytes to hold them, such as a copy reserve */
} mdn_collection;

struct mdn_collector {
    uint32_t version; /* MDN_COLLECTOR_VERSION */
    uint32_t size;    /* sizeof(mdn_collector) */
    const char *name;
    const char *summary;
    uint64_t traits;

    /* Returns the `self` of the other calls, or NULL when out of memory. */
    void *(*create)(mdn_store *store);
    void (*destroy)(void *self);
    /* Returns room for one object, aligned to 8, or NULL to ask for a collection. It may replace
     * `buffer`, which is too small for this object; a collector that leaves it empty sees every
     * allocation. It must not move objects. */
    void *(*allocate)(void *self, mdn_buffer *buffer, size_t bytes);
    /* Must not fail. */
    void (*collect)(void *self, mdn_collection *collection);

    /* The rest may be NULL. */

    /* Called before the write when the object's header matches mdn_gc_set_barrier's mask, unless
     * both the old and the new value are immediates or the object is static. */
    void (*write)(void *self, mdn_value object, size_t slot, mdn_value value);
    /* Called with the fields set, for each object that is fixed or came straight from `allocate`.
     */
    void (*born)(void *self, mdn_value object);
    /* The host got hold of `object` through a weak reference. */
    void (*reveal)(void *self, mdn_value object);
    /* Give back about `bytes` of committed memory that holds no object and no buffer. */
    void (*release)(void *self, size_t bytes);
    /* Describe the collector's committed memory, of which `unused` is the rest of the buffer. */
    void (*survey)(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context);
    /* For the verifier. Whether `object`, which may be a wild pointer, lies in allocated memory. */
    bool (*owns)(void *self, mdn_value object);
    /* For the verifier. What is wrong with a slot that holds a heap reference, or NULL. */
    const char *(*check_slot)(void *self, mdn_value object, size_t slot);
    size_t (*reference_count)(void *self, mdn_value object);
};

/* A plug-in defines this one symbol. The mdn_gc_ functions come from the process that loads it. */
extern MDN_API const mdn_collector mdn_plugin;

/* The built-in collectors, the default first; NULL past the last. */
MDN_API const mdn_collector *mdn_collector_at(size_t index);
MDN_API const mdn_collector *mdn_store_collector(const mdn_store *store);

/* Memory. Whatever a collector holds for objects counts against the heap limit. */

/* Counts `bytes` as committed, or returns false if the heap may not grow now. */
MDN_API bool mdn_gc_commit(mdn_store *store, size_t bytes);
MDN_API void mdn_gc_uncommit(mdn_store *store, size_t bytes);
/* How much mdn_gc_commit would grant now. */
MDN_API size_t mdn_gc_headroom(const mdn_store *store);
/* Commits and maps zeroed pages, rounding `bytes` up; NULL if the heap may not grow now. */
MDN_API void *mdn_gc_map(mdn_store *store, size_t bytes);
MDN_API void mdn_gc_unmap(mdn_store *store, void *pages, size_t bytes);
/* Makes freed memory fail at its next use under stress, ASan and Valgrind. The Store unpoisons
 * what `allocate` returns and the buffer; a collector unpoisons what it writes to itself. */
MDN_API void mdn_gc_poison(mdn_store *store, void *start, size_t bytes);
MDN_API void mdn_gc_unpoison(void *start, size_t bytes);

/* Tracing. */

/* Called for places that hold a reference, possibly to an outside object; it may rewrite them. */
typedef void mdn_slot_visitor(void *context, mdn_value *slot);

typedef enum mdn_scope {
    MDN_SCOPE_ALL,
    MDN_SCOPE_RECENT /* only what changed since the last collection, whose survivors are all old */
} mdn_scope;

typedef struct mdn_tracer {
    void *context;
    /* Keep the object alive, as for a root. */
    mdn_slot_visitor *visit;
    /* Trace from everything visited so far. */
    void (*drain)(void *context);
    /* Where an object of the collector's is now, or MDN_NONE if it has not been reached. */
    mdn_value (*survivor)(void *context, mdn_value object);
} mdn_tracer;

/* Visits frames, handles, static objects' slots and the fields of the object being made. */
MDN_API void mdn_gc_visit_roots(mdn_store *store, mdn_scope scope, mdn_slot_visitor *visit,
                                void *context);

/* Whether the Store owns the object. A collector neither moves nor frees such an object, and
 * passes it to mdn_gc_reach_outside whenever a full trace meets it. */
MDN_INLINE bool mdn_gc_is_outside(mdn_value object) {
    uint64_t header = *mdn_header(object);
    return !(header & MDN_HEADER_FORWARDED) && (header & (MDN_HEADER_STATIC | MDN_HEADER_FIXED));
}

MDN_API void mdn_gc_reach_outside(mdn_store *store, mdn_value object);

/* Call after visiting the roots and before reusing any dead object's memory. It drains the tracer,
 * traces through outside objects, and settles ephemerons, finalizers and identities. */
MDN_API void mdn_gc_finish_tracing(mdn_store *store, mdn_scope scope, const mdn_tracer *tracer);

/* For a collector that moves objects after tracing: visits every other place where the Store holds
 * a reference, roots aside. The objects must already be at their new addresses. */
MDN_API void mdn_gc_visit_outside(mdn_store *store, mdn_slot_visitor *visit, void *context);

MDN_INLINE mdn_value *mdn_gc_slots(mdn_value object) {
    return (mdn_value *)(mdn_header(object) + 1);
}

MDN_INLINE void mdn_gc_visit_slots(mdn_value object, mdn_slot_visitor *visit, void *context) {
    mdn_value *slots = mdn_gc_slots(object);
    for (size_t slot = 0, count = mdn_slot_count(object); slot < count; slot++) {
        if (mdn_is_ref(slots[slot])) {
            visit(context, &slots[slot]);
        }
    }
}

/* Sends updates of objects with any of these header bits to `write`. */
MDN_API void mdn_gc_set_barrier(mdn_store *store, uint64_t header_mask);

/* Pauses. The Store times `collect`; a collector brackets the work that it does elsewhere.
 * Brackets nest, and the outermost counts. */
MDN_API void mdn_gc_pause_begin(mdn_store *store, mdn_pause_kind kind);
MDN_API void mdn_gc_pause_end(mdn_store *store);
MDN_API void mdn_gc_phase(mdn_store *store, mdn_phase phase);

MDN_END_DECLS

#endif
