/* The barrier of reference counting.
 *
 * A small object whose references keep being replaced is logged with a copy of its slots, and then
 * written with no barrier. Only the difference from the copy is counted, at the next collection or
 * when someone asks for a count. */
#include "gc/collectors/refcount.h"

static inline bool may_refer_to_others(mdn_value object) {
    size_t count = header_slots(*mdn_header(object));
    bool may = count > LOGGED_SLOTS_MAX || !has_bits(object, WATCHED);
    for (size_t slot = 0; !may && slot < count; slot++) {
        may = mdn_is_ref(slot_acquire(&mdn_slots(object)[slot]));
    }
    return may;
}

/* Initial fields refer only to older objects, so only a write can close a cycle; and only if a path
 * can lead from the value back to the object. */
static inline bool may_close_cycle(mdn_value object, mdn_value value) {
    return count_of(object)->count > 0 && (may_refer_to_others(value) || mdn_same(object, value));
}

MDN_INLINE void count_write(refcount *gc, mdn_value object, mdn_value old, mdn_value value) {
    if (is_counted(value)) {
        increment(gc, value);
        if (may_close_cycle(object, value)) {
            gc->may_have_cycles = true;
            add_suspect(gc, value);
        }
    }
    if (is_counted(old)) {
        decrement(gc, old);
    }
}

/* Returns whether the object is logged now. */
static bool note_overwrite(refcount *gc, mdn_value object) {
    size_t count = header_slots(*mdn_header(object));
    if (count > LOGGED_SLOTS_MAX || gc->now->threads > 1 ||
        gc->logged_count >= size_min(LOGGED_OBJECTS_MAX, gc->now->capacity)) {
        return false;
    }
    if (!has_bits(object, OVERWRITTEN)) {
        change_bits(object, 0, OVERWRITTEN);
        return false;
    }
    logged_object *entry = &gc->logged[gc->logged_count++];
    entry->object = object;
    memcpy(entry->counted, mdn_slots(object), count * sizeof(mdn_value));
    change_bits(object, WATCHED, 0);
    return true;
}

void refcount_write(void *self, mdn_value object, size_t slot, mdn_value value) {
    mdn_value old = slot_acquire(&mdn_slots(object)[slot]);
    if (!mdn_same(old, value) && !(mdn_is_ref(old) && note_overwrite(self, object))) {
        count_write(self, object, old, value);
    }
}

void refcount_count_logged(refcount *gc, bool is_alone) {
    for (logged_object *entry = gc->logged; entry < gc->logged + gc->logged_count; entry++) {
        for (size_t slot = 0; slot < mdn_slot_count(entry->object); slot++) {
            mdn_value value = slot_acquire(&mdn_slots(entry->object)[slot]);
            if (!mdn_same(value, entry->counted[slot])) {
                count_write(gc, entry->object, entry->counted[slot], value);
                entry->counted[slot] = value;
            }
        }
    }
    while (is_alone && gc->logged_count > 0) {
        change_bits(gc->logged[--gc->logged_count].object, OVERWRITTEN, WATCHED);
    }
}
