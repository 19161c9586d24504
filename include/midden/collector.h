/* The interface between the Store and a collector, built in or plugged in.
 *
 * The Store writes headers and fields, keeps the roots, sizes the heap, times collections, and
 * owns static, large and pinned objects and everything in weak.h. A collector finds room for small
 * objects and decides which of them are dead.
 *
 * Hooks are called one at a time, however many threads share the heap, and `collect` and `step`
 * with all of those stopped. A collector's own threads may call only what says so. */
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
    MDN_TRAIT_COUNTING = 1 << 4,
    MDN_TRAIT_CONSERVATIVE = 1 << 5, /* has `find`, and calls mdn_gc_visit_ambiguous */
    MDN_TRAIT_PASSIVE = 1 << 6,      /* frees nothing, so `collect` runs only when the host asks */
    MDN_TRAIT_FREES_OUTSIDE = 1 << 7 /* `survivor` judges fixed objects too; see mdn_gc_forget */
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
    size_t reserve_bytes;  /* needed beyond live_bytes to hold them, such as a copy reserve */
    size_t unproven_bytes; /* of live_bytes: made since the snapshot, and kept without a look */
    /* From the Store: the size of the object that found no room, if one did. */
    size_t wanted_bytes;
} mdn_collection;

typedef enum mdn_scope {
    MDN_SCOPE_ALL,
    MDN_SCOPE_RECENT, /* only what changed since the last collection, whose survivors are all old */
    MDN_SCOPE_UNHELD  /* for mdn_gc_visit_roots alone: all but what `hold` has been given */
} mdn_scope;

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
    /* The host got hold of `object` through a weak reference, or through a root that a snapshot has
     * yet to visit. */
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

    uint64_t pause_target_ns; /* its default; zero if it keeps none */
    size_t heap_limit_max;    /* zero for the Store's own */
    /* One short pause of work that moves nothing, after mdn_gc_request or, with the time that it
     * may take as `idle_ns`, when the host is idle. Returns whether work is left. */
    bool (*step)(void *self, mdn_buffer *buffer, uint64_t idle_ns);
    /* For a collector without a buffer: `allocate` and `born` in one, which also writes the header
     * and the fields (MDN_NONE if NULL). MDN_NONE sends the Store the long way. */
    mdn_value (*make)(void *self, uint64_t header, const mdn_value *fields);
    /* Stands for a `write` of any values to each of `count` slots. */
    void (*write_range)(void *self, mdn_value object, size_t first, size_t count);
    /* The object that covers `address`, or MDN_NONE. Old objects may be left out of RECENT. */
    mdn_value (*find)(void *self, const void *address, mdn_scope scope);
    /* How many zeroed bytes it wants behind a fixed object, or SIZE_MAX to refuse the object. The
     * word before is always its own. */
    size_t (*trailer_bytes)(void *self, size_t slots);
    /* What the trace in progress has reached, by which the Store sees what only finalizers keep. */
    size_t (*traced_bytes)(void *self);
    /* For a collector without generations or snapshots that would not visit sealed frames again.
     * Called with `held` before `collect` for each reference of theirs, and once
     * without when it may be a root no longer. */
    void (*hold)(void *self, mdn_value object, bool held);
};

/* A plug-in defines this one symbol. The mdn_gc_ functions come from the process that loads it. */
extern MDN_API const mdn_collector mdn_plugin;

/* The built-in collectors, the default first; NULL past the last. */
MDN_API const mdn_collector *mdn_collector_at(size_t index);
MDN_API const mdn_collector *mdn_store_collector(const mdn_store *store);

/* What a collector goes by. The Store keeps it current, at one address. */
typedef struct mdn_conditions {
    /* These never change. */
    size_t limit;             /* of the heap */
    size_t small_object_max;  /* at most MDN_SMALL_OBJECT_MAX */
    uint64_t pause_target_ns; /* or MDN_PAUSE_TARGET_OFF */
    size_t capacity;          /* the option; SIZE_MAX if not set */
    bool adapts;              /* the target follows the live size; if not, it is the limit */
    bool poisons;             /* freed memory should go to mdn_gc_poison at once */
    bool conservative;

    bool urged;    /* memory outside the heap calls for a collection of the whole heap */
    bool settling; /* the snapshot is past its roots: call mdn_gc_reached, and use no thread */
    bool tracks;   /* some objects have identities or external bytes: call mdn_gc_forget for all */
    bool corrupt;  /* the verifier failed, so references must not be followed */
    size_t committed;
    size_t target;         /* what may be committed now */
    size_t planned;        /* the target before any growth since the last full collection */
    size_t leeway;         /* how far it is worth outgrowing the plan to keep pauses short */
    size_t dead_bytes;     /* of fixed objects that await mdn_gc_tidy */
    size_t root_count;     /* places looked at by the latest visit of the roots */
    size_t all_root_count; /* a guess at that for MDN_SCOPE_ALL and the weak tables together */
    size_t threads;        /* of the host */
    uint64_t allocated_bytes;
} mdn_conditions;

MDN_API const mdn_conditions *mdn_gc_conditions(const mdn_store *store);

/* How many threads may do the collector's work, the calling one included. */
MDN_API size_t mdn_gc_workers(mdn_store *store);

/* Adds to the statistics. Any thread may call it. */
MDN_API void mdn_gc_count(mdn_store *store, uint64_t helper_cpu_ns, uint64_t steals);

/* Memory. Whatever a collector holds for objects counts against the heap limit. */

/* Counts `bytes` as committed, or returns false if the heap may not grow now. */
MDN_API bool mdn_gc_commit(mdn_store *store, size_t bytes);
MDN_API void mdn_gc_uncommit(mdn_store *store, size_t bytes);
/* How much mdn_gc_commit would grant now. */
MDN_API size_t mdn_gc_headroom(const mdn_store *store);
/* Raises the target by at least `bytes`, to spare the program a long pause. False if the heap is at
 * its limit, or too far beyond its plan. */
MDN_API bool mdn_gc_grow(mdn_store *store, size_t bytes);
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

/* Visits the objects that conservative roots might refer to. The places are copies: the objects
 * must stay where they are. Call it before the roots, while no header is forwarded. */
MDN_API void mdn_gc_visit_ambiguous(mdn_store *store, mdn_scope scope, mdn_slot_visitor *visit,
                                    void *context);

/* About how many roots and weak entries a trace of MDN_SCOPE_RECENT would look at; it stops
 * counting beyond `most`. A collection that makes all young objects old need not trace at all. */
MDN_API size_t mdn_gc_count_recent(mdn_store *store, size_t most);

/* Whether the Store owns the object. A collector neither moves nor frees such an object, and
 * passes it to mdn_gc_reach_outside whenever a full trace meets it. */
MDN_INLINE bool mdn_gc_is_outside(mdn_value object) {
    uint64_t header = *mdn_header(object);
    return !(header & MDN_HEADER_FORWARDED) && (header & (MDN_HEADER_STATIC | MDN_HEADER_FIXED));
}

MDN_API void mdn_gc_reach_outside(mdn_store *store, mdn_value object);

/* The same for a collector that traces the slots itself, which it must if this returns true. Any
 * thread may call it. */
MDN_API bool mdn_gc_mark_outside(mdn_store *store, mdn_value object);

/* Call after visiting the roots and before reusing any dead object's memory. It drains the tracer,
 * traces through outside objects, and settles ephemerons, finalizers and identities. */
MDN_API void mdn_gc_finish_tracing(mdn_store *store, mdn_scope scope, const mdn_tracer *tracer);

/* For a collector that moves objects after tracing: visits every other place where the Store holds
 * a reference, roots aside. The objects must already be at their new addresses. */
MDN_API void mdn_gc_visit_outside(mdn_store *store, mdn_slot_visitor *visit, void *context);

/* For a collector that frees without tracing. The first visits what ephemerons and finalizers could
 * still bring back. The second tells the Store of a death, and frees the object if it is fixed. */
MDN_API void mdn_gc_visit_weak(mdn_store *store, mdn_slot_visitor *visit, void *context);
MDN_API void mdn_gc_forget(mdn_store *store, mdn_value object);

/* Tracing in steps, from a snapshot. The collector's barrier and `reveal` must keep alive every
 * reference that they are shown meanwhile, and new objects count as reached. These four are for
 * `step` and `collect`. */

/* Visits the open frames. With generations, no object may be young. The tracer is copied. */
MDN_API void mdn_gc_begin_snapshot(mdn_store *store, const mdn_tracer *tracer);
/* Call when all that was visited or revealed has been traced. Does about `*steps` references' worth
 * of the Store's share, which is the other roots and then everything weak, and takes that off.
 * Returns true once nothing is left. */
MDN_API bool mdn_gc_advance_snapshot(mdn_store *store, ptrdiff_t *steps);
/* Only in `collect`: completes a snapshot with nothing left, or drops one that is not settling. */
MDN_API void mdn_gc_end_snapshot(mdn_store *store);
/* While the conditions say `settling`, call this for each small object as it is first reached. */
MDN_API void mdn_gc_reached(mdn_store *store, mdn_value object);

/* After a snapshot, the Store leaves it to the collector when to sweep fixed objects and give
 * memory back. This does about `steps` references' worth, and returns whether all is done. */
MDN_API bool mdn_gc_tidy(mdn_store *store, size_t steps);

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
/* Lets an update skip `write` if the object has one of these bits, and the new value has too or is
 * an immediate. Call it only in `create`, `collect` or `step`. */
MDN_API void mdn_gc_set_quiet(mdn_store *store, uint64_t header_mask);

/* Pauses. The Store times `collect`; a collector brackets the work that it does elsewhere.
 * Brackets nest, and the outermost counts. */
MDN_API void mdn_gc_pause_begin(mdn_store *store, mdn_pause_kind kind);
MDN_API void mdn_gc_pause_end(mdn_store *store);
MDN_API void mdn_gc_phase(mdn_store *store, mdn_phase phase);

typedef enum mdn_request { MDN_REQUEST_STEP = 1, MDN_REQUEST_COLLECTION = 2 } mdn_request;

/* Has `step`, or `collect` at MDN_EFFORT_CHEAP, called as soon as the roots are known. */
MDN_API void mdn_gc_request(mdn_store *store, mdn_request request);

/* Nanoseconds to pace by. Under the `seed` option they are made up, so that runs repeat. */
MDN_API uint64_t mdn_gc_clock(mdn_store *store);

/* Whether recent pauses have left the program enough of its time for another to begin. */
MDN_API bool mdn_gc_may_pause(mdn_store *store);

MDN_END_DECLS

#endif
