#include "gc/store/tables/parked.h"

mdn_parked *parked_add(parked_set *set, mdn_frame *chain) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers
    bool has_room = PAGED_RESERVE(set->chains, set->chains.count + 1);
    mdn_parked *parked = has_room ? malloc(sizeof *parked) : NULL;
    if (parked) {
        *parked = (mdn_parked){chain, set->chains.count};
        set->chains.items[set->chains.count++] = parked;
    }
    return parked;
}

/* If the chain lies before `*end`, it changes places with the last there, and the part shrinks. */
static void move_past(parked_set *set, mdn_parked *parked, size_t *end) {
    if (parked->position < *end) {
        mdn_parked *last = set->chains.items[--*end];
        set->chains.items[last->position = parked->position] = last;
        set->chains.items[parked->position = *end] = parked;
    }
}

void parked_remove(parked_set *set, mdn_parked *parked) {
    move_past(set, parked, &set->unscanned);
    move_past(set, parked, &set->settled);
    move_past(set, parked, &set->chains.count);
    free(parked);
}

void parked_destroy(parked_set *set) {
    for (size_t position = 0; position < set->chains.count; position++) {
        free(set->chains.items[position]);
    }
    PAGED_DESTROY(set->chains); // NOLINT(bugprone-sizeof-expression): the items are pointers
    *set = (parked_set){0};
}
