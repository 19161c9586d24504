/* The layer between a host compiled with MDN_CHECKED and the Store.
 *
 * The host never sees an object's address. A reference that it holds is the address of the
 * object's record, with a generation in the top 16 bits. The generation advances when the object
 * moves or dies, and the layer then rewrites the host's roots as a collector would. Any other copy
 * keeps the old generation, so it is known to be stale whatever now lies at the object's address.
 * Objects are followed by their identities, which work under every collector.
 *
 * The heap's lock guards all of the layer, and each call holds it throughout. */
#ifndef GC_DEBUG_CHECKER_H
#define GC_DEBUG_CHECKER_H

#include "base/array.h"
#include "base/backtrace.h"
#include "gc/store/heap.h"

#include <midden/events.h>
#include <midden/inspect.h>
#include <midden/threads.h>
#include <midden/weak.h>

/* In an exported function: where the host called it, which is where its backtraces start. */
#define CHECKED_CALLER __builtin_return_address(0)

enum { CHECKED_GENERATION_SHIFT = 48, CHECKED_SITE_DEPTH = 24 };

typedef struct checker checker;

/* From this generation on, each ended in the collection after the one before. */
typedef struct checked_run {
    uint32_t generation;
    uint32_t collection;
} checked_run;

typedef struct checked_record {
    checker *owner;
    mdn_value reference; /* the only valid one; MDN_NONE once the object is dead */
    mdn_value object;
    mdn_value *mirror; /* the slots as the host sees them */
    uint64_t identity;
    uint64_t host_identity; /* 0 until the host asks */
    mdn_shape shape;
    uint32_t birth_site;
    uint16_t birth_generation;
    uint16_t generation;
    bool is_pinned;
    bool is_tombstone; /* of no object: a destroyed handle holds its reference */
    ARRAY_OF(checked_run) history;
    struct checked_record *next_dead;
    struct checked_record *next_made;
} checked_record;

typedef struct checked_site {
    size_t depth;
    void *addresses[CHECKED_SITE_DEPTH];
} checked_site;

/* Starts each thread, handle, finalizer and listener, so that all can be found and freed. */
typedef struct checked_link {
    struct checked_link *next;
    struct checked_link **back;
} checked_link;

/* A handle, or a parked chain. */
typedef struct checked_handle {
    checked_link link;
    checker *owner;
    mdn_handle handle;
    mdn_frame *chain;
    mdn_value tombstone; /* a reference once it is destroyed */
    uint32_t destroyed_at;
    struct checked_handle *next_destroyed;
} checked_handle;

typedef enum checked_presence { CHECKED_ABSENT, CHECKED_RUNNING, CHECKED_AWAY } checked_presence;

typedef struct checked_thread {
    checked_link link;
    checker *owner;
    mdn_store *store; /* NULL for threads that never attached */
    checked_presence presence;
    mdn_frame frame; /* what the Store gets as the thread's roots */

    /* The call in progress. */
    const char *function;
    const void *caller;
    uint32_t site;
    mdn_frame *roots;
    mdn_frame *finalizer_roots;
    ARRAY_OF(mdn_value) fields;
} checked_thread;

typedef struct checked_listener {
    checked_link link;
    checker *owner;
    mdn_listener host;
} checked_listener;

struct checker {
    mdn_store *store;
    void (*report)(const char *report);
    unwinder unwinder;

    bool collecting;
    ARRAY_OF(mdn_value) root_objects; /* the Store's only roots: the objects behind the host's */
    checked_thread stranger;          /* stands for any thread that is not attached */
    checked_link *threads;
    checked_link *handles;
    checked_handle *oldest_destroyed;
    checked_handle *newest_destroyed;
    size_t destroyed_count;
    checked_link *finalizers;
    checked_link *listeners;

    ARRAY_OF(checked_record *) living; /* in order of identity */
    checked_record *made;
    checked_record *oldest_dead;
    checked_record *newest_dead;
    size_t dead_count;
    ARRAY_OF(uint64_t) identities; /* the Store's, by the host's */

    ARRAY_OF(checked_site) sites;
    uint32_t *site_index; /* a hash table of positions in `sites`, plus one */
    size_t site_index_capacity;
    ARRAY_OF(uint32_t) collection_sites;

    bool provokes; /* it collects before allocations, as often as `credit` allows */
    int64_t credit;
};

static inline checked_record *checked_record_of(mdn_value reference) {
    return (checked_record *)(reference.bits % ((uintptr_t)1 << CHECKED_GENERATION_SHIFT) - 1);
}

/* Not so for an immediate, or for an address that the host got from mdn_object_at. */
static inline bool checked_has_record(mdn_value value) {
    return mdn_is_ref(value) && value.bits >> CHECKED_GENERATION_SHIFT != 0;
}

/* checker.c */

/* Needs the lock. */
checker *checked_of(const mutator *locked);
/* Collects if that is affordable, keeping `values` alive and renewing them. Then turns them into
 * the Store's values. */
void checked_provoke(checked_thread *thread, mdn_value *values, size_t count);
/* Returns zeroed memory that starts with a link in `list`, or NULL. */
void *checked_link_create(mdn_store *store, checked_link **list, size_t bytes);
void checked_link_insert(checked_link **list, checked_link *link);
void checked_link_remove(checked_link *link);
void checked_link_destroy(checked_link *link);

/* threads.c */

/* Returns NULL when out of memory. */
checked_thread *checked_thread_create(checker *self, mdn_store *store);
void checked_destroy_threads(checker *self);
/* The calling thread. */
checked_thread *checked_current(checker *self);
/* Reports the use of another thread's store. */
checked_thread *checked_enter(const mutator *locked, const char *function, const void *caller);
/* Reports a thread that may not touch objects now. */
void checked_require_running(const checked_thread *thread);
/* For a call that may collect. */
void checked_take_roots(checked_thread *thread, mdn_frame *roots);

/* These declare `thread` and `self`, and hold the lock until the end of the block. */
#define CHECKED_LOCK(store)                                                                        \
    mutator *const locked __attribute__((cleanup(mutator_unlock), unused)) = heap_lock(store)
#define CHECKED_CALL_EVEN_IF_AWAY(store, function)                                                 \
    CHECKED_LOCK(store);                                                                           \
    checked_thread *const thread = checked_enter(locked, function, CHECKED_CALLER);                \
    checker *const self __attribute__((unused)) = thread->owner
#define CHECKED_CALL(store, function)                                                              \
    CHECKED_CALL_EVEN_IF_AWAY(store, function);                                                    \
    checked_require_running(thread)
#define CHECKED_CALL_WITH_ROOTS(store, function, roots)                                            \
    CHECKED_CALL(store, function);                                                                 \
    checked_take_roots(thread, roots)

/* handles.c */

/* Reports a destroyed handle that has been written. */
void checked_compare_destroyed(checker *self);
void checked_destroy_handles(checker *self);

/* records.c */

/* What the Store calls a value of the host. Reports a stale reference. */
mdn_value checked_inward(checker *self, mdn_value value);
/* What the host calls a value of the Store. A new object gets its record here. */
mdn_value checked_outward(checker *self, mdn_value value);
/* The record of an object of the host. Reports a stale reference. */
checked_record *checked_record_for(checker *self, mdn_value object);
/* Fills the mirror from the object. */
void checked_reflect(checked_record *record);
/* A reference whose use is reported as that of a handle destroyed at `site`. */
mdn_value checked_tombstone(checker *self, uint32_t site);
/* Reports a slot that no longer agrees with its mirror. */
void checked_compare_slot(const checked_record *record, size_t slot);
/* After a collection: ends the generations of what moved or died, and returns the work done. */
size_t checked_follow_objects(checker *self);
/* Rewrites a reference that was valid before that collection. */
void checked_renew(checker *self, mdn_value *reference);
void checked_destroy_records(checker *self);

/* reports.c */

/* The position in `sites` of the backtrace from the caller. */
uint32_t checked_capture_site(checker *self);
_Noreturn void checked_report_stale(checker *self, mdn_value reference);
_Noreturn void checked_report_destroyed(checker *self, const char *fault, uint32_t site);
_Noreturn void checked_report_bypass(const checked_record *record, size_t slot);
__attribute__((format(printf, 2, 3))) _Noreturn void checked_report_misuse(checker *self,
                                                                           const char *format, ...);
_Noreturn void checked_report_no_memory(const checker *self);

static inline void checked_require_memory(const checker *self, bool obtained) {
    if (!obtained) {
        checked_report_no_memory(self);
    }
}

/* The exported functions that stand in for those of the public headers. */
MDN_API mdn_store *mdn_checked_create(const mdn_store_options *options, mdn_error *error,
                                      void (*report)(const char *report));
MDN_API uint64_t *mdn_checked_header(mdn_value object);
MDN_API const mdn_value *mdn_checked_slots(mdn_value object);
MDN_API mdn_value mdn_checked_apply(mdn_value object, size_t slot);
MDN_API bool mdn_checked_same(mdn_value left, mdn_value right);
MDN_API __typeof__(mdn_store_destroy) mdn_checked_destroy;
MDN_API __typeof__(mdn_store_collect) mdn_checked_collect;
MDN_API __typeof__(mdn_store_malloc_slow) mdn_checked_malloc;
MDN_API __typeof__(mdn_store_malloc_filled) mdn_checked_malloc_filled;
MDN_API __typeof__(mdn_store_malloc_pinned) mdn_checked_malloc_pinned;
MDN_API __typeof__(mdn_store_malloc_static) mdn_checked_malloc_static;
MDN_API __typeof__(mdn_store_update_slow) mdn_checked_update;
MDN_API __typeof__(mdn_handle_create) mdn_checked_handle_create;
MDN_API __typeof__(mdn_handle_destroy) mdn_checked_handle_destroy;
MDN_API __typeof__(mdn_ephemeron_create) mdn_checked_ephemeron_create;
MDN_API __typeof__(mdn_ephemeron_read) mdn_checked_ephemeron_read;
MDN_API __typeof__(mdn_finalizer_attach) mdn_checked_finalizer_attach;
MDN_API __typeof__(mdn_store_run_finalizers) mdn_checked_run_finalizers;
MDN_API __typeof__(mdn_store_identity) mdn_checked_identity;
MDN_API __typeof__(mdn_store_find) mdn_checked_find;
MDN_API __typeof__(mdn_store_listen) mdn_checked_listen;
MDN_API __typeof__(mdn_store_unlisten) mdn_checked_unlisten;
MDN_API __typeof__(mdn_store_walk) mdn_checked_walk;
MDN_API __typeof__(mdn_store_verify) mdn_checked_verify;
MDN_API __typeof__(mdn_store_reference_count) mdn_checked_reference_count;
MDN_API __typeof__(mdn_store_idle) mdn_checked_idle;
MDN_API __typeof__(mdn_store_poll_slow) mdn_checked_poll;
MDN_API __typeof__(mdn_store_copy) mdn_checked_copy;
MDN_API __typeof__(mdn_store_fill) mdn_checked_fill;
MDN_API __typeof__(mdn_store_clone) mdn_checked_clone;
MDN_API __typeof__(mdn_store_malloc_aligned) mdn_checked_malloc_aligned;
MDN_API __typeof__(mdn_store_malloc_unmeasured) mdn_checked_malloc_unmeasured;
MDN_API __typeof__(mdn_store_set_external) mdn_checked_set_external;
MDN_API __typeof__(mdn_finalizer_detach) mdn_checked_finalizer_detach;
MDN_API __typeof__(mdn_store_run_finalizers_up_to) mdn_checked_run_finalizers_up_to;
MDN_API __typeof__(mdn_store_run_all_finalizers) mdn_checked_run_all_finalizers;
MDN_API __typeof__(mdn_store_compare_and_swap) mdn_checked_compare_and_swap;
MDN_API __typeof__(mdn_frames_park) mdn_checked_frames_park;
MDN_API __typeof__(mdn_frames_resume) mdn_checked_frames_resume;
MDN_API __typeof__(mdn_thread_attach) mdn_checked_thread_attach;
MDN_API __typeof__(mdn_thread_detach) mdn_checked_thread_detach;
MDN_API __typeof__(mdn_thread_leave) mdn_checked_thread_leave;
MDN_API __typeof__(mdn_thread_enter) mdn_checked_thread_enter;

#endif
