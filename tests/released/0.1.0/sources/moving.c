/* A correct generational copying collector, as plain as can be, for the tests to break. Every
 * object has a malloc block of its own, and a collection copies the survivors to new blocks.
 * Invariant: an old object that may refer to a young one has lost its CLEAN bit, and is listed. */
#include <midden/collector.h>
#include <stdlib.h>
#include <string.h>

enum { OLD = 1 << 8, CLEAN = 1 << 9, COPIED = 1 << 10 };

typedef struct cell {
    struct cell *next;
    size_t bytes;
    uint64_t object[];
} cell;

typedef struct cell_list {
    cell *first;
    size_t count;
    size_t bytes;
} cell_list;

typedef struct heap {
    mdn_store *store;
    cell_list young;
    cell_list old;
    cell *gray;
    mdn_scope scope;
    mdn_value *remembered;
    size_t remembered_count;
} heap;

static void *require(void *allocated) {
    if (!allocated) {
        abort();
    }
    return allocated;
}

static void *create(mdn_store *store) {
    heap *self = require(calloc(1, sizeof *self));
    self->store = store;
    mdn_gc_set_barrier(store, CLEAN);
    return self;
}

static void add(cell_list *list, cell *added) {
    added->next = list->first;
    *list = (cell_list){added, list->count + 1, list->bytes + added->bytes};
}

/* A block whose object was copied has passed its share of the heap limit on to the copy. */
static void free_cells(heap *self, cell_list list) {
    for (cell *next; list.first; list.first = next) {
        next = list.first->next;
        mdn_gc_uncommit(self->store,
                        *list.first->object & MDN_HEADER_FORWARDED ? 0 : list.first->bytes);
        free(list.first);
    }
}

static void destroy(void *context) {
    heap *self = context;
    free_cells(self, self->young);
    free_cells(self, self->old);
    free(self->remembered);
    free(self);
}

static void *allocate(void *context, mdn_buffer *buffer, size_t bytes) {
    (void)buffer;
    heap *self = context;
    if (self->young.bytes > 16384 + self->old.bytes / 4 || !mdn_gc_commit(self->store, bytes)) {
        return NULL;
    }
    cell *fresh = require(malloc(sizeof *fresh + bytes));
    fresh->bytes = bytes;
    add(&self->young, fresh);
    return fresh->object;
}

static void remember(heap *self, mdn_value object) {
    size_t count = self->remembered_count++;
    if ((count & (count - 1)) == 0) {
        self->remembered = require(realloc(self->remembered, (2 * count + 1) * sizeof object));
    }
    self->remembered[count] = object;
    *mdn_header(object) &= ~(uint64_t)CLEAN;
}

static void write_barrier(void *context, mdn_value object, size_t slot, mdn_value value) {
    (void)slot;
    (void)value;
    remember(context, object);
}

/* Large and pinned objects are old from birth. */
static void born(void *context, mdn_value object) {
    if (mdn_gc_is_outside(object)) {
        remember(context, object);
    }
}

static mdn_value survivor(void *context, mdn_value object) {
    const heap *self = context;
    uint64_t header = *mdn_header(object);
    if (header & MDN_HEADER_FORWARDED) {
        return mdn_from_bits(header);
    }
    return header & (self->scope == MDN_SCOPE_ALL ? COPIED : OLD) ? object : MDN_NONE;
}

static void evacuate(void *context, mdn_value *slot) {
    heap *self = context;
    if (mdn_gc_is_outside(*slot)) {
        if (self->scope == MDN_SCOPE_ALL) {
            mdn_gc_reach_outside(self->store, *slot);
        }
        return;
    }
    if (!mdn_is_ref(survivor(self, *slot))) {
        size_t bytes = mdn_object_size(*slot);
        cell *copy = require(malloc(sizeof *copy + bytes));
        *copy = (cell){self->gray, bytes};
        self->gray = copy;
        memcpy(copy->object, mdn_header(*slot), bytes);
        *copy->object |= OLD | CLEAN | COPIED;
        *mdn_header(*slot) = mdn_object_at(copy->object).bits;
    }
    *slot = survivor(self, *slot);
}

static void drain(void *context) {
    heap *self = context;
    while (self->gray) {
        cell *scanned = self->gray;
        self->gray = scanned->next;
        add(&self->old, scanned);
        mdn_gc_visit_slots(mdn_object_at(scanned->object), evacuate, self);
    }
}

static void collect(void *context, mdn_collection *collection) {
    heap *self = context;
    bool minor = collection->effort == MDN_EFFORT_CHEAP;
    self->scope = minor ? MDN_SCOPE_RECENT : MDN_SCOPE_ALL;
    cell_list condemned = minor ? (cell_list){0} : self->old;
    self->old = minor ? self->old : (cell_list){0};
    for (; self->remembered_count > 0; self->remembered_count--) {
        mdn_value object = self->remembered[self->remembered_count - 1];
        *mdn_header(object) |= CLEAN;
        if (minor) {
            mdn_gc_visit_slots(object, evacuate, self);
        }
    }
    mdn_gc_visit_roots(self->store, self->scope, evacuate, self);
    mdn_gc_finish_tracing(self->store, self->scope, &(mdn_tracer){self, evacuate, drain, survivor});
    for (cell *each = self->old.first; each && *each->object & COPIED; each = each->next) {
        *each->object &= ~(uint64_t)COPIED;
    }
    free_cells(self, condemned);
    free_cells(self, self->young);
    self->young = (cell_list){0};
    collection->kind = minor ? MDN_PAUSE_MINOR : MDN_PAUSE_FULL;
    collection->live_bytes = self->old.bytes;
    collection->live_objects = self->old.count;
}

const mdn_collector mdn_plugin = {
    .version = MDN_COLLECTOR_VERSION,
    .size = sizeof(mdn_collector),
    .name = "moving",
    .summary = "generational copying between malloc blocks",
    .traits = MDN_TRAIT_MOVING | MDN_TRAIT_GENERATIONAL,
    .create = create,
    .destroy = destroy,
    .allocate = allocate,
    .collect = collect,
    .write = write_barrier,
    .born = born,
};
