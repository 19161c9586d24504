/* The checked versions of events.h and inspect.h: callbacks get the host's roots and references. */
#include "gc/debug/checker.h"

#include "base/units.h"

static void relay_with_roots(const checked_listener *listener,
                             void (*callback)(void *context, mdn_frame *roots)) {
    if (callback) {
        checked_thread *thread = checked_current(listener->owner);
        checked_thread before = *thread;
        callback(listener->host.context, thread->roots);
        thread->roots = before.roots; /* the callback may have walked the heap from other roots */
        thread->function = before.function;
        thread->caller = before.caller;
    }
}

static void relay_before_collection(void *context, mdn_frame *roots) {
    (void)roots;
    relay_with_roots(context, ((checked_listener *)context)->host.before_collection);
}

static void relay_after_collection(void *context, mdn_frame *roots) {
    (void)roots;
    relay_with_roots(context, ((checked_listener *)context)->host.after_collection);
}

static void relay_out_of_memory(void *context, mdn_frame *roots) {
    (void)roots;
    relay_with_roots(context, ((checked_listener *)context)->host.out_of_memory);
}

static void relay_pause(void *context, const mdn_pause *pause) {
    const checked_listener *listener = context;
    listener->host.pause(listener->host.context, pause);
}

static void relay_allocation(void *context, mdn_value object) {
    const checked_listener *listener = context;
    listener->host.allocation(listener->host.context, checked_outward(listener->owner, object));
}

static void relay_corruption(void *context, const char *report) {
    const checked_listener *listener = context;
    listener->host.corruption(listener->host.context, report);
}

mdn_status mdn_checked_listen(mdn_store *store, const mdn_listener *listener) {
    CHECKED_CALL_EVEN_IF_AWAY(store, "mdn_store_listen");
    checked_listener *entry = checked_link_create(store, &self->listeners, sizeof *entry);
    if (!entry) {
        return MDN_ERROR_MEMORY;
    }
    entry->owner = self;
    memcpy(&entry->host, listener, size_min(listener->size, sizeof *listener));
    /* The checker calls prepare_roots itself, since that must precede its own reading. */
    mdn_listener relay = {.size = sizeof relay,
                          .context = entry,
                          .before_collection = relay_before_collection,
                          .after_collection = relay_after_collection,
                          .pause = entry->host.pause ? relay_pause : NULL,
                          .allocation = entry->host.allocation ? relay_allocation : NULL,
                          .sample_bytes = entry->host.sample_bytes,
                          .out_of_memory = relay_out_of_memory,
                          .corruption = entry->host.corruption ? relay_corruption : NULL};
    mdn_status status = mdn_store_listen(store, &relay);
    if (status != MDN_OK) {
        checked_link_destroy(&entry->link);
    }
    return status;
}

void mdn_checked_unlisten(mdn_store *store, const void *context) {
    CHECKED_LOCK(store);
    for (checked_link *link = checked_of(locked)->listeners, *next; link; link = next) {
        next = link->next;
        if (((checked_listener *)link)->host.context == context) {
            mdn_store_unlisten(store, link);
            checked_link_destroy(link);
        }
    }
}

typedef struct walk_relay {
    checker *owner;
    mdn_walk_visitor *visit;
    void *context;
} walk_relay;

static bool relay_step(void *context, mdn_value object, mdn_value holder, size_t slot) {
    const walk_relay *relay = context;
    return relay->visit(relay->context, checked_outward(relay->owner, object),
                        checked_outward(relay->owner, holder), slot);
}

mdn_status mdn_checked_walk(mdn_store *store, mdn_frame *roots, mdn_walk_visitor *visit,
                            void *context) {
    CHECKED_CALL(store, "mdn_store_walk");
    thread->roots = roots;
    return mdn_store_walk(store, &thread->frame, relay_step, &(walk_relay){self, visit, context});
}

mdn_status mdn_checked_verify(mdn_store *store, mdn_frame *roots) {
    CHECKED_CALL(store, "mdn_store_verify");
    thread->roots = roots;
    return mdn_store_verify(store, &thread->frame);
}

int64_t mdn_checked_reference_count(mdn_store *store, mdn_value object) {
    CHECKED_CALL(store, "mdn_store_reference_count");
    return mdn_store_reference_count(store, checked_inward(self, object));
}
