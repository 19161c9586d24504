/* Making and destroying a store. */
#include "gc/debug/poison.h"
#include "gc/store/choose.h"
#include "gc/store/errors.h"

#include <dlfcn.h>

#define DEFAULT_PAUSE_TARGET_NS 500000
/* Below this limit, blocks are smaller, and so is the largest object that goes into one. */
#define SMALL_HEAP_BYTES (2 * MIB)

static mdn_status initialize(heap *owner, const mdn_store_options *options) {
    if (options) {
        /* A host built against older headers passes fewer options, and never fewer than these. */
        if (options->size < offsetof(mdn_store_options, verify) + sizeof options->verify) {
            return error_set(&owner->error, MDN_ERROR_USAGE,
                             "the options have no size; start from mdn_store_defaults()");
        }
        memcpy(&owner->options, options, size_min(options->size, sizeof *options));
    }
    options = &owner->options;
    if (options->heap_limit > HEAP_BYTES_MAX) {
        return error_set(&owner->error, MDN_ERROR_USAGE, "the heap limit may be at most %s",
                         error_size_text(HEAP_BYTES_MAX).text);
    }
    if (options->pause_target_ns == 0) {
        owner->options.pause_target_ns = DEFAULT_PAUSE_TARGET_NS;
    }
    events_init(&owner->events);
    budget_init(&owner->budget, options->heap_limit);
    owner->fixed.pages.store = &owner->store;
    owner->small_object_max =
        owner->budget.limit < SMALL_HEAP_BYTES ? MDN_INLINE_OBJECT_MAX : MDN_SMALL_OBJECT_MAX;
    owner->sees_every_allocation = options->stress > 0 || options->max_objects > 0;
    owner->poisons = options->stress > 0 || poison_is_watched();
    mdn_gc_set_barrier(&owner->store, 0);

    mdn_status status = choose_collector(owner);
    if (status != MDN_OK) {
        return status;
    }
    owner->self = owner->collector.create(&owner->store);
    if (!owner->self) {
        return error_set(&owner->error, MDN_ERROR_MEMORY,
                         "out of memory: %s cannot set up a heap with a limit of %s",
                         owner->collector.name, error_size_text(owner->budget.limit).text);
    }
    return MDN_OK;
}

mdn_store *mdn_store_create(const mdn_store_options *options, mdn_error *error) {
    mdn_error ignored;
    error = error ? error : &ignored;
    *error = (mdn_error){MDN_OK, ""};
    heap *owner = calloc(1, sizeof *owner);
    if (!owner) {
        error_no_memory(error, "a store");
        return NULL;
    }
    if (initialize(owner, options) != MDN_OK) {
        *error = owner->error;
        mdn_store_destroy(&owner->store);
        return NULL;
    }
    return &owner->store;
}

/* A collector that frees objects one by one can then find them all by collecting. */
static void forget_roots(heap *owner) {
    roots_destroy(&owner->root_set);
    free(owner->finalizers.watched.items);
    free(owner->finalizers.ready.items);
    free(owner->identities.entries.items);
    free(owner->identities.index);
    owner->roots = NULL;
    owner->statics.holders.count = 0;
    owner->ephemerons = (ephemeron_list){0};
    owner->finalizers = (finalizer_table){0};
    owner->identities = (identity_table){0};
}

void mdn_store_destroy(mdn_store *store) {
    heap *owner = heap_of(store);
    if (!owner) {
        return;
    }
    owner->events.subscriptions.count = 0;
    forget_roots(owner);
    if (owner->self) {
        owner->collector.destroy(owner->self);
    }
    if (owner->plugin) {
        dlclose(owner->plugin);
    }
    pages_destroy(&owner->fixed.pages);
    statics_destroy(&owner->statics);
    free(owner->events.subscriptions.items);
    free(owner);
}
