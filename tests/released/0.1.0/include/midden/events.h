/* What a store reports: counters, and events for listeners. */
#ifndef MDN_EVENTS_H
#define MDN_EVENTS_H

#include "store.h"

MDN_BEGIN_DECLS

/* A pause is any stretch in which the program waits for memory management. */
typedef enum mdn_pause_kind {
    MDN_PAUSE_FULL,    /* a collection of the whole heap */
    MDN_PAUSE_MINOR,   /* of the nursery, or of the objects whose count fell to zero */
    MDN_PAUSE_SLICE,   /* one step of an incremental cycle */
    MDN_PAUSE_SWEEP,   /* a batch of lazy sweeping */
    MDN_PAUSE_RELEASE, /* returning pages to the system */
    MDN_PAUSE_FALLBACK /* an incremental collector ran out of room and stopped the program */
} mdn_pause_kind;

typedef enum mdn_cause {
    MDN_CAUSE_ALLOCATION,
    MDN_CAUSE_REQUEST,
    MDN_CAUSE_STRESS,
    MDN_CAUSE_OBJECT_LIMIT
} mdn_cause;

typedef enum mdn_phase {
    MDN_PHASE_OTHER,
    MDN_PHASE_ROOTS,
    MDN_PHASE_TRACE, /* marking, copying or trial deletion */
    MDN_PHASE_WEAK,
    MDN_PHASE_SWEEP, /* finding or freeing dead objects */
    MDN_PHASE_COMPACT,
    MDN_PHASE_RELEASE,
    MDN_PHASE_CAPACITY = 12 /* room for later phases */
} mdn_phase;

typedef struct mdn_pause {
    mdn_pause_kind kind;
    mdn_cause cause;
    uint64_t start_ns; /* since the store was made */
    uint64_t duration_ns;
    uint64_t phase_ns[MDN_PHASE_CAPACITY]; /* adds up to the duration */
    size_t heap_bytes;                     /* committed when the pause ended */
    size_t live_bytes;
    uint64_t allocated_bytes;
} mdn_pause;

/* Lower-case names; NULL past the last one. */
MDN_API const char *mdn_pause_kind_name(mdn_pause_kind kind);
MDN_API const char *mdn_cause_name(mdn_cause cause);
MDN_API const char *mdn_phase_name(mdn_phase phase);

typedef struct mdn_statistics {
    const char *collector;
    uint64_t elapsed_ns; /* since the store was made */
    uint64_t gc_ns;      /* the sum of all pauses */
    uint64_t collections;
    uint64_t full_collections;
    uint64_t fallbacks;       /* pauses of kind MDN_PAUSE_FALLBACK */
    uint64_t allocated_bytes; /* the sum of mdn_object_size, static objects aside */
    size_t live_bytes;        /* kept by the latest collection; exact after mdn_store_collect */
    size_t live_objects;
    size_t heap_bytes; /* committed now, as the heap limit counts it */
    size_t peak_heap_bytes;
    size_t heap_limit;
} mdn_statistics;

/* The result belongs to the store and is rewritten by the next call. */
MDN_API const mdn_statistics *mdn_store_statistics(mdn_store *store);

/* Any callback may be NULL. None may allocate, update or collect. */
typedef struct mdn_listener {
    size_t size; /* of this struct, so that it can grow */
    void *context;
    /* The Store is about to read the roots: the host may clear dead slots of its open frames and
     * set their counts. */
    void (*prepare_roots)(void *context);
    /* Around each collection that stops the program, outside its timing. The heap is consistent. */
    void (*before_collection)(void *context, mdn_frame *roots);
    void (*after_collection)(void *context, mdn_frame *roots);
    void (*pause)(void *context, const mdn_pause *pause);
    /* A new object: each one if `sample_bytes` is 0, else one per that many bytes on average, at
     * exponentially distributed distances. Its slots are set, its raw bytes not yet. */
    void (*allocation)(void *context, mdn_value object);
    size_t sample_bytes;
    /* An allocation is about to fail. */
    void (*out_of_memory)(void *context, mdn_frame *roots);
    /* The verifier's whole report: the fault, its path from a root and a native backtrace. */
    void (*corruption)(void *context, const char *report);
} mdn_listener;

/* Copies the listener. Fails only when out of memory. */
MDN_API mdn_status mdn_store_listen(mdn_store *store, const mdn_listener *listener);

/* Removes the listeners that have this context. Not for use in a callback. */
MDN_API void mdn_store_unlisten(mdn_store *store, const void *context);

MDN_END_DECLS

#endif
