/* The end of a trace: outside objects, then everything weak. */
#include "gc/store/weak.h"

#include "gc/store/heap.h"

void weak_settle(heap *owner, mdn_scope scope, const mdn_tracer *tracer) {
    mdn_gc_phase(&owner->store, MDN_PHASE_WEAK);
    ephemerons_trace(&owner->ephemerons, scope, tracer);
    if (finalizers_sweep(&owner->finalizers, scope, tracer)) {
        tracer->drain(tracer->context);
        ephemerons_trace(&owner->ephemerons, scope, tracer);
    }
    ephemerons_sweep(&owner->ephemerons, scope, tracer);
    identities_sweep(&owner->identities, scope, tracer);
}

void weak_visit_revivable(heap *owner, mdn_slot_visitor *visit, void *context) {
    ephemerons_visit(&owner->ephemerons, visit, context);
    for (size_t index = 0; index < owner->finalizers.watched.count; index++) {
        visit(context, &owner->finalizers.watched.items[index].object);
    }
}

void weak_visit(heap *owner, mdn_slot_visitor *visit, void *context) {
    weak_visit_revivable(owner, visit, context);
    identities_visit(&owner->identities, visit, context);
}

void weak_reveal(heap *owner, mdn_value value) {
    if (owner->collector.reveal && mdn_is_ref(value)) {
        owner->collector.reveal(owner->self, value);
    }
}

void mdn_gc_reach_outside(mdn_store *store, mdn_value object) {
    fixed_space *fixed = &heap_of(store)->fixed;
    if (!mdn_is_static(object) && fixed_mark(fixed, object)) {
        fixed_enqueue(fixed, object);
    }
}

/* A collector's tracer, extended to the fixed objects. */
typedef struct whole_tracer {
    const mdn_tracer *inner;
    fixed_space *fixed;
    mdn_scope scope;
} whole_tracer;

static void visit_whole(void *context, mdn_value *slot) {
    const mdn_tracer *inner = ((whole_tracer *)context)->inner;
    inner->visit(inner->context, slot);
}

static void drain_whole(void *context) {
    whole_tracer *whole = context;
    const mdn_tracer *inner = whole->inner;
    inner->drain(inner->context);
    while (whole->scope == MDN_SCOPE_ALL && whole->fixed->queue) {
        mdn_gc_visit_slots(fixed_dequeue(whole->fixed), inner->visit, inner->context);
        inner->drain(inner->context);
    }
}

static mdn_value survivor_whole(void *context, mdn_value object) {
    whole_tracer *whole = context;
    if (!mdn_gc_is_outside(object)) {
        return whole->inner->survivor(whole->inner->context, object);
    }
    return whole->scope == MDN_SCOPE_RECENT || fixed_prefix_of(object)->marked ? object : MDN_NONE;
}

void mdn_gc_finish_tracing(mdn_store *store, mdn_scope scope, const mdn_tracer *tracer) {
    heap *owner = heap_of(store);
    whole_tracer whole = {tracer, &owner->fixed, scope};
    mdn_gc_phase(store, MDN_PHASE_TRACE);
    drain_whole(&whole);
    weak_settle(owner, scope, &(mdn_tracer){&whole, visit_whole, drain_whole, survivor_whole});
    mdn_gc_phase(store, MDN_PHASE_SWEEP);
    if (scope == MDN_SCOPE_ALL) {
        fixed_begin_sweep(&owner->fixed);
        fixed_sweep(&owner->fixed, owner->works_in_slices ? 0 : SIZE_MAX);
    }
}

void mdn_gc_visit_outside(mdn_store *store, mdn_slot_visitor *visit, void *context) {
    fixed_visit_slots(&heap_of(store)->fixed, visit, context);
    weak_visit(heap_of(store), visit, context);
}
