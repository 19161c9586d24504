/* The whole of a heap, and of each thread that uses it. A host sees the first member of a mutator.
 *
 * The heap's lock guards all of it, with two exceptions. A running thread owns its mdn_store's
 * cursor, limit and watermark, and its buffers. And other threads set its `attention`, atomically.
 */
#ifndef GC_STORE_STATE_H
#define GC_STORE_STATE_H

#include "gc/spaces/fixed.h"
#include "gc/store/tables/ephemerons.h"
#include "gc/store/tables/finalizers.h"
#include "gc/store/tables/handles.h"
#include "gc/store/tables/parked.h"
#include "gc/store/tables/statics.h"

#include <pthread.h>

typedef struct heap heap;

/* The object being made. */
typedef struct allocation {
    mdn_shape shape;
    mdn_value *fields; /* roots, copied before anything moves; NULL to use `fill` */
    mdn_value fill;
    mdn_value object; /* a root once it exists */
    size_t alignment; /* of the raw bytes, if more than a word */
    bool pinned;
    bool fields_copied;
    bool fully_collected;
} allocation;

typedef struct word_range {
    const uintptr_t *start;
    const uintptr_t *end;
} word_range;

/* For conservative roots. */
typedef struct native_stack {
    pthread_t thread; /* whose `whole` this is */
    word_range whole;
    const uintptr_t *top;     /* when the thread stopped; its registers are saved above */
    void *fake_stack;         /* AddressSanitizer's */
    ARRAY_OF(uintptr_t) copy; /* stands for the stack while the thread is away */
} native_stack;

enum { SPARE_BUFFERS_MAX = 7 };

typedef struct mutator {
    mdn_store store;
    heap *heap;
    struct mutator *next;

    char *counted;        /* the cursor when the statistics last took account of it */
    char *buffer_limit;   /* the store's own limit is lower when an allocation must be seen */
    uint64_t buffer_turn; /* the heap's, when the buffer was cut from the collector's */
    mdn_buffer spares[SPARE_BUFFERS_MAX]; /* the next one last */
    size_t spare_count;
    size_t uncounted_bytes; /* of the buffers before this one */

    mdn_frame *roots;         /* of the call in progress */
    allocation *pending;      /* of the call in progress */
    mdn_frame *unscanned;     /* the newest sealed frame that the snapshot has yet to see */
    ARRAY_OF(mdn_value) held; /* see held_frames.c */
    bool stopped;
    native_stack stack;

    pthread_t thread;
    char name[48];
    void *checked; /* what checked mode keeps for the thread */
    mdn_error error;
    mdn_statistics statistics;
    mdn_value field_copies[MDN_INLINE_OBJECT_MAX / sizeof(mdn_value)];
} mutator;

typedef enum heap_sharing { HEAP_SOLE, HEAP_JOINING, HEAP_SHARED } heap_sharing;

typedef struct heap_world {
    heap_sharing sharing;
    unsigned sole_depth; /* of the lock while there is one thread */
    mutator *caller;     /* whose call holds the lock */
    mutator *mutators;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    pthread_t holder;
    unsigned depth;
    unsigned stop_depth;
    size_t stopping; /* 1 while a thread has the others stopped, or waits for that */
    size_t running;
    size_t attached_ever;
    bool has_exit_key;
    pthread_key_t exit_key;
} heap_world;

typedef struct subscription {
    mdn_listener listener;
    uint64_t next_sample; /* in allocated bytes */
} subscription;

typedef struct event_source {
    ARRAY_OF(subscription) subscriptions;
    uint64_t next_sample; /* the earliest of all subscriptions */
    uint64_t random_state;
    uint64_t origin_ns;
    mdn_pause pause; /* the one in progress, or the latest */
    unsigned pause_depth;
    mdn_phase phase;
    uint64_t phase_start_ns;
    uint64_t stop_wait_ns; /* to be put before the next pause */
    int64_t credit_ns;     /* pause time that the program's own had earned by the latest pause */
    uint64_t seeded_state;
    uint64_t seeded_ns;
} event_source;

typedef struct heap_budget {
    size_t boost; /* extra room for a heap whose holes are too small to be of use */
    uint64_t allocated_at_resize;
    size_t committed_at_snapshot;
    size_t finalizers_left; /* in the queue as a collection began; each trace visits them */
    /* What the latest whole trace kept without knowing it to be needed. */
    size_t revived_bytes;
    size_t born_bytes;
    size_t outside_unproven;
    /* External and unmeasured bytes. */
    size_t outside_live;
    size_t outside_check_at;
} heap_budget;

typedef enum snapshot_stage {
    SNAPSHOT_NONE,
    SNAPSHOT_ROOTS,
    SNAPSHOT_EXTERNALS,
    SNAPSHOT_CONDEMNING,
    SNAPSHOT_REVIVING,
    SNAPSHOT_REVIVED,
    SNAPSHOT_BREAKING, /* from here on, what has not been reached is dead */
    SNAPSHOT_IDENTITIES,
    SNAPSHOT_DONE
} snapshot_stage;

/* A collector's tracer, extended to outside objects. */
typedef struct whole_tracer {
    heap *owner;
    const mdn_tracer *inner;
    mdn_scope scope;
} whole_tracer;

typedef struct heap_snapshot {
    snapshot_stage stage;
    mdn_tracer collectors;
    whole_tracer extension;
    mdn_tracer whole;
    ephemeron_search search;
    size_t traced_before_revival;
    size_t revived_bytes;
    size_t root_count;
    /* Made since it began. */
    size_t born_bytes; /* of fixed objects */
    size_t outside_added;
} heap_snapshot;

/* An entry of the identities or of the external bytes. */
typedef struct numbered_entry {
    table_entry entry;
    uint64_t number;
} numbered_entry;

struct heap {
    mutator first; /* the collector's mdn_store, even after that thread has detached */
    heap_world world;
    mdn_conditions conditions;
    mdn_collector collector;
    void *self; /* the collector's state */

    mdn_buffer buffer;    /* the collector's, from which threads cut theirs */
    uint64_t buffer_turn; /* counts the times that the collector may have replaced it */
    uint64_t barrier_mask;
    uint64_t quiet_mask;
    unsigned requests; /* of mdn_request */
    bool sees_every_allocation;
    bool collecting;
    size_t objects;       /* at most this many exist; counted only under max_objects */
    uint64_t allocations; /* counted only under stress */
    size_t frame_work;    /* places in frames, as visited since the last whole trace */
    size_t processors;    /* 0 until someone asks */

    mdn_store_options options;
    heap_budget budget;
    heap_snapshot snapshot;
    fixed_space fixed;
    fixed_space unmeasured;
    static_space statics;
    handle_set handles;
    parked_set parked;
    ARRAY_OF(word_range) ranges;
    object_table ephemerons;
    finalizer_table finalizers;
    object_table identities; /* in the order of their numbers */
    uint64_t last_identity;
    object_table externals;
    event_source events;
    mdn_statistics statistics;
    uint64_t helper_cpu_ns; /* these two are atomic */
    uint64_t steals;
    uint64_t full_ns; /* how long the latest full collection took */
    mdn_error corruption;
    void *plugin; /* from dlopen */
};

#endif
