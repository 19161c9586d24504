/* Collecting cycles by trial deletion.
 *
 * Invariant: every cycle that nothing else in the heap refers to holds a suspect, or an object that
 * is doubted. A trial takes away the counts that are due to suspects and to what they reach. An
 * object that still has a count is referred to from outside, so it and all that it reaches are
 * acquitted, and get their counts back. The rest is garbage.
 *
 * A trial may stop anywhere, if what it stops at stays under suspicion. It always stops at held
 * objects, which are alive. A trial of the new suspects also stops at the old ones, and when its
 * time is up: it finds the cycles that die young while they are still in the cache. */
#include "gc/collectors/refcount.h"

typedef struct trial {
    refcount *gc;
    size_t end;   /* the suspects from the first new one up to here are on trial */
    size_t floor; /* above it, the list of zeros serves as the stack of the acquitted */
} trial;

static inline mdn_value suspect_at(const refcount *gc, size_t position) {
    list_prefetch(&gc->suspects, position + PREFETCH_DISTANCE);
    return gc->suspects.items[position];
}

/* The list of suspects is the queue, and grows to all that they reach. */
static trial put_on_trial(refcount *gc, size_t words) {
    size_t position = gc->suspects.old_count;
    for (; position < gc->suspects.count; position++) {
        mdn_value object = suspect_at(gc, position);
        size_t count = mdn_slot_count(object);
        if (count >= words) {
            break;
        }
        words -= count + 1;
        change_bits(object, 0, ON_TRIAL);
        for (size_t slot = 0; slot < count; slot++) {
            mdn_value child = mdn_slots(object)[slot];
            if (is_counted(child)) {
                count_of(child)->count--;
                add_suspect(gc, child);
            }
        }
    }
    return (trial){gc, position, gc->zeros.count};
}

static inline void acquit(void *context, mdn_value *slot) {
    refcount *gc = ((trial *)context)->gc;
    if (has_bits(*slot, ON_TRIAL)) {
        change_bits(*slot, ON_TRIAL, 0);
        gc->zeros.items[gc->zeros.count++] = *slot;
    }
}

static inline void restore_count(void *context, mdn_value *slot) {
    if (is_counted(*slot)) {
        count_of(*slot)->count++;
        acquit(context, slot);
    }
}

static void restore_counts(void *context) {
    const trial *self = context;
    refcount *gc = self->gc;
    while (gc->zeros.count > self->floor) {
        mdn_value object = gc->zeros.items[--gc->zeros.count];
        if (!mdn_is_unmeasured(object)) {
            gc->acquitted_bytes += mdn_object_size(object) + CELL_EXTRA_BYTES;
        }
        mdn_gc_visit_slots(object, restore_count, context);
    }
}

static trial try_suspects(refcount *gc, size_t words) {
    mdn_gc_phase(gc->store, MDN_PHASE_TRACE);
    gc->acquitted_bytes = 0;
    trial self = put_on_trial(gc, words);
    for (size_t position = gc->suspects.old_count; position < self.end; position++) {
        mdn_value object = suspect_at(gc, position);
        if (count_of(object)->count > 0 && has_bits(object, ON_TRIAL)) {
            acquit(&self, &object);
            restore_counts(&self);
        }
    }
    return self;
}

/* Frees the convicted. The suspects that remain are all old afterwards. */
static void pass_sentence(const trial *self) {
    refcount *gc = self->gc;
    mdn_gc_phase(gc->store, MDN_PHASE_SWEEP);
    size_t count = gc->suspects.count;
    gc->suspects.count = gc->suspects.old_count;
    for (size_t position = gc->suspects.old_count; position < count; position++) {
        mdn_value object = suspect_at(gc, position);
        if (has_bits(object, ON_TRIAL)) {
            free_object(gc, object);
            continue;
        }
        bool stays = position >= self->end || has_bits(object, DOUBTED);
        change_bits(object, IN_SUSPECTS | DOUBTED, 0);
        if (count_of(object)->count == 0) {
            add_zero(gc, object);
        } else if (stays) {
            add_suspect(gc, object);
        }
    }
    gc->suspects.old_count = gc->suspects.count;
}

size_t refcount_try_new_suspects(refcount *gc, size_t words) {
    size_t before = gc->cell_object_bytes;
    trial self = try_suspects(gc, words);
    pass_sentence(&self);
    return before - gc->cell_object_bytes;
}

static mdn_value unless_on_trial(void *context, mdn_value object) {
    (void)context;
    return has_bits(object, ON_TRIAL) ? MDN_NONE : object;
}

/* What was acquitted for a weak table or a finalizer has no count to show for it. */
static void doubt(void *context, mdn_value *slot) {
    (void)context;
    if (mdn_is_ref(*slot) && has_bits(*slot, IN_SUSPECTS)) {
        change_bits(*slot, 0, DOUBTED);
    }
}

void refcount_try_all_suspects(refcount *gc) {
    refcount_hold_weak(gc, false);
    while (gc->zeros.count > 0) {
        add_suspect(gc, gc->zeros.items[gc->zeros.count - 1]);
    }
    gc->suspects.old_count = 0;
    trial self = try_suspects(gc, SIZE_MAX);
    refcount_hold_roots(gc, false); /* before the finalizers' queue changes them */
    self.floor = gc->zeros.count;
    size_t strongly_acquitted = gc->acquitted_bytes;
    mdn_gc_finish_tracing(gc->store, MDN_SCOPE_ALL,
                          &(mdn_tracer){&self, acquit, restore_counts, unless_on_trial});
    gc->revived_bytes = gc->acquitted_bytes - strongly_acquitted;
    if (gc->weak_count > 0) {
        mdn_gc_visit_roots(gc->store, MDN_SCOPE_UNHELD, doubt, NULL);
        mdn_gc_visit_weak(gc->store, doubt, NULL);
    }
    pass_sentence(&self);
}
