/* The checked versions of weak.h. */
#include "gc/debug/checker.h"

typedef struct checked_finalizer {
    checked_link link;
    checker *owner;
    mdn_finalizer *run;
    void *context;
} checked_finalizer;

mdn_value mdn_checked_ephemeron_create(mdn_store *store, mdn_frame *roots, uint16_t type,
                                       mdn_value key, mdn_value value) {
    checker *self = checked_enter_with_roots(store, roots, CHECKED_CALLER);
    mdn_value parts[] = {key, value};
    checked_prepare_allocation(self, parts, 2);
    return checked_outward(self,
                           mdn_ephemeron_create(store, &self->frame, type, parts[0], parts[1]));
}

bool mdn_checked_ephemeron_read(mdn_store *store, mdn_value ephemeron, mdn_value *key,
                                mdn_value *value) {
    checker *self = checked_enter(store, CHECKED_CALLER);
    bool whole = mdn_ephemeron_read(store, checked_inward(self, ephemeron), key, value);
    if (whole && key) {
        *key = checked_outward(self, *key);
    }
    if (whole && value && value != key) {
        *value = checked_outward(self, *value);
    }
    return whole;
}

static void run_finalizer(mdn_store *store, mdn_frame *frame, void *context) {
    checked_finalizer finalizer = *(checked_finalizer *)context;
    checked_link_destroy(context);
    checker *self = finalizer.owner;
    mdn_frame *roots = self->finalizer_roots;
    mdn_value slots[] = {checked_outward(self, frame->slots[0]),
                         checked_outward(self, frame->slots[1])};
    mdn_frame host_frame = mdn_frame_of(roots, slots, 2);
    finalizer.run(store, &host_frame, finalizer.context);
    self->finalizer_roots = roots; /* the finalizer may have run others */
}

mdn_status mdn_checked_finalizer_attach(mdn_store *store, mdn_value object, mdn_value companion,
                                        mdn_finalizer *finalizer, void *context) {
    checker *self = checked_enter(store, CHECKED_CALLER);
    object = checked_inward(self, object);
    companion = checked_inward(self, companion);
    checked_finalizer *entry = checked_link_create(self, &self->finalizers, sizeof *entry);
    if (!entry) {
        return MDN_ERROR_MEMORY;
    }
    *entry = (checked_finalizer){entry->link, self, finalizer, context};
    return mdn_finalizer_attach(store, object, companion, run_finalizer, entry);
}

size_t mdn_checked_run_finalizers(mdn_store *store, mdn_frame *roots) {
    checker *self = checked_enter(store, CHECKED_CALLER);
    self->finalizer_roots = roots;
    return mdn_store_run_finalizers(store, &self->frame);
}

/* The layer has asked for every object's identity, so the host gets a numbering of its own. */
uint64_t mdn_checked_identity(mdn_store *store, mdn_value object) {
    checker *self = checked_enter(store, CHECKED_CALLER);
    if (!mdn_is_ref(object)) {
        return 0;
    }
    checked_record *record = checked_record_of(checked_outward(self, checked_inward(self, object)));
    if (!record->host_identity) {
        checked_require_memory(self, ARRAY_PUSH(self->identities, record->identity));
        record->host_identity = self->identities.count;
    }
    return record->host_identity;
}

mdn_value mdn_checked_find(mdn_store *store, uint64_t identity) {
    checker *self = checked_enter(store, CHECKED_CALLER);
    if (identity == 0 || identity > self->identities.count) {
        return MDN_NONE;
    }
    return checked_outward(self, mdn_store_find(store, self->identities.items[identity - 1]));
}
