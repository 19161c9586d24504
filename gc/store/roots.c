/* Frames, handles and parked chains, and visiting every kind of precise root.
 *
 * A thread's watermark is a sealed frame whose unsealing the Store must see. With generations, it
 * and the sealed frames below it were scanned by the last collection. Without, it is the newest
 * frame that a snapshot has yet to scan; with both, that frame lies at or below it. For a
 * collector that has `hold`, it is the newest frame that it holds. */
#include "gc/store/errors.h"
#include "gc/store/heap.h"

mdn_handle *mdn_handle_create(mdn_store *store, mdn_value value) {
    LOCKED(store);
    mdn_handle *handle = handles_take(&owner->handles);
    if (!handle) {
        error_no_memory(&self->error, "a handle");
        return NULL;
    }
    handle->value = value;
    return handle;
}

void mdn_handle_destroy(mdn_store *store, mdn_handle *handle) {
    if (handle) {
        LOCKED(store);
        handles_give_back(&owner->handles, handle);
    }
}

void roots_reveal(void *owner, mdn_value *slot) {
    const heap *whole = owner;
    if (whole->collector.reveal) {
        whole->collector.reveal(whole->self, *slot);
    }
}

static mdn_frame *first_sealed(mdn_frame *frame) {
    while (frame && !frame->seal) {
        frame = frame->parent;
    }
    return frame;
}

/* Visits a chain, leaving out the sealed frames from `skip_from` down; without a visitor it only
 * counts. Returns the places looked at, and stops once they exceed `most`. */
MDN_INLINE size_t visit_frames(mdn_frame *frame, const mdn_frame *skip_from, size_t most,
                               mdn_slot_visitor *visit, void *context) {
    size_t work = 0;
    for (bool skipping = false; frame && work <= most;) {
        skipping |= frame == skip_from;
        if (skipping && frame->seal) {
            frame = (mdn_frame *)(frame->seal - 1);
        } else {
            work +=
                visit ? visit_values(frame->slots, frame->count, visit, context) : frame->count + 1;
            frame = frame->parent;
        }
    }
    return work;
}

static size_t visit_chain(mdn_frame *chain, const mdn_frame *skip_from, mdn_slot_visitor *visit,
                          void *context) {
    return visit ? visit_frames(chain, skip_from, SIZE_MAX, visit, context) : 0;
}

static size_t visit_thread(mutator *thread, const mdn_frame *skip_from, mdn_slot_visitor *visit,
                           void *context) {
    size_t work = visit_chain(thread->roots, skip_from, visit, context);
    allocation *pending = thread->pending;
    if (pending && mdn_is_ref(pending->object)) {
        visit(context, &pending->object);
    } else if (pending && pending->fields) {
        work += visit_values(pending->fields, pending->shape.slots, visit, context);
    } else if (pending) {
        visit_value(&pending->fill, visit, context);
    }
    return work;
}

void roots_finish_sweeping(heap *owner) {
    fixed_sweep(&owner->fixed, SIZE_MAX);
    fixed_sweep(&owner->unmeasured, SIZE_MAX);
    owner->conditions.dead_bytes = 0;
}

void mdn_gc_visit_roots(mdn_store *store, mdn_scope scope, mdn_slot_visitor *visit, void *context) {
    heap *owner = heap_of(store);
    mdn_phase phase = owner->events.phase;
    mdn_gc_phase(store, MDN_PHASE_ROOTS);
    bool all_frames = scope == MDN_SCOPE_ALL;
    scope = scope == MDN_SCOPE_UNHELD ? MDN_SCOPE_ALL : scope;
    bool all = scope == MDN_SCOPE_ALL;
    if (all) {
        roots_finish_sweeping(owner);
    }
    size_t work = 0;
    FOR_EACH_MUTATOR(each, owner) {
        work += visit_thread(each, all_frames ? NULL : each->store.watermark, visit, context);
    }
    owner->frame_work = all ? work : owner->frame_work + work;
    const parked_set *parked = &owner->parked;
    for (size_t index = all ? 0 : parked->settled; index < parked->chains.count; index++) {
        work += visit_chain(parked->chains.items[index]->chain, NULL, visit, context);
    }
    work += handles_visit(&owner->handles, scope, visit, context);
    work += statics_visit(&owner->statics, scope, visit, context);
    work += finalizers_visit_roots(&owner->finalizers, scope, visit, context);
    owner->conditions.root_count = work;
    mdn_gc_phase(store, phase == MDN_PHASE_OTHER ? MDN_PHASE_TRACE : phase);
}

static size_t count_recent_entries(const object_table *table) {
    return table->entries.count - table->settled;
}

size_t mdn_gc_count_recent(mdn_store *store, size_t most) {
    enum { WEIGHT_OF_ENTRY = 3 };
    heap *owner = heap_of(store);
    const finalizer_table *finalizers = &owner->finalizers;
    size_t entries =
        count_recent_entries(&owner->ephemerons) + count_recent_entries(&finalizers->watching) +
        count_recent_entries(&owner->identities) + count_recent_entries(&owner->externals);
    size_t work = WEIGHT_OF_ENTRY * entries + statics_count_recent(&owner->statics) +
                  handles_count_recent(&owner->handles) + finalizers_end(finalizers) -
                  size_max(finalizers->settled, finalizers->next);
    FOR_EACH_MUTATOR(each, owner) {
        work += visit_frames(each->roots, each->store.watermark, most, NULL, NULL);
    }
    const parked_set *parked = &owner->parked;
    for (size_t index = parked->settled; index < parked->chains.count && work <= most; index++) {
        work += visit_frames(parked->chains.items[index]->chain, NULL, most, NULL, NULL);
    }
    return work;
}

void roots_settle_tables(heap *owner) {
    object_table *tables[] = {&owner->ephemerons, &owner->finalizers.watching, &owner->identities,
                              &owner->externals};
    for (size_t index = 0; index < sizeof tables / sizeof(void *); index++) {
        if (owner->snapshot.stage == SNAPSHOT_NONE) {
            table_compact(tables[index]);
        }
        tables[index]->settled = tables[index]->entries.count;
    }
    owner->finalizers.settled = finalizers_end(&owner->finalizers);
}

/* Sealed frames are not counted again, so all that were ever visited are taken to be there still.
 */
static size_t guess_root_count(heap *owner) {
    bool has_sealed = false;
    FOR_EACH_MUTATOR(each, owner) {
        has_sealed |= each->store.watermark != NULL;
    }
    owner->frame_work = has_sealed ? owner->frame_work : 0;
    return owner->frame_work + owner->handles.bytes / 16 + owner->statics.holders.count +
           owner->parked.chains.count + owner->ephemerons.entries.count +
           owner->finalizers.watching.entries.count + owner->finalizers.queue.count +
           owner->identities.entries.count + owner->externals.entries.count;
}

void roots_settle(heap *owner) {
    statics_settle(&owner->statics);
    roots_settle_tables(owner);
    owner->parked.settled = owner->parked.chains.count;
    if (heap_has(owner, MDN_TRAIT_GENERATIONAL)) {
        handles_settle(&owner->handles, roots_reveal, owner);
        FOR_EACH_MUTATOR(each, owner) {
            mdn_frame *sealed = first_sealed(each->roots);
            each->store.watermark = sealed ? sealed : each->unscanned;
        }
    }
    owner->conditions.all_root_count = guess_root_count(owner);
}

void roots_begin_snapshot(heap *owner) {
    const mdn_tracer *tracer = &owner->snapshot.collectors;
    roots_finish_sweeping(owner);
    handles_begin_snapshot(&owner->handles);
    roots_settle(owner);
    owner->parked.unscanned = owner->parked.chains.count;
    owner->statics.unscanned = owner->statics.holders.count;
    owner->statics.slots_scanned = 0;
    owner->finalizers.watching_seen = owner->finalizers.queue_seen = 0;
    owner->snapshot.root_count = 0;
    mdn_gc_visit_ambiguous(heap_store(owner), MDN_SCOPE_ALL, tracer->visit, tracer->context);
    FOR_EACH_MUTATOR(each, owner) {
        each->store.watermark = each->unscanned = first_sealed(each->roots);
        owner->snapshot.root_count +=
            visit_thread(each, each->unscanned, tracer->visit, tracer->context);
    }
}

static size_t scan_sealed_frame(mutator *thread, mdn_slot_visitor *visit, void *context) {
    mdn_frame *frame = thread->unscanned;
    thread->unscanned = first_sealed(frame->parent);
    if (!heap_has(thread->heap, MDN_TRAIT_GENERATIONAL)) {
        thread->store.watermark = thread->unscanned;
    }
    return 1 + visit_values(frame->slots, frame->count, visit, context);
}

/* Returns the work done on the first kind of root that has any left. */
static size_t visit_some(heap *owner, size_t most, mdn_slot_visitor *visit, void *context) {
    size_t work = 0;
    FOR_EACH_MUTATOR(each, owner) {
        while (each->unscanned && work < most) {
            work += scan_sealed_frame(each, visit, context);
        }
    }
    for (parked_set *parked = &owner->parked; parked->unscanned > 0 && work < most;) {
        work +=
            1 + visit_chain(parked->chains.items[--parked->unscanned]->chain, NULL, visit, context);
    }
    while (owner->statics.unscanned > 0 && work < most) {
        work += statics_visit_some(&owner->statics, most - work, visit, context);
    }
    return work > 0 ? work : handles_visit_some(&owner->handles, visit, context);
}

bool roots_visit_some(heap *owner, ptrdiff_t *steps) {
    /* The collector traces between two calls, and its stack need not hold more than these. */
    enum { ROOTS_AT_ONCE = 2048 };
    const mdn_tracer *tracer = &owner->snapshot.collectors;
    size_t most = size_clamp((size_t)*steps, 1, ROOTS_AT_ONCE);
    size_t work = visit_some(owner, most, tracer->visit, tracer->context);
    work = work > 0 ? work : finalizers_visit_some(&owner->finalizers, most, tracer);
    owner->snapshot.root_count += work;
    *steps -= (ptrdiff_t)work;
    return work == 0;
}

void roots_end_snapshot(heap *owner) {
    FOR_EACH_MUTATOR(each, owner) {
        each->unscanned = NULL;
        if (!heap_has(owner, MDN_TRAIT_GENERATIONAL)) {
            each->store.watermark = NULL;
        }
    }
    owner->parked.unscanned = owner->statics.unscanned = 0;
    owner->handles.unscanned = NULL;
    owner->conditions.root_count = owner->snapshot.root_count;
}

/* Others change `unscanned` only while this thread is stopped, so it can be read without the lock.
 */
void mdn_frame_unseal_slow(mdn_store *store, mdn_frame *frame) {
    if (heap_of(store)->collector.hold) {
        LOCKED(store);
        held_frames_drop_batch(self);
        return;
    }
    if (frame == mutator_of(store)->unscanned) {
        LOCKED(store);
        scan_sealed_frame(self, roots_reveal, owner);
    }
    store->watermark = first_sealed(frame->parent);
}

mdn_parked *mdn_frames_park(mdn_store *store, mdn_frame *chain) {
    LOCKED(store);
    mdn_parked *parked = parked_add(&owner->parked, chain);
    if (!parked) {
        error_no_memory(&self->error, "a parked chain");
    } else if (store->watermark && first_sealed(chain)) {
        /* The watermark may lie in this chain, so the thread gives it up. */
        while (self->unscanned) {
            scan_sealed_frame(self, roots_reveal, owner);
        }
        held_frames_drop_all(self);
    }
    return parked;
}

void mdn_frames_resume(mdn_store *store, mdn_parked *parked) {
    LOCKED(store);
    if (parked->position < owner->parked.unscanned) {
        visit_chain(parked->chain, NULL, roots_reveal, owner);
    }
    parked_remove(&owner->parked, parked);
}
