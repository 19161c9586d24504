/* Making and destroying a store. */
#include "base/poison.h"
#include "gc/store/choose.h"
#include "gc/store/errors.h"

#include <dlfcn.h>
#include <errno.h>

/* Below this limit, blocks are smaller, and so is the largest object that goes into one. */
#define SMALL_HEAP_BYTES (2 * MIB)

enum { GC_THREADS_MAX = 256 };

static mdn_status read_options(heap *owner, const mdn_store_options *options) {
    mdn_error *error = &owner->first.error;
    if (options) {
        /* A host built against older headers passes fewer options, and never fewer than these. */
        if (options->size < offsetof(mdn_store_options, verify) + sizeof options->verify) {
            return error_set(error, MDN_ERROR_USAGE,
                             "the options have no size; start from mdn_store_defaults()");
        }
        memcpy(&owner->options, options, size_min(options->size, sizeof *options));
    }
    if (owner->options.heap_limit > HEAP_BYTES_MAX) {
        return error_set(error, MDN_ERROR_USAGE, "the heap limit may be at most %s",
                         error_size_text(HEAP_BYTES_MAX).text);
    }
    if (owner->options.gc_threads > GC_THREADS_MAX) {
        return error_set(error, MDN_ERROR_USAGE, "there may be at most %d collector threads",
                         GC_THREADS_MAX);
    }
    /* What stress finds must be found again. */
    owner->options.seed += owner->options.seed == 0 && owner->options.stress > 0;
    return MDN_OK;
}

static void set_conditions(heap *owner) {
    const mdn_store_options *options = &owner->options;
    mdn_conditions *now = &owner->conditions;
    budget_init(owner);
    now->small_object_max =
        now->limit < SMALL_HEAP_BYTES ? MDN_INLINE_OBJECT_MAX : MDN_SMALL_OBJECT_MAX;
    uint64_t own_target = owner->collector.pause_target_ns;
    now->pause_target_ns = own_target == 0                 ? MDN_PAUSE_TARGET_OFF
                           : options->pause_target_ns == 0 ? own_target
                                                           : options->pause_target_ns;
    now->capacity = options->capacity > 0 ? options->capacity : SIZE_MAX;
    now->poisons = options->stress > 0 || poison_is_watched();
    now->conservative = options->conservative != 0;
    now->threads = 1;
    owner->sees_every_allocation = options->stress > 0 || options->max_objects > 0;
}

static mdn_status initialize(heap *owner, const mdn_store_options *options) {
    mdn_status status = read_options(owner, options);
    status = status == MDN_OK ? choose_collector(owner) : status;
    if (status != MDN_OK) {
        return status;
    }
    events_init(owner);
    set_conditions(owner);
    owner->fixed.pages = (page_space){
        .store = heap_store(owner), .limit = owner->conditions.limit, .is_measured = true};
    owner->unmeasured.pages.store = heap_store(owner);
    mdn_gc_set_barrier(heap_store(owner), 0);

    errno = 0;
    owner->self = owner->collector.create(heap_store(owner));
    if (owner->self) {
        return MDN_OK;
    }
    return errno == ENOMEM
               ? error_no_addresses(&owner->first.error, owner->conditions.limit)
               : error_set(&owner->first.error, MDN_ERROR_MEMORY,
                           "out of memory: %s cannot set up a heap with a limit of %s",
                           owner->collector.name, error_size_text(owner->conditions.limit).text);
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
    owner->first.heap = owner;
    owner->first.thread = pthread_self();
    strcpy(owner->first.name, "first"); // NOLINT(clang-analyzer-security.insecureAPI.strcpy)
    owner->world.mutators = &owner->first;
    owner->world.running = 1;
    owner->ephemerons.entry_bytes = sizeof(table_entry);
    owner->finalizers.watching.entry_bytes = sizeof(finalizer_entry);
    owner->identities.entry_bytes = owner->externals.entry_bytes = sizeof(numbered_entry);
    lock_create(owner);
    if (initialize(owner, options) != MDN_OK) {
        *error = owner->first.error;
        mdn_store_destroy(heap_store(owner));
        return NULL;
    }
    return heap_store(owner);
}

/* A collector that frees objects one by one can then find them all by collecting. */
static void forget_roots(heap *owner) {
    for (mutator *each = owner->world.mutators, *next; each; each = next) {
        next = each->next;
        held_frames_drop_all(each);
        if (each != &owner->first) {
            free(each->stack.copy.items);
            free(each);
        }
    }
    owner->world.mutators = NULL;
    owner->statics.holders.count = 0;
    owner->snapshot.stage = SNAPSHOT_NONE;
    owner->conditions.conservative = false;
    handles_destroy(&owner->handles);
    parked_destroy(&owner->parked);
    table_destroy(&owner->ephemerons);
    finalizers_destroy(&owner->finalizers);
    table_destroy(&owner->identities);
    table_destroy(&owner->externals);
}

void mdn_store_destroy(mdn_store *store) {
    if (!store) {
        return;
    }
    heap *owner = heap_of(store);
    owner->events.subscriptions.count = 0;
    if (owner->world.has_exit_key) {
        pthread_key_delete(owner->world.exit_key);
    }
    forget_roots(owner);
    if (owner->self) {
        owner->collector.destroy(owner->self);
    }
    if (owner->plugin) {
        dlclose(owner->plugin);
    }
    pages_destroy(&owner->fixed.pages);
    pages_destroy(&owner->unmeasured.pages);
    statics_destroy(&owner->statics);
    lock_destroy(owner);
    free(owner->first.stack.copy.items);
    free(owner->ranges.items);
    free(owner->events.subscriptions.items);
    free(owner);
}
