/* Freeing what neither a slot nor a root refers to.
 *
 * An object that roots refer to is held: it leaves its list, and joins the right one when the last
 * of them lets go. Sealed frames hold until they are unsealed, and other roots for one collection.
 */
#include "gc/collectors/refcount.h"

/* An object with more is fixed, and gives up its references over several releases. */
enum { SLOTS_AT_ONCE = MDN_SMALL_OBJECT_MAX / sizeof(mdn_value) };

static inline void hold(refcount *gc, mdn_value object) {
    if (has_bits(object, HELD)) {
        count_of(object)->holds++;
        return;
    }
    bool is_suspect = has_bits(object, IN_SUSPECTS);
    if (has_bits(object, IN_ZEROS | IN_SUSPECTS)) {
        list_remove(is_suspect ? &gc->suspects : &gc->zeros, object);
    }
    change_bits(object, IN_ZEROS | IN_SUSPECTS, is_suspect ? HELD | DOUBTED : HELD);
    count_of(object)->holds = 1;
}

static inline void let_go(refcount *gc, mdn_value object) {
    if (--count_of(object)->holds > 0) {
        return;
    }
    change_bits(object, HELD, 0);
    if (has_bits(object, DOUBTED)) {
        add_suspect(gc, object);
    } else if (count_of(object)->count == 0) {
        add_zero(gc, object);
    }
}

void refcount_hold(void *self, mdn_value object, bool held) {
    if (mdn_is_static(object)) {
        return;
    }
    if (held) {
        hold(self, object);
    } else {
        let_go(self, object);
    }
}

static void hold_slot(void *self, mdn_value *slot) {
    if (is_counted(*slot)) {
        hold(self, *slot);
    }
}

static void hold_weak_slot(void *self, mdn_value *slot) {
    ((refcount *)self)->weak_count++;
    hold_slot(self, slot);
}

static void let_go_of_slot(void *self, mdn_value *slot) {
    if (is_counted(*slot)) {
        let_go(self, *slot);
    }
}

void refcount_hold_roots(refcount *gc, bool held) {
    mdn_gc_visit_roots(gc->store, MDN_SCOPE_UNHELD, held ? hold_slot : let_go_of_slot, gc);
}

void refcount_hold_weak(refcount *gc, bool held) {
    gc->weak_count = held ? 0 : gc->weak_count;
    mdn_gc_visit_weak(gc->store, held ? hold_weak_slot : let_go_of_slot, gc);
}

MDN_INLINE void decrement_slots(refcount *gc, mdn_value object, size_t from, size_t to) {
    for (size_t slot = from; slot < to; slot++) {
        if (is_counted(mdn_slots(object)[slot])) {
            decrement(gc, mdn_slots(object)[slot]);
        }
    }
}

/* Its identity must go at once, and the Store would free with it an object that it saw as fixed. */
static void begin_dying(refcount *gc, mdn_value object) {
    change_bits(object, MDN_HEADER_FIXED, 0);
    mdn_gc_forget(gc->store, object);
    change_bits(object, 0, MDN_HEADER_FIXED);
    gc->dying = object;
    gc->dying_slots = mdn_slot_count(object);
}

/* Returns the words done. */
static size_t go_on_dying(refcount *gc) {
    size_t count = size_min(gc->dying_slots, SLOTS_AT_ONCE);
    gc->dying_slots -= count;
    decrement_slots(gc, gc->dying, gc->dying_slots, gc->dying_slots + count);
    if (gc->dying_slots == 0) {
        free_object(gc, gc->dying);
    }
    return count;
}

/* The list is its own stack, so a long chain needs no recursion. */
bool refcount_release(refcount *gc, size_t words) {
    mdn_gc_phase(gc->store, MDN_PHASE_SWEEP);
    for (size_t done = 0; done < words; done++) {
        if (MDN_UNLIKELY(gc->zeros.count == 0)) {
            if (gc->dying_slots == 0) {
                return true;
            }
            done += go_on_dying(gc);
            continue;
        }
        mdn_value object = gc->zeros.items[--gc->zeros.count];
        list_prefetch(&gc->zeros, size_excess(gc->zeros.count, PREFETCH_DISTANCE));
        size_t slots = header_slots(*mdn_header(object));
        if (count_of(object)->count > 0) {
            change_bits(object, IN_ZEROS, 0);
        } else if (slots == 2) {
            decrement_slots(gc, object, 0, 1);
            decrement_slots(gc, object, 1, 2);
            free_object(gc, object);
            done += slots;
        } else if (MDN_LIKELY(slots <= SLOTS_AT_ONCE)) {
            decrement_slots(gc, object, 0, slots);
            free_object(gc, object);
            done += slots;
        } else if (gc->dying_slots == 0) {
            begin_dying(gc, object);
        } else {
            gc->zeros.count++; /* it waits for its turn */
            done += go_on_dying(gc);
        }
    }
    return gc->zeros.count == 0 && gc->dying_slots == 0;
}
