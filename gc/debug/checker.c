/* A checker's life, and its work around each collection. */
#include "gc/debug/checker.h"

#include "gc/store/errors.h"
#include "gc/store/heap.h"

/* In slots visited: enough to collect at every allocation of a small program. */
enum { STARTING_CREDIT = 1 << 24, COST_OF_COLLECTING = 200 };

typedef void root_visitor(checker *self, mdn_value *root);

static void visit_host_roots(checker *self, root_visitor *visit) {
    for (mdn_frame *frame = self->roots; frame; frame = frame->parent) {
        for (size_t slot = 0; slot < frame->count; slot++) {
            visit(self, &frame->slots[slot]);
        }
    }
    for (checked_link *link = self->handles; link; link = link->next) {
        visit(self, &((checked_handle *)link)->handle.value);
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
        for (size_t slot = 0; slot < record->shape.slots; slot++) {
            checked_compare_slot(record, slot);
        }
    }
}

static void prepare_roots(void *context) {
    checker *self = context;
    if (self->collecting) {
        return; /* the records are behind, but the collector has kept `frame` up to date */
    }
    for (checked_link *link = self->listeners; link; link = link->next) {
        const mdn_listener *host = &((checked_listener *)link)->host;
        if (host->prepare_roots) {
            host->prepare_roots(host->context);
        }
    }
    compare_all_slots(self);
    self->root_objects.count = 0;
    visit_host_roots(self, copy_root);
    self->frame.slots = self->root_objects.items;
    self->frame.count = self->root_objects.count;
}

static void before_collection(void *context, mdn_frame *roots) {
    (void)roots;
    ((checker *)context)->collecting = true;
}

static void after_collection(void *context, mdn_frame *roots) {
    (void)roots;
    checker *self = context;
    self->collecting = false;
    checked_require_memory(self, ARRAY_PUSH(self->collection_sites, self->site));
    size_t work = checked_follow_objects(self) + self->root_objects.count + COST_OF_COLLECTING;
    visit_host_roots(self, checked_renew);
    /* An uneven charge keeps provoked collections from falling in step with the host's loops. */
    uint32_t jitter = (uint32_t)self->collection_sites.count * 2654435761U;
    self->credit -= (int64_t)(work / 2 + (work * (jitter >> 24) >> 8));
}

mdn_store *mdn_checked_create(const mdn_store_options *options, mdn_error *error,
                              void (*report)(const char *report)) {
    mdn_store *store = mdn_store_create(options, error);
    if (!store) {
        return NULL;
    }
    checker *self = calloc(1, sizeof *self);
    mdn_listener listener = {.size = sizeof listener,
                             .context = self,
                             .prepare_roots = prepare_roots,
                             .before_collection = before_collection,
                             .after_collection = after_collection};
    if (!self || mdn_store_listen(store, &listener) != MDN_OK) {
        free(self);
        mdn_store_destroy(store);
        if (error) {
            error_no_memory(error, "a checked store");
        }
        return NULL;
    }
    *self = (checker){.store = store,
                      .report = report,
                      .unwinder = unwinder_open(),
                      .provokes = !heap_of(store)->options.stress &&
                                  !heap_has(heap_of(store), MDN_TRAIT_PASSIVE),
                      .credit = STARTING_CREDIT};
    return store;
}

checker *checked_enter(mdn_store *store, const void *caller) {
    const event_source *events = &heap_of(store)->events;
    if (events->subscriptions.count == 0 ||
        events->subscriptions.items[0].listener.prepare_roots != prepare_roots) {
        /* The store was made by a file compiled without MDN_CHECKED: there is nobody to tell. */
        __builtin_trap();
    }
    checker *self = events->subscriptions.items[0].listener.context;
    self->caller = caller;
    return self;
}

checker *checked_enter_with_roots(mdn_store *store, mdn_frame *roots, const void *caller) {
    checker *self = checked_enter(store, caller);
    self->roots = roots;
    self->site = checked_capture_site(self);
    return self;
}

void *checked_link_create(checker *self, checked_link **list, size_t bytes) {
    checked_link *link = calloc(1, bytes);
    if (!link) {
        error_no_memory(&mutator_of(self->store)->error, "a checked store");
        return NULL;
    }
    *link = (checked_link){*list, list};
    if (link->next) {
        link->next->back = &link->next;
    }
    *list = link;
    return link;
}

void checked_link_destroy(checked_link *link) {
    *link->back = link->next;
    if (link->next) {
        link->next->back = link->back;
    }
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
    checker *self = checked_enter(store, CHECKED_CALLER);
    if (!heap_of(store)->conditions.corrupt) {
        compare_all_slots(self);
    }
    mdn_store_destroy(store);
    checked_destroy_records(self);
    free_links(self->handles);
    free_links(self->finalizers);
    free_links(self->listeners);
    free(self->fields.items);
    free(self->root_objects.items);
    free(self->identities.items);
    free(self->sites.items);
    free(self->site_index);
    free(self->collection_sites.items);
    unwinder_close(&self->unwinder);
    free(self);
}
