/* The host's side of ephemerons, finalizers and identities. */
#include "gc/store/errors.h"
#include "gc/store/heap.h"

mdn_value mdn_ephemeron_create(mdn_store *store, mdn_frame *roots, uint16_t type, mdn_value key,
                               mdn_value value) {
    mdn_value kept[] = {key, value};
    mdn_frame frame = mdn_frame_of(roots, kept, 2);
    mdn_value holder =
        mdn_store_malloc(store, &frame, mdn_shape_of(type, 0, sizeof(ephemeron)), NULL);
    if (!mdn_is_ref(holder)) {
        return MDN_NONE;
    }
    *ephemeron_of(holder) = (ephemeron){kept[0], kept[1], false};
    LOCKED(store);
    if (!table_add(&owner->ephemerons, holder)) {
        error_no_memory(&self->error, "an ephemeron");
        return MDN_NONE;
    }
    return holder;
}

bool mdn_ephemeron_read(mdn_store *store, mdn_value holder, mdn_value *key, mdn_value *value) {
    LOCKED(store);
    ephemeron fields = *ephemeron_of(holder);
    bool is_final = owner->snapshot.stage >= SNAPSHOT_BREAKING;
    if ((key || is_final) && !snapshot_lets_out(owner, fields.key)) {
        fields = (ephemeron){MDN_NONE, MDN_NONE, true};
    }
    if (key) {
        *key = fields.key;
    }
    if (value) {
        snapshot_lets_out(owner, fields.value);
        *value = fields.value;
    }
    return !fields.broken;
}

mdn_status mdn_finalizer_attach(mdn_store *store, mdn_value object, mdn_value companion,
                                mdn_finalizer *finalizer, void *context) {
    if (!mdn_is_ref(object)) {
        return MDN_OK; /* an immediate never dies */
    }
    LOCKED(store);
    return finalizers_attach(&owner->finalizers,
                             (finalizer_entry){{.object = object}, companion, finalizer, context})
               ? MDN_OK
               : error_no_memory(&self->error, "a finalizer");
}

bool mdn_finalizer_detach(mdn_store *store, mdn_value object, mdn_finalizer *finalizer,
                          void *context) {
    LOCKED(store);
    object_table *watching = &owner->finalizers.watching;
    for (finalizer_entry *entry = NULL;
         mdn_is_ref(object) && (entry = table_find(watching, object, (table_entry *)entry));) {
        if (entry->run == finalizer && entry->context == context) {
            table_remove(watching, &entry->watched);
            return true;
        }
    }
    return false;
}

static void reveal_entry(heap *owner, finalizer_entry entry) {
    if (owner->snapshot.stage != SNAPSHOT_NONE) {
        snapshot_lets_out(owner, entry.watched.object);
        snapshot_lets_out(owner, entry.companion);
    }
}

static bool take_finalizer(mdn_store *store, uint64_t end, finalizer_entry *entry) {
    LOCKED(store);
    if (owner->finalizers.next >= end) {
        return false;
    }
    *entry = finalizers_take(&owner->finalizers);
    reveal_entry(owner, *entry);
    return true;
}

static uint64_t queue_end(mdn_store *store) {
    LOCKED(store);
    return finalizers_end(&owner->finalizers);
}

size_t mdn_store_run_finalizers_up_to(mdn_store *store, mdn_frame *roots, size_t most) {
    uint64_t end = queue_end(store);
    size_t count = 0;
    /* A finalizer may collect, attach, and call this again, so nothing is cached across one. */
    for (finalizer_entry entry; count < most && take_finalizer(store, end, &entry); count++) {
        mdn_value slots[] = {entry.watched.object, entry.companion};
        mdn_frame frame = mdn_frame_of(roots, slots, 2);
        entry.run(store, &frame, entry.context);
    }
    return count;
}

size_t mdn_store_run_finalizers(mdn_store *store, mdn_frame *roots) {
    return mdn_store_run_finalizers_up_to(store, roots, SIZE_MAX);
}

static void queue_all_finalizers(mdn_store *store) {
    LOCKED(store);
    object_table *watching = &owner->finalizers.watching;
    for (size_t position = 0; position < watching->entries.count; position++) {
        finalizer_entry *entry = table_at(watching, position);
        if (mdn_is_ref(entry->watched.object)) {
            reveal_entry(owner, *entry);
            finalizers_queue(&owner->finalizers, entry);
        }
    }
}

size_t mdn_store_run_all_finalizers(mdn_store *store, mdn_frame *roots) {
    queue_all_finalizers(store);
    return mdn_store_run_finalizers(store, roots);
}

size_t mdn_store_waiting_finalizers(mdn_store *store) {
    LOCKED(store);
    return finalizers_end(&owner->finalizers) - owner->finalizers.next;
}

uint64_t mdn_store_identity(mdn_store *store, mdn_value object) {
    if (!mdn_is_ref(object)) {
        return 0;
    }
    LOCKED(store);
    numbered_entry *known = table_find(&owner->identities, object, NULL);
    if (known) {
        return known->number;
    }
    known = table_add(&owner->identities, object);
    if (!known) {
        error_no_memory(&self->error, "an identity");
        return 0;
    }
    owner->conditions.tracks = true;
    return known->number = ++owner->last_identity;
}

static int compare_identity(const void *key, const void *entry) {
    uint64_t wanted = *(const uint64_t *)key;
    uint64_t found = ((const numbered_entry *)entry)->number;
    return (wanted > found) - (wanted < found);
}

static const numbered_entry *search_identities(const object_table *table, size_t from, size_t to,
                                               uint64_t identity) {
    return from < to ? bsearch(&identity, table_at(table, from), to - from, sizeof(numbered_entry),
                               compare_identity)
                     : NULL;
}

mdn_value weak_peek(heap *owner, uint64_t identity) {
    const object_table *table = &owner->identities;
    const numbered_entry *found = search_identities(table, 0, table->kept, identity);
    found = found ? found : search_identities(table, table->swept, table->entries.count, identity);
    mdn_value object = found ? found->entry.object : MDN_NONE;
    bool is_final = owner->snapshot.stage >= SNAPSHOT_BREAKING;
    return !is_final || weak_survives(&owner->snapshot.whole, &object) ? object : MDN_NONE;
}

mdn_value mdn_store_find(mdn_store *store, uint64_t identity) {
    LOCKED(store);
    mdn_value object = weak_peek(owner, identity);
    return snapshot_lets_out(owner, object) ? object : MDN_NONE;
}
