/* Collecting cycles by trial deletion.
 *
 * Invariant: every cycle that nothing else in the heap refers to holds a suspect. The trial takes
 * away the counts that are due to the suspects and to all that they reach. An object that still has
 * a count is referred to from outside, so it and all that it reaches are acquitted, and get their
 * counts back. The rest is garbage. Objects that no suspect reaches are never touched. */
#include "gc/collectors/refcount.h"

/* An object that only a weak table holds has no count to show for it. */
static void uncount_weak(void *self, mdn_value *slot) {
    if (is_counted(*slot) && --count_of(*slot)->count == 0) {
        add_suspect(self, *slot);
    }
}

static void uncount_root(void *self, mdn_value *slot) {
    (void)self;
    if (is_counted(*slot)) {
        count_of(*slot)->count--;
    }
}

static inline mdn_value suspect_at(const refcount *gc, size_t position, size_t count) {
    list_prefetch(&gc->suspects, size_min(position + PREFETCH_DISTANCE, count - 1));
    return gc->suspects.items[position];
}

/* The list of suspects is the queue, and grows to all that they reach. */
static void put_on_trial(refcount *gc) {
    for (size_t position = 0; position < gc->suspects.count; position++) {
        mdn_value object = suspect_at(gc, position, gc->suspects.count);
        *mdn_header(object) |= ON_TRIAL;
        for (size_t slot = 0, count = mdn_slot_count(object); slot < count; slot++) {
            mdn_value child = mdn_slots(object)[slot];
            if (is_counted(child)) {
                count_of(child)->count--;
                add_suspect(gc, child);
            }
        }
    }
}

/* The list of zeros is empty during a trial, and serves as the stack of the acquitted. */
static inline void acquit(void *self, mdn_value *slot) {
    refcount *gc = self;
    if (*mdn_header(*slot) & ON_TRIAL) {
        *mdn_header(*slot) &= ~(uint64_t)ON_TRIAL;
        gc->zeros.items[gc->zeros.count++] = *slot;
    }
}

static inline void restore_count(void *self, mdn_value *slot) {
    if (is_counted(*slot)) {
        count_of(*slot)->count++;
        acquit(self, slot);
    }
}

static void restore_counts(void *self) {
    refcount *gc = self;
    while (gc->zeros.count > 0) {
        mdn_gc_visit_slots(gc->zeros.items[--gc->zeros.count], restore_count, gc);
    }
}

/* Nothing will tell when a root lets go, so what it holds stays in a list. */
static void hold(void *self, mdn_value *slot) {
    if (is_counted(*slot) && (*mdn_header(*slot) & IN_SUSPECTS)) {
        *mdn_header(*slot) |= HELD;
    } else if (is_counted(*slot) && count_of(*slot)->count == 0) {
        add_zero(self, *slot);
    }
}

static void free_the_convicted(refcount *gc) {
    size_t count = gc->suspects.count;
    gc->suspects.count = 0;
    for (size_t position = 0; position < count; position++) {
        mdn_value object = suspect_at(gc, position, count);
        uint64_t header = *mdn_header(object);
        *mdn_header(object) &= ~(uint64_t)(IN_SUSPECTS | HELD);
        if (header & ON_TRIAL) {
            free_object(gc, object);
        } else if (count_of(object)->count == 0) {
            add_zero(gc, object);
        } else if (header & HELD) {
            add_suspect(gc, object);
        }
    }
}

void refcount_collect_cycles(refcount *gc) {
    mdn_gc_phase(gc->store, MDN_PHASE_TRACE);
    mdn_gc_visit_weak(gc->store, uncount_weak, gc);
    put_on_trial(gc);
    for (size_t position = 0; position < gc->suspects.count; position++) {
        if (count_of(suspect_at(gc, position, gc->suspects.count))->count > 0) {
            acquit(gc, &gc->suspects.items[position]);
            restore_counts(gc);
        }
    }
    mdn_gc_visit_roots(gc->store, MDN_SCOPE_ALL, uncount_root, gc);
    mdn_gc_finish_tracing(gc->store, MDN_SCOPE_ALL,
                          &(mdn_tracer){gc, acquit, restore_counts, unless_on_trial});
    mdn_gc_phase(gc->store, MDN_PHASE_SWEEP);
    mdn_gc_visit_roots(gc->store, MDN_SCOPE_ALL, hold, gc);
    mdn_gc_visit_weak(gc->store, hold, gc);
    free_the_convicted(gc);
}
