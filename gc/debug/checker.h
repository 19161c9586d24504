/* The layer between a host compiled with MDN_CHECKED and the Store.
 *
 * The host never sees an object's address. A reference that it holds is the address of the
 * object's record, with a generation in the top 16 bits. The generation advances when the object
 * moves or dies, and the layer then rewrites the host's roots as a collector would. Any other copy
 * keeps the old generation, so it is known to be stale whatever now lies at the object's address.
 * Objects are followed by their identities, which work under every collector. */
#ifndef GC_DEBUG_CHECKER_H
#define GC_DEBUG_CHECKER_H

#include "base/array.h"
#include "base/backtrace.h"

#include <midden/events.h>
#include <midden/inspect.h>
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
    ARRAY_OF(checked_run) history;
    struct checked_record *next_dead;
    struct checked_record *next_made;
} checked_record;

typedef struct checked_site {
    size_t depth;
    void *addresses[CHECKED_SITE_DEPTH];
} checked_site;

/* Starts each handle, finalizer and listener of the host, so that all can be found and freed. */
typedef struct checked_link {
    struct checked_link *next;
    struct checked_link **back;
} checked_link;

typedef struct checked_handle {
    checked_link link;
    mdn_handle handle;
} checked_handle;

typedef struct checked_listener {
    checked_link link;
    checker *owner;
    mdn_listener host;
} checked_listener;

struct checker {
    mdn_store *store;
    void (*report)(const char *report);
    unwinder unwinder;

    /* The call in progress. */
    const void *caller;
    uint32_t site;
    mdn_frame *roots;
    bool collecting;
    mdn_frame *finalizer_roots;
    ARRAY_OF(mdn_value) fields;

    mdn_frame frame; /* the Store's only roots: the objects behind the host's */
    ARRAY_OF(mdn_value) root_objects;
    checked_link *handles;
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

/* The checker of a store, now serving a call from `caller`. */
checker *checked_enter(mdn_store *store, const void *caller);
/* The same for a call that may collect. */
checker *checked_enter_with_roots(mdn_store *store, mdn_frame *roots, const void *caller);
/* Returns zeroed memory that starts with a link in `list`, or NULL. */
void *checked_link_create(checker *self, checked_link **list, size_t bytes);
void checked_link_destroy(checked_link *link);

/* records.c */

/* What the Store calls a value of the host. Reports a stale reference. */
mdn_value checked_inward(checker *self, mdn_value value);
/* What the host calls a value of the Store. A new object gets its record here. */
mdn_value checked_outward(checker *self, mdn_value value);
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
_Noreturn void checked_report_bypass(const checked_record *record, size_t slot);
_Noreturn void checked_report_misuse(checker *self, const char *fault);
_Noreturn void checked_report_no_memory(const checker *self);

static inline void checked_require_memory(const checker *self, bool obtained) {
    if (!obtained) {
        checked_report_no_memory(self);
    }
}

/* objects.c */

/* Collects if that is affordable, keeping `values` alive and renewing them. Then turns them into
 * the Store's values. */
void checked_prepare_allocation(checker *self, mdn_value *values, size_t count);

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

#endif
