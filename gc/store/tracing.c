/* The end of a trace in one piece: outside objects, then everything weak. Collectors know nothing
 * of ephemerons, finalizers and identities: they only say which objects survived, and where. */
#include "gc/store/heap.h"

bool mdn_gc_mark_outside(mdn_store *store, mdn_value object) {
    heap *owner = heap_of(store);
    if (mdn_is_static(object) || !fixed_mark(heap_space_of(owner, object), object)) {
        return false;
    }
    if (owner->conditions.settling) {
        mdn_gc_reached(store, object);
    }
    return mdn_slot_count(object) > 0;
}

void mdn_gc_reach_outside(mdn_store *store, mdn_value object) {
    if (mdn_gc_mark_outside(store, object)) {
        fixed_enqueue(&heap_of(store)->fixed, object);
    }
}

static void visit_whole(void *context, mdn_value *slot) {
    const mdn_tracer *inner = ((whole_tracer *)context)->inner;
    inner->visit(inner->context, slot);
}

static void drain_whole(void *context) {
    const whole_tracer *whole = context;
    const mdn_tracer *inner = whole->inner;
    inner->drain(inner->context);
    while (whole->scope == MDN_SCOPE_ALL && whole->owner->fixed.queue) {
        mdn_gc_visit_slots(fixed_dequeue(&whole->owner->fixed), inner->visit, inner->context);
        inner->drain(inner->context);
    }
}

static mdn_value survivor_whole(void *context, mdn_value object) {
    const whole_tracer *whole = context;
    if (mdn_gc_is_outside(object)) {
        if (whole->scope == MDN_SCOPE_RECENT || mdn_is_static(object)) {
            return object;
        }
        if (!heap_has(whole->owner, MDN_TRAIT_FREES_OUTSIDE)) {
            return fixed_prefix_of(object)->marked ? object : MDN_NONE;
        }
    }
    return whole->inner->survivor(whole->inner->context, object);
}

mdn_tracer tracing_extend(whole_tracer *whole) {
    return (mdn_tracer){whole, visit_whole, drain_whole, survivor_whole};
}

size_t tracing_progress(heap *owner) {
    if (!owner->collector.traced_bytes) {
        return owner->finalizers.revived_bytes;
    }
    return owner->collector.traced_bytes(owner->self) + owner->fixed.marked_bytes -
           owner->snapshot.born_bytes;
}

bool tracing_judge(void *tracer, table_entry *entry) {
    return weak_survives(tracer, &entry->object);
}

void tracing_begin_sweep(heap *owner) {
    if (!heap_has(owner, MDN_TRAIT_FREES_OUTSIDE)) {
        fixed_begin_sweep(&owner->fixed);
        fixed_begin_sweep(&owner->unmeasured);
        owner->conditions.dead_bytes = owner->fixed.dead_bytes;
    }
}

void mdn_gc_finish_tracing(mdn_store *store, mdn_scope scope, const mdn_tracer *tracer) {
    heap *owner = heap_of(store);
    mdn_tracer whole = tracing_extend(&(whole_tracer){owner, tracer, scope});
    mdn_gc_phase(store, MDN_PHASE_TRACE);
    drain_whole(whole.context);

    mdn_gc_phase(store, MDN_PHASE_WEAK);
    ephemerons_trace(&owner->ephemerons, scope, &whole);
    table_sweep(&owner->externals, scope, outside_judge, &(outside_sweep){owner, &whole});
    size_t before_revival = scope == MDN_SCOPE_ALL ? tracing_progress(owner) : 0;
    if (finalizers_sweep(&owner->finalizers, scope, &whole)) {
        drain_whole(whole.context);
        ephemerons_trace(&owner->ephemerons, scope, &whole);
    }
    table_sweep(&owner->ephemerons, scope, ephemeron_judge, &whole);
    table_sweep(&owner->identities, scope, tracing_judge, &whole);

    mdn_gc_phase(store, MDN_PHASE_SWEEP);
    if (scope == MDN_SCOPE_ALL) {
        owner->budget.born_bytes = owner->budget.outside_unproven = 0;
        owner->budget.revived_bytes = tracing_progress(owner) - before_revival;
        tracing_begin_sweep(owner);
        roots_finish_sweeping(owner);
    }
    outside_reckon(owner);
}

void mdn_gc_visit_weak(mdn_store *store, mdn_slot_visitor *visit, void *context) {
    ephemerons_visit(&heap_of(store)->ephemerons, visit, context);
    table_visit(&heap_of(store)->finalizers.watching, visit, context);
}

void tracing_visit_weak(heap *owner, mdn_slot_visitor *visit, void *context) {
    mdn_gc_visit_weak(heap_store(owner), visit, context);
    table_visit(&owner->identities, visit, context);
    table_visit(&owner->externals, visit, context);
}

void mdn_gc_visit_outside(mdn_store *store, mdn_slot_visitor *visit, void *context) {
    heap *owner = heap_of(store);
    fixed_visit_slots(&owner->fixed, visit, context);
    fixed_visit_slots(&owner->unmeasured, visit, context);
    tracing_visit_weak(owner, visit, context);
}

void mdn_gc_forget(mdn_store *store, mdn_value object) {
    heap *owner = heap_of(store);
    numbered_entry *identity = table_find(&owner->identities, object, NULL);
    if (identity) {
        table_remove(&owner->identities, &identity->entry);
    }
    numbered_entry *tied = table_find(&owner->externals, object, NULL);
    if (tied) {
        owner->statistics.external_bytes -= tied->number;
        table_remove(&owner->externals, &tied->entry);
    }
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        fixed_free(heap_space_of(owner, object), object);
    }
}
