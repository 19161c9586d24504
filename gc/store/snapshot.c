/* The Store's share of a trace in steps: what tracing.c does at once, in stages that the program
 * may run between.
 *
 * Until SNAPSHOT_BREAKING, a weak read keeps alive what it returns, and the ephemerons that wait
 * for that are looked at again. From then on the marks are final, and a weak read consults them.
 * Each stage starts with everything traced, so an object that is not marked then cannot be reached.
 */
#include "gc/store/heap.h"

void mdn_gc_begin_snapshot(mdn_store *store, const mdn_tracer *tracer) {
    heap *owner = heap_of(store);
    heap_snapshot *snapshot = &owner->snapshot;
    if (!owner->collecting) {
        EVENTS_NOTIFY(owner, prepare_roots)
    }
    mdn_gc_phase(store, MDN_PHASE_ROOTS);
    snapshot->collectors = *tracer;
    snapshot->extension = (whole_tracer){owner, &snapshot->collectors, MDN_SCOPE_ALL};
    snapshot->whole = tracing_extend(&snapshot->extension);
    roots_begin_snapshot(owner);
    owner->finalizers.condemned = 0;
    owner->budget.committed_at_snapshot = owner->conditions.committed;
    snapshot->stage = SNAPSHOT_ROOTS;
    barrier_publish(owner);
}

void mdn_gc_reached(mdn_store *store, mdn_value object) {
    ephemerons_wake(&heap_of(store)->snapshot.search, object);
}

/* Returns whether the stage is over. */
static bool advance_stage(heap *owner, ptrdiff_t *steps) {
    heap_snapshot *snapshot = &owner->snapshot;
    mdn_tracer *whole = &snapshot->whole;
    switch (snapshot->stage) {
    case SNAPSHOT_ROOTS:
        return roots_visit_some(owner, steps);
    case SNAPSHOT_EXTERNALS:
        return table_sweep_some(&owner->externals, steps, outside_judge,
                                &(outside_sweep){owner, whole});
    case SNAPSHOT_CONDEMNING:
        snapshot->traced_before_revival = tracing_progress(owner);
        return finalizers_condemn_some(&owner->finalizers, steps, whole);
    case SNAPSHOT_REVIVING:
        return finalizers_revive_some(&owner->finalizers, steps, whole);
    case SNAPSHOT_REVIVED:
        snapshot->revived_bytes = tracing_progress(owner) - snapshot->traced_before_revival;
        return true;
    case SNAPSHOT_BREAKING:
        return table_sweep_some(&owner->ephemerons, steps, ephemeron_judge, whole);
    case SNAPSHOT_IDENTITIES:
        return table_sweep_some(&owner->identities, steps, tracing_judge, whole);
    default:
        return false;
    }
}

bool mdn_gc_advance_snapshot(mdn_store *store, ptrdiff_t *steps) {
    heap *owner = heap_of(store);
    heap_snapshot *snapshot = &owner->snapshot;
    if (!heap_has(owner, MDN_TRAIT_GENERATIONAL)) {
        roots_settle_tables(owner);
    }
    mdn_gc_phase(store, snapshot->stage == SNAPSHOT_ROOTS ? MDN_PHASE_ROOTS : MDN_PHASE_WEAK);
    *steps = *steps > 0 ? *steps : 1;
    bool searches = snapshot->stage > SNAPSHOT_ROOTS && snapshot->stage < SNAPSHOT_BREAKING;
    if ((searches && !ephemerons_search(&snapshot->search, steps)) ||
        !advance_stage(owner, steps)) {
        return snapshot->stage == SNAPSHOT_DONE;
    }
    if (snapshot->stage++ == SNAPSHOT_ROOTS) {
        snapshot->search =
            ephemerons_begin_search(&owner->ephemerons, MDN_SCOPE_ALL, &snapshot->whole);
        owner->conditions.settling = true;
        barrier_publish(owner);
    }
    return snapshot->stage == SNAPSHOT_DONE;
}

void mdn_gc_end_snapshot(mdn_store *store) {
    heap *owner = heap_of(store);
    if (owner->snapshot.stage == SNAPSHOT_DONE) {
        owner->budget.revived_bytes = owner->snapshot.revived_bytes;
        tracing_begin_sweep(owner);
    } else {
        fixed_unmark_all(&owner->fixed);
        fixed_unmark_all(&owner->unmeasured);
    }
    roots_end_snapshot(owner);
    owner->snapshot.stage = SNAPSHOT_NONE;
    owner->conditions.settling = false;
    owner->budget.born_bytes = owner->snapshot.born_bytes;
    owner->budget.outside_unproven = owner->snapshot.outside_added;
    owner->snapshot.born_bytes = owner->snapshot.outside_added = 0;
    barrier_publish(owner);
}

bool snapshot_lets_out(heap *owner, mdn_value value) {
    if (owner->snapshot.stage >= SNAPSHOT_BREAKING) {
        return weak_survives(&owner->snapshot.whole, &value);
    }
    visit_value(&value, roots_reveal, owner);
    return true;
}
