#include "gc/debug/walk.h"

#include "gc/store/errors.h"
#include "gc/store/heap.h"

void walk_reach(heap_walk *walk, mdn_value object, size_t holder, size_t slot) {
    size_t *position = walk->out_of_memory ? NULL : address_map_insert(&walk->positions, object);
    if (!position ||
        (*position == 0 && !ARRAY_PUSH(walk->steps, (walk_step){object, holder, slot, 0}))) {
        walk->out_of_memory = true;
        return;
    }
    *position = *position == 0 ? walk->steps.count : *position;
    walk->steps.items[*position - 1].references += holder != WALK_FROM_ROOT;
}

void walk_reach_root(void *walk, mdn_value *slot) {
    walk_reach(walk, *slot, WALK_FROM_ROOT, 0);
}

void walk_destroy(heap_walk *walk) {
    free(walk->steps.items);
    address_map_destroy(&walk->positions);
}

mdn_status mdn_store_walk(mdn_store *store, mdn_frame *roots, mdn_walk_visitor *visit,
                          void *context) {
    heap *owner = heap_of(store);
    heap_walk walk = {0};
    owner->roots = roots;
    EVENTS_NOTIFY(owner, prepare_roots)
    mdn_gc_visit_roots(store, MDN_SCOPE_ALL, walk_reach_root, &walk);
    for (size_t position = 0; position < walk.steps.count && !walk.out_of_memory; position++) {
        walk_step step = walk.steps.items[position];
        if (mdn_is_static(step.object)) {
            continue;
        }
        bool rooted = step.holder == WALK_FROM_ROOT;
        if (!visit(context, step.object, rooted ? MDN_NONE : walk.steps.items[step.holder].object,
                   step.slot)) {
            break;
        }
        for (size_t slot = 0; slot < mdn_slot_count(step.object); slot++) {
            if (mdn_is_ref(mdn_slots(step.object)[slot])) {
                walk_reach(&walk, mdn_slots(step.object)[slot], position, slot);
            }
        }
    }
    walk_destroy(&walk);
    /* A listener may be walking because an allocation failed; that error is the one to keep. */
    if (walk.out_of_memory && !owner->pending) {
        error_no_memory(&owner->error, "a walk of the heap");
    }
    return walk.out_of_memory ? MDN_ERROR_MEMORY : MDN_OK;
}
