/* What surrounds every collection and step: stopping, listeners, the verifier, timing and sizing.
 */
#include "gc/store/system_memory.h"
#include "gc/store/verify.h"

static void record_result(heap *owner, const mdn_collection *collection) {
    mdn_statistics *statistics = &owner->statistics;
    const fixed_space *fixed = &owner->fixed;
    statistics->collections++;
    statistics->live_bytes = collection->live_bytes + fixed->object_bytes - fixed->dead_bytes;
    statistics->live_objects = collection->live_objects + fixed->object_count - fixed->dead_count;
    if (collection->effort != MDN_EFFORT_CHEAP) {
        owner->objects = statistics->live_objects;
    }
    if (collection->kind != MDN_PAUSE_MINOR) {
        statistics->full_collections++;
        budget_resize(owner, collection);
        outside_note_traced(owner);
    }
    bool may_wait = heap_is_paced(owner) && collection->cause == MDN_CAUSE_ALLOCATION;
    if (collection->kind != MDN_PAUSE_MINOR && !may_wait) {
        mdn_gc_tidy(heap_store(owner), SIZE_MAX);
    }
    outside_reckon(owner);
}

static void run_collection(heap *owner, mdn_collection *collection) {
    mdn_gc_pause_begin(heap_store(owner), collection->kind);
    owner->requests &= ~(unsigned)MDN_REQUEST_COLLECTION;
    collection->unused = *buffer_lend(owner);
    owner->buffer = (mdn_buffer){0};
    owner->collecting = true;
    owner->budget.finalizers_left = finalizers_end(&owner->finalizers) - owner->finalizers.next;
    if (owner->collector.hold) {
        held_frames_update(owner, collection->effort);
    }
    owner->collector.collect(owner->self, collection);
    owner->collecting = false;
    roots_settle(owner);
    record_result(owner, collection);
    owner->events.pause.kind = collection->kind;
    owner->events.pause.cause = collection->cause;
    mdn_gc_pause_end(heap_store(owner));
    if (collection->kind == MDN_PAUSE_FULL) {
        owner->full_ns = owner->events.pause.duration_ns;
    }
}

bool heap_collect(mutator *self, mdn_effort effort, mdn_cause cause, size_t wanted_bytes) {
    heap *owner = self->heap;
    mdn_collection collection = {
        .effort = effort, .cause = cause, .kind = MDN_PAUSE_FULL, .wanted_bytes = wanted_bytes};
    NOTE_STACK(self);
    world_stop(self);
    EVENTS_NOTIFY(owner, prepare_roots)
    if (!owner->conditions.corrupt &&
        (!owner->options.verify || verify_heap(owner, VERIFY_BEFORE))) {
        EVENTS_NOTIFY(owner, before_collection, self->roots)
        run_collection(owner, &collection);
        verify_moment moment = effort == MDN_EFFORT_CHEAP ? VERIFY_AFTER : VERIFY_AFTER_FULL;
        if (!owner->options.verify || verify_heap(owner, moment)) {
            EVENTS_NOTIFY(owner, after_collection, self->roots)
        }
    }
    world_resume(owner);
    return collection.kind == MDN_PAUSE_FULL;
}

static bool run_step(mutator *self, uint64_t idle_ns) {
    heap *owner = self->heap;
    owner->requests &= ~(unsigned)MDN_REQUEST_STEP;
    if (!owner->collector.step || owner->conditions.corrupt) {
        return false;
    }
    NOTE_STACK(self);
    world_stop(self);
    mdn_gc_pause_begin(heap_store(owner), MDN_PAUSE_SLICE);
    owner->events.pause.cause = idle_ns > 0 ? MDN_CAUSE_REQUEST : MDN_CAUSE_ALLOCATION;
    bool has_work = owner->collector.step(owner->self, buffer_lend(owner), idle_ns);
    mdn_gc_pause_end(heap_store(owner));
    world_resume(owner);
    return has_work;
}

void heap_serve_requests(mutator *self) {
    heap *owner = self->heap;
    bool for_outside = owner->requests & REQUEST_FOR_OUTSIDE;
    owner->requests &= ~(unsigned)REQUEST_FOR_OUTSIDE;
    if (for_outside) {
        owner->requests |= heap_is_paced(owner) ? MDN_REQUEST_STEP : MDN_REQUEST_COLLECTION;
    }
    if (owner->requests & MDN_REQUEST_STEP) {
        run_step(self, 0);
    }
    if (owner->requests & MDN_REQUEST_COLLECTION) {
        heap_collect(self, MDN_EFFORT_CHEAP, MDN_CAUSE_ALLOCATION, 0);
    }
    if (for_outside && outside_is_excessive(owner)) {
        heap_collect(self, MDN_EFFORT_FULL, MDN_CAUSE_ALLOCATION, 0);
    }
}

void mdn_gc_request(mdn_store *store, mdn_request request) {
    heap_of(store)->requests |= request;
}

mdn_status mdn_store_collect(mdn_store *store, mdn_frame *roots) {
    LOCKED_WITH_ROOTS(store, roots);
    heap_collect(self, MDN_EFFORT_FULL, MDN_CAUSE_REQUEST, 0);
    return owner->conditions.corrupt ? MDN_ERROR_CORRUPT : MDN_OK;
}

/* A collector without steps is worth running early if it will probably be done in time. */
static void collect_if_it_fits(mutator *self, uint64_t budget_ns) {
    heap *owner = self->heap;
    uint64_t allocated = owner->conditions.allocated_bytes - owner->budget.allocated_at_resize;
    size_t room = size_excess(owner->conditions.target, owner->statistics.live_bytes);
    uint64_t guess_ns = owner->full_ns > 0 ? owner->full_ns : owner->conditions.committed / 2;
    if (!heap_has(owner, MDN_TRAIT_PASSIVE) && allocated > room / 2 && guess_ns <= budget_ns) {
        heap_collect(self, MDN_EFFORT_FULL, MDN_CAUSE_REQUEST, 0);
    }
}

bool mdn_store_idle(mdn_store *store, mdn_frame *roots, uint64_t budget_ns) {
    LOCKED_WITH_ROOTS(store, roots);
    buffer_count(self);
    if (!heap_is_paced(owner)) {
        heap_serve_requests(self);
        collect_if_it_fits(self, budget_ns);
        return false;
    }
    uint64_t start = mdn_gc_clock(store);
    bool has_work = true;
    for (uint64_t spent = 0; has_work && spent < budget_ns; spent = mdn_gc_clock(store) - start) {
        if (owner->requests & MDN_REQUEST_COLLECTION) {
            heap_collect(self, MDN_EFFORT_CHEAP, MDN_CAUSE_ALLOCATION, 0);
            has_work = !owner->conditions.corrupt;
        } else {
            has_work = run_step(self, budget_ns - spent);
        }
    }
    return has_work;
}

size_t heap_processors(heap *owner) {
    owner->processors = owner->processors > 0 ? owner->processors : system_usable_processors();
    return owner->processors;
}

size_t mdn_gc_workers(mdn_store *store) {
    /* Beyond this, memory bandwidth and not the processors limit tracing. */
    enum { DEFAULT_WORKERS_MAX = 8 };
    heap *owner = heap_of(store);
    if (owner->options.seed) {
        return 1;
    }
    return owner->options.gc_threads > 0 ? owner->options.gc_threads
                                         : size_min(heap_processors(owner), DEFAULT_WORKERS_MAX);
}
