/* The checked versions of weak.h. */
#include "gc/debug/checker.h"

typedef struct checked_finalizer {
    checked_link link;
    mdn_finalizer *run;
    void *context;
} checked_finalizer;

mdn_value mdn_checked_ephemeron_create(mdn_store *store, mdn_frame *roots, uint16_t type,
                                       mdn_value key, mdn_value value) {
    CHECKED_CALL_WITH_ROOTS(store, "mdn_ephemeron_create", roots);
    mdn_value parts[] = {key, value};
    checked_provoke(thread, parts, 2);
    return checked_outward(self,
                           mdn_ephemeron_create(store, &thread->frame, type, parts[0], parts[1]));
}

bool mdn_checked_ephemeron_read(mdn_store *store, mdn_value holder, mdn_value *key,
                                mdn_value *value) {
    CHECKED_CALL(store, "mdn_ephemeron_read");
    bool whole = mdn_ephemeron_read(store, checked_inward(self, holder), key, value);
    if (whole && key) {
        *key = checked_outward(self, *key);
    }
    if (whole && value && value != key) {
        *value = checked_outward(self, *value);
    }
    return whole;
}

/* Fills the frame that the host's finalizer gets. */
static checked_finalizer take_finalizer(mdn_store *store, const mdn_frame *frame,
                                        checked_finalizer *entry, mdn_frame *host_frame) {
    CHECKED_LOCK(store);
    const checked_thread *thread = locked->checked;
    checked_finalizer finalizer = *entry;
    checked_link_destroy(&entry->link);
    host_frame->parent = thread->finalizer_roots;
    for (size_t slot = 0; slot < host_frame->count; slot++) {
        host_frame->slots[slot] = checked_outward(thread->owner, frame->slots[slot]);
    }
    return finalizer;
}

/* The host's finalizer may block, so it runs without the lock. */
static void run_finalizer(mdn_store *store, mdn_frame *frame, void *context) {
    mdn_value slots[2];
    mdn_frame host_frame = mdn_frame_of(NULL, slots, 2);
    checked_finalizer finalizer = take_finalizer(store, frame, context, &host_frame);
    finalizer.run(store, &host_frame, finalizer.context);
    checked_thread *thread = mutator_of(store)->checked;
    thread->finalizer_roots = host_frame.parent; /* the finalizer may have run others */
}

mdn_status mdn_checked_finalizer_attach(mdn_store *store, mdn_value object, mdn_value companion,
                                        mdn_finalizer *finalizer, void *context) {
    CHECKED_CALL(store, "mdn_finalizer_attach");
    object = checked_inward(self, object);
    companion = checked_inward(self, companion);
    checked_finalizer *entry = checked_link_create(store, &self->finalizers, sizeof *entry);
    if (!entry) {
        return MDN_ERROR_MEMORY;
    }
    *entry = (checked_finalizer){entry->link, finalizer, context};
    return mdn_finalizer_attach(store, object, companion, run_finalizer, entry);
}

bool mdn_checked_finalizer_detach(mdn_store *store, mdn_value object, mdn_finalizer *finalizer,
                                  void *context) {
    CHECKED_CALL(store, "mdn_finalizer_detach");
    object = checked_inward(self, object);
    object_table *watching = &locked->heap->finalizers.watching;
    for (finalizer_entry *entry = NULL;
         mdn_is_ref(object) && (entry = table_find(watching, object, (table_entry *)entry));) {
        checked_finalizer *host = entry->context;
        if (entry->run == run_finalizer && host->run == finalizer && host->context == context) {
            mdn_finalizer_detach(store, object, run_finalizer, host);
            checked_link_destroy(&host->link);
            return true;
        }
    }
    return false;
}

/* Returns the roots to give the Store. */
static mdn_frame *prepare_finalizers(mdn_store *store, mdn_frame *roots, const char *function,
                                     const void *caller) {
    CHECKED_LOCK(store);
    checked_thread *thread = checked_enter(locked, function, caller);
    checked_require_running(thread);
    thread->finalizer_roots = roots;
    return &thread->frame;
}

size_t mdn_checked_run_finalizers(mdn_store *store, mdn_frame *roots) {
    return mdn_store_run_finalizers(
        store, prepare_finalizers(store, roots, "mdn_store_run_finalizers", CHECKED_CALLER));
}

size_t mdn_checked_run_finalizers_up_to(mdn_store *store, mdn_frame *roots, size_t most) {
    return mdn_store_run_finalizers_up_to(
        store, prepare_finalizers(store, roots, "mdn_store_run_finalizers_up_to", CHECKED_CALLER),
        most);
}

size_t mdn_checked_run_all_finalizers(mdn_store *store, mdn_frame *roots) {
    return mdn_store_run_all_finalizers(
        store, prepare_finalizers(store, roots, "mdn_store_run_all_finalizers", CHECKED_CALLER));
}

mdn_status mdn_checked_set_external(mdn_store *store, mdn_value object, size_t bytes) {
    CHECKED_CALL(store, "mdn_store_set_external");
    return mdn_store_set_external(store, checked_inward(self, object), bytes);
}

/* The layer has asked for every object's identity, so the host gets a numbering of its own. */
uint64_t mdn_checked_identity(mdn_store *store, mdn_value object) {
    CHECKED_CALL(store, "mdn_store_identity");
    if (!mdn_is_ref(object)) {
        return 0;
    }
    checked_record *record = checked_record_for(self, object);
    if (!record->host_identity) {
        checked_require_memory(self, ARRAY_PUSH(self->identities, record->identity));
        record->host_identity = self->identities.count;
    }
    return record->host_identity;
}

mdn_value mdn_checked_find(mdn_store *store, uint64_t identity) {
    CHECKED_CALL(store, "mdn_store_find");
    if (identity == 0 || identity > self->identities.count) {
        return MDN_NONE;
    }
    return checked_outward(self, mdn_store_find(store, self->identities.items[identity - 1]));
}
