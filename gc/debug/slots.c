/* The checked versions of the calls that read and write objects. */
#include "gc/debug/checker.h"

static void check_slot(const checked_record *record, size_t slot) {
    if (slot >= record->shape.slots) {
        checked_report_misuse(record->owner, "slot %zu of an object of type %u, which has only %zu",
                              slot, record->shape.type, record->shape.slots);
    }
    checked_compare_slot(record, slot);
}

/* For the calls that get no store. Needs the lock. */
static void use(mdn_value object, bool is_raw, const char *function, const void *caller) {
    const checked_record *record = checked_record_of(object);
    checked_thread *thread = checked_current(record->owner);
    thread->function = function;
    thread->caller = caller;
    if (!(is_raw && record->is_pinned)) {
        checked_require_running(thread);
    }
    checked_inward(record->owner, object);
}

static mdn_store *store_of(mdn_value object) {
    return checked_record_of(object)->owner->store;
}

static mdn_value look_up(mdn_value value, const char *function, const void *caller) {
    if (!checked_has_record(value)) {
        return value;
    }
    CHECKED_LOCK(store_of(value));
    use(value, true, function, caller);
    return checked_record_of(value)->object;
}

uint64_t *mdn_checked_header(mdn_value object) {
    return mdn_header(look_up(object, "mdn_type, mdn_bytes or the like", CHECKED_CALLER));
}

bool mdn_checked_same(mdn_value left, mdn_value right) {
    return mdn_same(look_up(left, "mdn_same", CHECKED_CALLER),
                    look_up(right, "mdn_same", CHECKED_CALLER));
}

const mdn_value *mdn_checked_slots(mdn_value object) {
    if (!checked_has_record(object)) {
        return mdn_slots(object);
    }
    CHECKED_LOCK(store_of(object));
    use(object, false, "mdn_slots", CHECKED_CALLER);
    return checked_record_of(object)->mirror;
}

mdn_value mdn_checked_apply(mdn_value object, size_t slot) {
    if (!checked_has_record(object)) {
        return mdn_slots(object)[slot];
    }
    CHECKED_LOCK(store_of(object));
    use(object, false, "mdn_store_apply", CHECKED_CALLER);
    check_slot(checked_record_of(object), slot);
    return checked_record_of(object)->mirror[slot];
}

static checked_record *holder_of_slot(checker *self, mdn_value object, size_t slot) {
    if (!mdn_is_ref(object)) {
        checked_report_misuse(self, "an update of a value that is not an object");
    }
    checked_record *record = checked_record_for(self, object);
    check_slot(record, slot);
    return record;
}

/* A mirror holds no bare addresses. */
static mdn_value mirrored(checker *self, mdn_value value) {
    return mdn_is_ref(value) ? checked_record_for(self, value)->reference : value;
}

void mdn_checked_update(mdn_store *store, mdn_value object, size_t slot, mdn_value value) {
    CHECKED_CALL(store, "mdn_store_update");
    checked_record *record = holder_of_slot(self, object, slot);
    mdn_store_update(store, record->object, slot, checked_inward(self, value));
    MDN_SLOT_WRITE(&record->mirror[slot], mirrored(self, value));
}

bool mdn_checked_compare_and_swap(mdn_store *store, mdn_value object, size_t slot,
                                  mdn_value expected, mdn_value value) {
    CHECKED_CALL(store, "mdn_store_compare_and_swap");
    checked_record *record = holder_of_slot(self, object, slot);
    bool swapped = mdn_store_compare_and_swap(
        store, record->object, slot, checked_inward(self, expected), checked_inward(self, value));
    if (swapped) {
        MDN_SLOT_WRITE(&record->mirror[slot], mirrored(self, value));
    }
    return swapped;
}

/* Compares as much of the range as exists, and returns the Store's value. */
static mdn_value check_range(checker *self, mdn_value object, size_t first, size_t count) {
    if (!mdn_is_ref(object)) {
        return object;
    }
    const checked_record *record = checked_record_for(self, object);
    for (size_t slot = first; slot < record->shape.slots && slot - first < count; slot++) {
        checked_compare_slot(record, slot);
    }
    return record->object;
}

mdn_status mdn_checked_copy(mdn_store *store, mdn_value to, size_t to_slot, mdn_value from,
                            size_t from_slot, size_t count) {
    CHECKED_CALL(store, "mdn_store_copy");
    mdn_status status = mdn_store_copy(store, check_range(self, to, to_slot, count), to_slot,
                                       check_range(self, from, from_slot, count), from_slot, count);
    if (status == MDN_OK) {
        memmove(checked_record_for(self, to)->mirror + to_slot,
                checked_record_for(self, from)->mirror + from_slot, count * sizeof(mdn_value));
    }
    return status;
}

mdn_status mdn_checked_fill(mdn_store *store, mdn_value object, size_t first, size_t count,
                            mdn_value value) {
    CHECKED_CALL(store, "mdn_store_fill");
    mdn_status status = mdn_store_fill(store, check_range(self, object, first, count), first, count,
                                       checked_inward(self, value));
    for (size_t slot = first; status == MDN_OK && slot < first + count; slot++) {
        checked_record_for(self, object)->mirror[slot] = mirrored(self, value);
    }
    return status;
}
