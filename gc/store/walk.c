#include "gc/store/walk.h"

void walk_reach(heap_walk *walk, mdn_value object, size_t holder, size_t slot) {
    size_t *position = walk->out_of_memory ? NULL : word_map_number(&walk->positions, object.bits);
    if (!position ||
        (*position == 0 && !ARRAY_PUSH(walk->steps, (walk_step){object, holder, slot, 0}))) {
        walk->out_of_memory = true;
        return;
    }
    *position = *position == 0 ? walk->steps.count : *position;
    walk->steps.items[*position - 1].references += holder != WALK_FROM_ROOT;
}

void walk_destroy(heap_walk *walk) {
    free(walk->steps.items);
    word_map_destroy(&walk->positions);
}
