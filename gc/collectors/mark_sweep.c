/* Mark and sweep.
 *
 * Invariant: an object stays at its address, and every word of it has its bit in the space's map
 * until a marking fails to reach it.
 * Barrier: none.
 * Cost: a pause in proportion to the live data, then short pauses of lazy sweeping; 1.6% of the
 * heap for the map, and holes that may be too small to use. */
#include "gc/collectors/builtin.h"
#include "gc/spaces/marked_blocks.h"

static void *create(mdn_store *store) {
    return marked_blocks_create(store, sizeof(marked_blocks), 0);
}

static void *allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    marked_blocks *space = self;
    return blocks_allocate(&space->blocks, buffer, bytes);
}

static void collect(void *self, mdn_collection *collection) {
    marked_blocks *space = self;
    blocks_give_back(&space->blocks, &collection->unused);
    marked_blocks_collect(space, collection);
}

const mdn_collector mark_sweep_collector = {
    BUILTIN_COLLECTOR,
    .name = "mark-sweep",
    .summary = "marks in place and bumps through the holes that lazy sweeping finds",
    .traits = MDN_TRAIT_CONSERVATIVE,
    .create = create,
    .destroy = marked_blocks_destroy,
    .allocate = allocate,
    .collect = collect,
    .release = blocks_release,
    .survey = marked_blocks_survey,
    .owns = blocks_own,
    .find = blocks_find,
    .traced_bytes = marked_blocks_traced_bytes,
};
