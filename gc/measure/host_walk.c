/* The host's walk of the heap. It must be affordable when memory has run out, so it keeps one bit
 * for each word of the heap, and a queue of only those objects whose slots are still to be read. */
#include "base/array.h"
#include "base/bitmap.h"
#include "base/word_map.h"
#include "gc/store/errors.h"
#include "gc/store/heap.h"

enum { STRETCH_BYTES = 32768, STRETCH_BITS = STRETCH_BYTES / sizeof(mdn_value) };

typedef struct stretch {
    uint64_t visited[STRETCH_BITS / BITMAP_WORD_BITS];
} stretch;

typedef ARRAY_OF(mdn_value) object_list;

typedef struct host_walk {
    mdn_walk_visitor *visit;
    void *context;
    word_map positions; /* of each aligned stretch of memory that was met, plus one */
    ARRAY_OF(stretch) stretches;
    object_list queue;
    object_list unmeasured; /* passed through at once, since their slots count as roots */
    bool stopped;
    bool out_of_memory;
} host_walk;

/* NULL when out of memory. */
static stretch *stretch_of(host_walk *walk, mdn_value object) {
    mdn_value start = mdn_from_bits(object.bits - object.bits % STRETCH_BYTES + 1);
    size_t *position = word_map_number(&walk->positions, start.bits);
    if (position && *position == 0 && ARRAY_PUSH(walk->stretches, (stretch){{0}})) {
        *position = walk->stretches.count;
    }
    return position && *position ? &walk->stretches.items[*position - 1] : NULL;
}

static void reach(host_walk *walk, mdn_value object, mdn_value holder, size_t slot) {
    if (walk->stopped || !mdn_is_ref(object) || mdn_is_static(object)) {
        return;
    }
    stretch *around = stretch_of(walk, object);
    size_t bit = object.bits % STRETCH_BYTES / sizeof(mdn_value);
    if (around && bitmap_test(around->visited, bit)) {
        return;
    }
    object_list *waiting = mdn_is_unmeasured(object) ? &walk->unmeasured : &walk->queue;
    if (!around || (mdn_slot_count(object) > 0 && !ARRAY_PUSH(*waiting, object))) {
        walk->stopped = walk->out_of_memory = true;
        return;
    }
    bitmap_set(around->visited, bit);
    walk->stopped = !mdn_is_unmeasured(object) && !walk->visit(walk->context, object, holder, slot);
}

static void reach_root(void *walk, mdn_value *slot) {
    reach(walk, *slot, MDN_NONE, 0);
}

static void pass_through_unmeasured(host_walk *walk) {
    while (walk->unmeasured.count > 0 && !walk->stopped) {
        mdn_value holder = walk->unmeasured.items[--walk->unmeasured.count];
        for (size_t slot = 0, slots = mdn_slot_count(holder); slot < slots; slot++) {
            reach(walk, mdn_slots(holder)[slot], MDN_NONE, 0);
        }
    }
}

/* Replaces the queue's objects by those one step further from the roots. */
static void walk_level(host_walk *walk) {
    size_t count = walk->queue.count;
    for (size_t index = 0; index < count && !walk->stopped; index++) {
        mdn_value holder = walk->queue.items[index];
        for (size_t slot = 0, slots = mdn_slot_count(holder); slot < slots; slot++) {
            reach(walk, mdn_slots(holder)[slot], holder, slot);
        }
    }
    walk->queue.count -= count;
    memmove(walk->queue.items, walk->queue.items + count, walk->queue.count * sizeof(mdn_value));
}

mdn_status mdn_store_walk(mdn_store *store, mdn_frame *roots, mdn_walk_visitor *visit,
                          void *context) {
    LOCKED_WITH_ROOTS(store, roots);
    host_walk walk = {.visit = visit, .context = context};
    NOTE_STACK(self);
    world_stop(self);
    EVENTS_NOTIFY(owner, prepare_roots)
    mdn_gc_visit_ambiguous(store, MDN_SCOPE_ALL, reach_root, &walk);
    mdn_gc_visit_roots(store, MDN_SCOPE_ALL, reach_root, &walk);
    pass_through_unmeasured(&walk);
    while (walk.queue.count > 0 && !walk.stopped) {
        walk_level(&walk);
        pass_through_unmeasured(&walk);
    }
    world_resume(owner);
    word_map_destroy(&walk.positions);
    free(walk.stretches.items);
    free(walk.queue.items);
    free(walk.unmeasured.items);
    /* A listener may be walking because an allocation failed; that error is the one to keep. */
    if (walk.out_of_memory && !self->pending) {
        error_no_memory(&self->error, "a walk of the heap");
    }
    return walk.out_of_memory ? MDN_ERROR_MEMORY : MDN_OK;
}
