/* A checker's life, and its work around each collection. */
#include "gc/debug/checker.h"

#include "gc/store/errors.h"

/* In slots visited: enough to collect at every allocation of a small program. */
enum {
    STARTING_CREDIT = 1 << 24,
    CREDIT_PER_CALL = 32,
    COST_OF_COLLECTING = 200,
    COST_OF_STOPPING_A_THREAD = 1 << 14
};

typedef void root_visitor(checker *self, mdn_value *root);

static void visit_chain(checker *self, mdn_frame *chain, root_visitor *visit) {
    for (mdn_frame *frame = chain; frame; frame = frame->parent) {
        for (size_t slot = 0; slot < frame->count; slot++) {
            visit(self, &frame->slots[slot]);
        }
    }
}

static void visit_host_roots(checker *self, root_visitor *visit) {
    FOR_EACH_MUTATOR(each, heap_of(self->store)) {
        const checked_thread *thread = each->checked;
        visit_chain(self, thread ? thread->roots : NULL, visit);
    }
    for (checked_link *link = self->handles; link; link = link->next) {
        visit(self, &((checked_handle *)link)->handle.value);
        visit_chain(self, ((checked_handle *)link)->chain, visit);
    }
}

static void copy_root(checker *self, mdn_value *root) {
    if (mdn_is_ref(*root)) {
        *root = checked_has_record(*root) ? *root : checked_outward(self, *root);
        checked_require_memory(self, ARRAY_PUSH(self->root_objects, checked_inward(self, *root)));
    }
}

/* Before the collector can trip over it. */
static void compare_all_slots(const checker *self) {
    for (size_t index = 0; index < self->living.count; index++) {
        const checked_record *record = self->living.items[index];
        /* A collector that works in steps may have freed it since the last collection. */
        bool exists = mdn_is_ref(weak_peek(heap_of(self->store), record->identity));
        for (size_t slot = 0; exists && slot < record->shape.slots; slot++) {
            checked_compare_slot(record, slot);
        }
    }
}

static void prepare_roots(void *context) {
    checker *self = context;
    if (self->collecting) {
        return; /* the records are behind, but the collector has kept the roots up to date */
    }
    for (checked_link *link = self->listeners; link; link = link->next) {
        const mdn_listener *host = &((checked_listener *)link)->host;
        if (host->prepare_roots) {
            host->prepare_roots(host->context);
        }
    }
    compare_all_slots(self);
    checked_compare_destroyed(self);
    self->root_objects.count = 0;
    visit_host_roots(self, copy_root);
    for (checked_link *link = self->threads; link; link = link->next) {
        ((checked_thread *)link)->frame.count = 0;
    }
    checked_current(self)->frame =
        mdn_frame_of(NULL, self->root_objects.items, self->root_objects.count);
}

static void before_collection(void *context, mdn_frame *roots) {
    (void)roots;
    ((checker *)context)->collecting = true;
}

static void after_collection(void *context, mdn_frame *roots) {
    (void)roots;
    checker *self = context;
    self->collecting = false;
    checked_require_memory(self, ARRAY_PUSH(self->collection_sites, checked_current(self)->site));
    size_t work = checked_follow_objects(self) + self->root_objects.count + self->destroyed_count +
                  COST_OF_COLLECTING +
                  COST_OF_STOPPING_A_THREAD * (heap_of(self->store)->conditions.threads - 1);
    visit_host_roots(self, checked_renew);
    /* An uneven charge keeps provoked collections from falling in step with the host's loops. */
    uint32_t jitter = (uint32_t)self->collection_sites.count * 2654435761U;
    self->credit -= (int64_t)(work / 2 + (work * (jitter >> 24) >> 8));
}

void checked_provoke(checked_thread *thread, mdn_value *values, size_t count) {
    checker *self = thread->owner;
    self->credit += CREDIT_PER_CALL;
    if (self->provokes && self->credit > 0) {
        mdn_frame frame = mdn_frame_of(thread->roots, values, count);
        thread->roots = &frame;
        mdn_store_collect(thread->store, &thread->frame);
        thread->roots = frame.parent;
    }
    for (size_t index = 0; index < count; index++) {
        values[index] = checked_inward(self, values[index]);
    }
}

static mdn_status attach_checker(mdn_store *store, void (*report)(const char *report),
                                 mdn_error *error) {
    const heap *owner = heap_of(store);
    if (owner->conditions.conservative) {
        return error_set(error, MDN_ERROR_USAGE,
                         "checked mode reports references that are in no frame, which conservative "
                         "roots allow; drop the conservative option or MDN_CHECKED");
    }
    checker *self = malloc(sizeof *self);
    mdn_listener listener = {.size = sizeof listener,
                             .context = self,
                             .prepare_roots = prepare_roots,
                             .before_collection = before_collection,
                             .after_collection = after_collection};
    if (self) {
        *self = (checker){.store = store,
                          .report = report,
                          .stranger.owner = self,
                          .provokes = !owner->options.stress && !heap_has(owner, MDN_TRAIT_PASSIVE),
                          .credit = STARTING_CREDIT};
    }
    if (!self || mdn_store_listen(store, &listener) != MDN_OK ||
        !checked_thread_create(self, store)) {
        free(self);
        return error_no_memory(error, "a checked store");
    }
    self->unwinder = unwinder_open();
    return MDN_OK;
}

mdn_store *mdn_checked_create(const mdn_store_options *options, mdn_error *error,
                              void (*report)(const char *report)) {
    mdn_error ignored;
    mdn_store *store = mdn_store_create(options, error);
    if (store && attach_checker(store, report, error ? error : &ignored) != MDN_OK) {
        mdn_store_destroy(store);
        return NULL;
    }
    return store;
}

checker *checked_of(const mutator *locked) {
    const event_source *events = &locked->heap->events;
    if (events->subscriptions.count == 0 ||
        events->subscriptions.items[0].listener.prepare_roots != prepare_roots) {
        /* The store was made by a file compiled without MDN_CHECKED: there is nobody to tell. */
        __builtin_trap();
    }
    return events->subscriptions.items[0].listener.context;
}

void *checked_link_create(mdn_store *store, checked_link **list, size_t bytes) {
    checked_link *link = calloc(1, bytes);
    if (!link) {
        LOCKED(store);
        error_no_memory(&self->error, "a checked store");
        return NULL;
    }
    checked_link_insert(list, link);
    return link;
}

void checked_link_insert(checked_link **list, checked_link *link) {
    *link = (checked_link){*list, list};
    if (link->next) {
        link->next->back = &link->next;
    }
    *list = link;
}

void checked_link_remove(checked_link *link) {
    *link->back = link->next;
    if (link->next) {
        link->next->back = link->back;
    }
}

void checked_link_destroy(checked_link *link) {
    checked_link_remove(link);
    free(link);
}

static void free_links(checked_link *link) {
    for (checked_link *next; link; link = next) {
        next = link->next;
        free(link);
    }
}

void mdn_checked_destroy(mdn_store *store) {
    if (!store) {
        return;
    }
    checker *self = checked_of(mutator_of(store));
    checked_current(self)->function = "mdn_store_destroy";
    checked_current(self)->caller = CHECKED_CALLER;
    if (!heap_of(store)->conditions.corrupt) {
        compare_all_slots(self);
        checked_compare_destroyed(self);
    }
    mdn_store_destroy(store);
    checked_destroy_records(self);
    checked_destroy_threads(self);
    checked_destroy_handles(self);
    free_links(self->handles);
    free_links(self->finalizers);
    free_links(self->listeners);
    free(self->root_objects.items);
    free(self->identities.items);
    free(self->sites.items);
    free(self->site_index);
    free(self->collection_sites.items);
    unwinder_close(&self->unwinder);
    free(self);
}
