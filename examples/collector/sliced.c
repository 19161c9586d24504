/* An incremental collector on the installed spaces; docs/plugins.md walks through it.
 *
 * Invariant: whatever was reachable when a cycle began, or is allocated during it, is marked by its
 * end. The barrier hands the reference that a write overwrites to the marker. */
#include <gc/spaces/marked_blocks.h>
#include <gc/spaces/small_object.h>

enum { STEPS_AT_ONCE = 512, BLOCKS_AT_ONCE = 16 };

typedef struct heap {
    marked_blocks space; /* first, so that the spaces' own hooks can take `self` */
    enum { RESTING, MARKING, MARKED, TIDYING } phase;
} heap;

static void *create(mdn_store *store) {
    return marked_blocks_create(store, sizeof(heap), BLOCKS_WITH_BLACK);
}

static bool is_marking(const heap *self) {
    return self->phase == MARKING || self->phase == MARKED;
}

static bool has_work(const heap *self) {
    const block_space *blocks = &self->space.blocks;
    if (self->phase != RESTING || blocks->now->pause_target_ns == MDN_PAUSE_TARGET_OFF) {
        return self->phase != RESTING;
    }
    size_t free_bytes = blocks_available(blocks) * blocks->block_bytes + blocks->unswept_free_bytes;
    return free_bytes < blocks->now->target / 4 || blocks->now->urged;
}

static void *allocate(void *context, mdn_buffer *buffer, size_t bytes) {
    heap *self = context;
    block_space *blocks = &self->space.blocks;
    if (has_work(self) && mdn_gc_may_pause(blocks->store)) {
        mdn_gc_request(blocks->store, MDN_REQUEST_STEP);
    }
    void *room = blocks_allocate(blocks, buffer, bytes);
    if (!room && self->phase != RESTING && mdn_gc_grow(blocks->store, MIB)) {
        room = blocks_allocate(blocks, buffer, bytes);
    }
    return room;
}

static void reveal(void *context, mdn_value value) {
    heap *self = context;
    if (is_marking(self) && mdn_is_ref(value)) {
        marker_visit(&self->space.tracer, &value);
    }
}

static void log_write(void *context, mdn_value object, size_t slot, mdn_value value) {
    (void)value;
    reveal(context, slot_acquire(&mdn_slots(object)[slot]));
}

static void advance(heap *self, mdn_buffer *buffer) {
    block_space *blocks = &self->space.blocks;
    if (self->phase == RESTING) {
        blocks_give_back(blocks, buffer);
        mdn_gc_set_barrier(blocks->store, MDN_HEADER_OBJECT);
        marked_blocks_begin(&self->space);
        self->phase = MARKING;
    } else if (self->phase == MARKING && marked_blocks_advance(&self->space, STEPS_AT_ONCE)) {
        mdn_gc_request(blocks->store, MDN_REQUEST_COLLECTION);
        self->phase = MARKED;
    } else if (self->phase == TIDYING && blocks_settle(blocks, BLOCKS_AT_ONCE) &&
               mdn_gc_tidy(blocks->store, STEPS_AT_ONCE)) {
        self->phase = RESTING;
    }
}

static bool step(void *context, mdn_buffer *buffer, uint64_t idle_ns) {
    heap *self = context;
    mdn_store *store = self->space.blocks.store;
    uint64_t length = mdn_gc_conditions(store)->pause_target_ns / 2;
    uint64_t deadline = mdn_gc_clock(store) + (idle_ns > 0 && idle_ns < length ? idle_ns : length);
    while (has_work(self) && self->phase != MARKED) {
        advance(self, buffer);
        if (mdn_gc_clock(store) >= deadline) {
            break;
        }
    }
    return self->phase != RESTING;
}

static void collect(void *context, mdn_collection *collection) {
    heap *self = context;
    block_space *blocks = &self->space.blocks;
    blocks_give_back(blocks, &collection->unused);
    if (is_marking(self) && collection->effort == MDN_EFFORT_CHEAP) {
        collection->kind = self->phase == MARKED ? MDN_PAUSE_SLICE : MDN_PAUSE_FALLBACK;
        while (!marked_blocks_advance(&self->space, PTRDIFF_MAX)) {
        }
        marked_blocks_end(&self->space, collection);
    } else {
        if (is_marking(self)) {
            marked_blocks_abandon(&self->space);
        }
        marked_blocks_collect(&self->space, collection);
    }
    mdn_gc_set_barrier(blocks->store, 0);
    self->phase = TIDYING;
}

const mdn_collector mdn_plugin = {
    .version = MDN_COLLECTOR_VERSION,
    .size = sizeof(mdn_collector),
    .name = "sliced",
    .summary = "mark and sweep in slices, from the guide to plug-ins",
    .traits = MDN_TRAIT_INCREMENTAL | MDN_TRAIT_CONSERVATIVE,
    .pause_target_ns = 1000000,
    .create = create,
    .allocate = allocate,
    .collect = collect,
    .step = step,
    .write = log_write,
    .reveal = reveal,
    .destroy = marked_blocks_destroy,
    .release = blocks_release,
    .survey = marked_blocks_survey,
    .owns = blocks_own,
    .find = blocks_find,
    .traced_bytes = marked_blocks_traced_bytes,
};
