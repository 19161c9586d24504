/* The checked versions of handles and parked chains. The memory of one that is given up stays the
 * layer's, and holds a tombstone until it is used again. */
#include "gc/debug/checker.h"

enum { QUARANTINE = 1024 };

static checked_handle *create(checker *self, mdn_store *store) {
    checked_handle *made = self->oldest_destroyed;
    if (self->destroyed_count > QUARANTINE) {
        self->oldest_destroyed = made->next_destroyed;
        self->destroyed_count--;
        checked_link_insert(&self->handles, &made->link);
    } else {
        made = checked_link_create(store, &self->handles, sizeof *made);
    }
    if (made) {
        *made = (checked_handle){.link = made->link, .owner = self};
    }
    return made;
}

static void give_up(checker *self, checked_handle *handle, const char *fault_if_repeated) {
    if (handle->owner != self) {
        checked_report_misuse(self, "it belongs to another store");
    }
    if (mdn_is_ref(handle->tombstone)) {
        checked_report_destroyed(self, fault_if_repeated, handle->destroyed_at);
    }
    checked_link_remove(&handle->link);
    handle->destroyed_at = checked_capture_site(self);
    handle->handle.value = handle->tombstone = checked_tombstone(self, handle->destroyed_at);
    *(self->destroyed_count++ ? &self->newest_destroyed->next_destroyed : &self->oldest_destroyed) =
        handle;
    self->newest_destroyed = handle;
}

void checked_compare_destroyed(checker *self) {
    for (const checked_handle *each = self->oldest_destroyed; each; each = each->next_destroyed) {
        if (!mdn_same(each->handle.value, each->tombstone)) {
            checked_report_destroyed(self, "a handle was written after mdn_handle_destroy",
                                     each->destroyed_at);
        }
    }
}

void checked_destroy_handles(checker *self) {
    for (checked_handle *next; self->oldest_destroyed; self->oldest_destroyed = next) {
        next = self->oldest_destroyed->next_destroyed;
        free(self->oldest_destroyed);
    }
}

mdn_handle *mdn_checked_handle_create(mdn_store *store, mdn_value value) {
    CHECKED_CALL(store, "mdn_handle_create");
    checked_inward(self, value);
    checked_handle *made = create(self, store);
    if (!made) {
        return NULL;
    }
    made->handle.value = value;
    return &made->handle;
}

void mdn_checked_handle_destroy(mdn_store *store, mdn_handle *handle) {
    if (handle) {
        CHECKED_CALL(store, "mdn_handle_destroy");
        give_up(self, (checked_handle *)((char *)handle - offsetof(checked_handle, handle)),
                "the handle was destroyed already");
    }
}

mdn_parked *mdn_checked_frames_park(mdn_store *store, mdn_frame *chain) {
    CHECKED_CALL(store, "mdn_frames_park");
    checked_handle *made = create(self, store);
    if (made) {
        made->chain = chain;
    }
    return (mdn_parked *)made;
}

void mdn_checked_frames_resume(mdn_store *store, mdn_parked *parked) {
    CHECKED_CALL(store, "mdn_frames_resume");
    give_up(self, (checked_handle *)parked, "the chain was resumed already");
}
