/* What surrounds every collection: listeners, the verifier, timing and sizing. */
#include "gc/debug/verify.h"
#include "gc/store/heap.h"

static void record_result(heap *owner, const mdn_collection *collection) {
    mdn_statistics *statistics = &owner->statistics;
    const fixed_space *fixed = &owner->fixed;
    statistics->collections++;
    statistics->live_bytes = collection->live_bytes + fixed->object_bytes - fixed->dead_bytes;
    statistics->live_objects = collection->live_objects + fixed->object_count;
    if (collection->effort != MDN_EFFORT_CHEAP) {
        owner->objects = statistics->live_objects;
    }
    if (collection->kind != MDN_PAUSE_MINOR) {
        statistics->full_collections++;
        budget_resize(owner, statistics->live_bytes + collection->reserve_bytes, collection->cause);
    }
    bool may_wait = owner->works_in_slices && collection->cause == MDN_CAUSE_ALLOCATION;
    if (collection->kind != MDN_PAUSE_MINOR && !may_wait) {
        mdn_gc_phase(&owner->store, MDN_PHASE_RELEASE);
        budget_trim(owner, SIZE_MAX);
    }
}

mdn_pause_kind heap_collect(heap *owner, mdn_effort effort, mdn_cause cause) {
    mdn_collection collection = {.effort = effort, .cause = cause, .kind = MDN_PAUSE_FULL};
    EVENTS_NOTIFY(owner, prepare_roots)
    if (heap_is_corrupt(owner) || (owner->options.verify && !verify_heap(owner, VERIFY_BEFORE))) {
        return collection.kind;
    }
    EVENTS_NOTIFY(owner, before_collection, owner->roots)

    mdn_gc_pause_begin(&owner->store, collection.kind);
    owner->collection_wanted = false;
    collection.unused = heap_take_buffer(owner);
    owner->collector.collect(owner->self, &collection);
    roots_settle(owner);
    record_result(owner, &collection);
    owner->events.pause.kind = collection.kind;
    owner->events.pause.cause = cause;
    mdn_gc_pause_end(&owner->store);

    verify_moment moment = effort == MDN_EFFORT_CHEAP ? VERIFY_AFTER : VERIFY_AFTER_FULL;
    if (!owner->options.verify || verify_heap(owner, moment)) {
        EVENTS_NOTIFY(owner, after_collection, owner->roots)
    }
    return collection.kind;
}

mdn_status mdn_store_collect(mdn_store *store, mdn_frame *roots) {
    heap *owner = heap_of(store);
    owner->roots = roots;
    heap_sync_buffer(owner);
    heap_collect(owner, MDN_EFFORT_FULL, MDN_CAUSE_REQUEST);
    return heap_is_corrupt(owner) ? MDN_ERROR_CORRUPT : MDN_OK;
}
