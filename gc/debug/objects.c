/* The checked versions of object.h and store.h. */
#include "gc/debug/checker.h"

#include "gc/store/heap.h"

enum { CREDIT_PER_ALLOCATION = 32 };

/* Returns NULL for an address that the host got from mdn_object_at. */
static checked_record *use(mdn_value object, const void *caller) {
    if (!checked_has_record(object)) {
        return NULL;
    }
    checked_record *record = checked_record_of(object);
    record->owner->caller = caller;
    checked_inward(record->owner, object);
    return record;
}

static void check_slot(const checked_record *record, size_t slot) {
    if (slot >= record->shape.slots) {
        char fault[96];
        snprintf(fault, sizeof fault, "slot %zu of an object of type %u, which has only %zu", slot,
                 record->shape.type, record->shape.slots);
        checked_report_misuse(record->owner, fault);
    }
    checked_compare_slot(record, slot);
}

uint64_t *mdn_checked_header(mdn_value object) {
    const checked_record *record = use(object, CHECKED_CALLER);
    return mdn_header(record ? record->object : object);
}

const mdn_value *mdn_checked_slots(mdn_value object) {
    const checked_record *record = use(object, CHECKED_CALLER);
    return record ? record->mirror : mdn_slots(object);
}

mdn_value mdn_checked_apply(mdn_value object, size_t slot) {
    const checked_record *record = use(object, CHECKED_CALLER);
    if (!record) {
        return mdn_slots(object)[slot];
    }
    check_slot(record, slot);
    return record->mirror[slot];
}

bool mdn_checked_same(mdn_value left, mdn_value right) {
    const checked_record *one = use(left, CHECKED_CALLER);
    const checked_record *other = use(right, CHECKED_CALLER);
    return mdn_same(one ? one->object : left, other ? other->object : right);
}

void mdn_checked_update(mdn_store *store, mdn_value object, size_t slot, mdn_value value) {
    checker *self = checked_enter(store, CHECKED_CALLER);
    if (!mdn_is_ref(object)) {
        checked_report_misuse(self, "an update of a value that is not an object");
    }
    mdn_value holder = checked_inward(self, object);
    mdn_value stored = checked_inward(self, value);
    checked_record *record =
        checked_record_of(checked_has_record(object) ? object : checked_outward(self, object));
    check_slot(record, slot);
    mdn_store_update(store, holder, slot, stored);
    record->mirror[slot] = checked_has_record(value) ? value : checked_outward(self, value);
}

static void turn_inward(checker *self, mdn_value *values, size_t count) {
    for (size_t index = 0; index < count; index++) {
        values[index] = checked_inward(self, values[index]);
    }
}

void checked_prepare_allocation(checker *self, mdn_value *values, size_t count) {
    self->credit += CREDIT_PER_ALLOCATION;
    if (self->provokes && self->credit > 0) {
        mdn_frame frame = mdn_frame_of(self->roots, values, count);
        self->roots = &frame;
        mdn_store_collect(self->store, &self->frame);
        self->roots = frame.parent;
    }
    turn_inward(self, values, count);
}

typedef enum placement { PLACE_ANYWHERE, PLACE_PINNED, PLACE_STATIC } placement;

static mdn_value allocate(checker *self, placement where, mdn_shape shape,
                          const mdn_value *fields) {
    size_t count = fields && shape_is_possible(shape) ? shape.slots : 0;
    mdn_value *copy = NULL;
    if (count > 0) {
        checked_require_memory(self, ARRAY_RESERVE(self->fields, count));
        copy = memcpy(self->fields.items, fields, count * sizeof *fields);
    }
    if (where == PLACE_STATIC) {
        turn_inward(self, copy, count);
        return checked_outward(self, mdn_store_malloc_static(self->store, shape, copy));
    }
    checked_prepare_allocation(self, copy, count);
    mdn_value object = where == PLACE_PINNED
                           ? mdn_store_malloc_pinned(self->store, &self->frame, shape, copy)
                           : mdn_store_malloc(self->store, &self->frame, shape, copy);
    return checked_outward(self, object);
}

mdn_value mdn_checked_malloc(mdn_store *store, mdn_frame *roots, uint16_t type, size_t slots,
                             size_t bytes, const mdn_value *fields) {
    checker *self = checked_enter_with_roots(store, roots, CHECKED_CALLER);
    return allocate(self, PLACE_ANYWHERE, mdn_shape_of(type, slots, bytes), fields);
}

mdn_value mdn_checked_malloc_pinned(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                    const mdn_value *fields) {
    checker *self = checked_enter_with_roots(store, roots, CHECKED_CALLER);
    return allocate(self, PLACE_PINNED, shape, fields);
}

mdn_value mdn_checked_malloc_static(mdn_store *store, mdn_shape shape, const mdn_value *fields) {
    checker *self = checked_enter_with_roots(store, NULL, CHECKED_CALLER);
    return allocate(self, PLACE_STATIC, shape, fields);
}

mdn_value mdn_checked_malloc_filled(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                    mdn_value fill) {
    checker *self = checked_enter_with_roots(store, roots, CHECKED_CALLER);
    checked_prepare_allocation(self, &fill, 1);
    return checked_outward(self, mdn_store_malloc_filled(store, &self->frame, shape, fill));
}

mdn_status mdn_checked_collect(mdn_store *store, mdn_frame *roots) {
    return mdn_store_collect(store, &checked_enter_with_roots(store, roots, CHECKED_CALLER)->frame);
}

mdn_handle *mdn_checked_handle_create(mdn_store *store, mdn_value value) {
    checker *self = checked_enter(store, CHECKED_CALLER);
    checked_inward(self, value);
    checked_handle *made = checked_link_create(self, &self->handles, sizeof *made);
    if (!made) {
        return NULL;
    }
    made->handle.value = value;
    return &made->handle;
}

void mdn_checked_handle_destroy(mdn_store *store, mdn_handle *handle) {
    (void)store;
    if (handle) {
        checked_link_destroy((checked_link *)((char *)handle - offsetof(checked_handle, handle)));
    }
}
