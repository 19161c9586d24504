/* The checked versions of the calls that make objects or collect. */
#include "gc/debug/checker.h"

/* The Store's values for the host's fields. A call that takes roots may collect first. */
static const mdn_value *take_fields(checked_thread *thread, mdn_shape shape,
                                    const mdn_value *fields, bool may_collect) {
    size_t count = fields && shape_is_possible(shape) ? shape.slots : 0;
    mdn_value *copy = NULL;
    if (count > 0) {
        checked_require_memory(thread->owner, ARRAY_RESERVE(thread->fields, count));
        copy = memcpy(thread->fields.items, fields, count * sizeof *fields);
    }
    if (may_collect) {
        checked_provoke(thread, copy, count);
    }
    for (size_t index = 0; !may_collect && index < count; index++) {
        copy[index] = checked_inward(thread->owner, copy[index]);
    }
    return copy;
}

static mdn_value outward_pinned(checker *self, mdn_value object) {
    mdn_value reference = checked_outward(self, object);
    if (mdn_is_ref(reference)) {
        checked_record_of(reference)->is_pinned = true;
    }
    return reference;
}

mdn_value mdn_checked_malloc(mdn_store *store, mdn_frame *roots, uint16_t type, size_t slots,
                             size_t bytes, const mdn_value *fields) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_malloc", roots);
    mdn_shape shape = mdn_shape_of(type, slots, bytes);
    fields = take_fields(thread, shape, fields, true);
    return checked_outward(self, mdn_store_malloc(store, &thread->frame, shape, fields));
}

mdn_value mdn_checked_malloc_pinned(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                    const mdn_value *fields) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_malloc_pinned", roots);
    fields = take_fields(thread, shape, fields, true);
    return outward_pinned(self, mdn_store_malloc_pinned(store, &thread->frame, shape, fields));
}

mdn_value mdn_checked_malloc_aligned(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                     const mdn_value *fields, size_t alignment) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_malloc_aligned", roots);
    fields = take_fields(thread, shape, fields, true);
    return outward_pinned(
        self, mdn_store_malloc_aligned(store, &thread->frame, shape, fields, alignment));
}

mdn_value mdn_checked_malloc_static(mdn_store *store, mdn_shape shape, const mdn_value *fields) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_malloc_static", NULL);
    fields = take_fields(thread, shape, fields, false);
    return outward_pinned(self, mdn_store_malloc_static(store, shape, fields));
}

mdn_value mdn_checked_malloc_unmeasured(mdn_store *store, mdn_shape shape,
                                        const mdn_value *fields) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_malloc_unmeasured", NULL);
    fields = take_fields(thread, shape, fields, false);
    return outward_pinned(self, mdn_store_malloc_unmeasured(store, shape, fields));
}

mdn_value mdn_checked_malloc_filled(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                    mdn_value fill) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_malloc_filled", roots);
    checked_provoke(thread, &fill, 1);
    return checked_outward(self, mdn_store_malloc_filled(store, &thread->frame, shape, fill));
}

mdn_value mdn_checked_clone(mdn_store *store, mdn_frame *roots, mdn_value object, size_t slots,
                            size_t bytes) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_clone", roots);
    checked_provoke(thread, &object, 1);
    mdn_value clone =
        checked_outward(self, mdn_store_clone(store, &thread->frame, object, slots, bytes));
    if (mdn_is_ref(clone)) {
        checked_reflect(checked_record_of(clone)); /* a listener may have seen it still empty */
    }
    return clone;
}

mdn_status mdn_checked_collect(mdn_store *store, mdn_frame *roots) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_collect", roots);
    return mdn_store_collect(store, &thread->frame);
}

bool mdn_checked_idle(mdn_store *store, mdn_frame *roots, uint64_t budget_ns) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_idle", roots);
    checked_provoke(thread, NULL, 0);
    return mdn_store_idle(store, &thread->frame, budget_ns);
}

void mdn_checked_poll(mdn_store *store, mdn_frame *roots) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_store_poll", roots);
    checked_provoke(thread, NULL, 0);
    mdn_store_poll(store, &thread->frame);
}
