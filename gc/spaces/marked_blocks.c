#include "gc/spaces/marked_blocks.h"

#include <stdlib.h>

void *marked_blocks_create(mdn_store *store, size_t state_bytes, unsigned maps) {
    marked_blocks *space = calloc(1, state_bytes);
    if (space &&
        !(blocks_create(&space->blocks, store, maps) &&
          marker_create(&space->tracer, &space->blocks.helpers, space->blocks.memory.bytes))) {
        marked_blocks_destroy(space);
        return NULL;
    }
    return space;
}

void marked_blocks_destroy(void *self) {
    marked_blocks *space = self;
    blocks_destroy(&space->blocks);
    marker_destroy(&space->tracer);
    free(space);
}

static mark_map prepare_marks(block_space *blocks) {
    mark_map marks = blocks->occupied;
    if (blocks->black) {
        blocks_settle(blocks, SIZE_MAX);
        marks.bits = blocks->black;
    } else {
        blocks_clear_map(blocks, marks.bits, 0, blocks->count);
    }
    return marks;
}

void marked_blocks_collect(marked_blocks *space, mdn_collection *collection) {
    marker_mark_all(&space->tracer, prepare_marks(&space->blocks), collection);
    blocks_begin_sweep(&space->blocks, collection->live_bytes, BLOCK_UNSETTLED);
}

void marked_blocks_begin(marked_blocks *space) {
    block_space *blocks = &space->blocks;
    marker_begin(&space->tracer, prepare_marks(blocks));
    blocks->is_being_marked = true;
    blocks->new_bytes = 0;
    mdn_tracer tracer = marker_as_tracer(&space->tracer);
    mdn_gc_begin_snapshot(blocks->store, &tracer);
}

bool marked_blocks_advance(marked_blocks *space, ptrdiff_t steps) {
    mdn_store *store = space->blocks.store;
    if (!space->blocks.now->settling) {
        mdn_gc_phase(store, MDN_PHASE_TRACE);
    }
    while (marker_advance(&space->tracer, &steps)) {
        if (mdn_gc_advance_snapshot(store, &steps)) {
            return true;
        }
    }
    return false;
}

void marked_blocks_end(marked_blocks *space, mdn_collection *collection) {
    mdn_gc_end_snapshot(space->blocks.store);
    collection->unproven_bytes = space->blocks.new_bytes;
    collection->live_bytes = space->tracer.live_bytes + space->blocks.new_bytes;
    collection->live_objects = space->tracer.live_objects;
    blocks_begin_sweep(&space->blocks, collection->live_bytes, BLOCK_UNSETTLED);
}

void marked_blocks_abandon(marked_blocks *space) {
    block_space *blocks = &space->blocks;
    if (blocks->now->settling) {
        while (!marked_blocks_advance(space, PTRDIFF_MAX)) {
        }
        marked_blocks_end(space, &(mdn_collection){0});
        return;
    }
    mdn_gc_end_snapshot(blocks->store);
    blocks->is_being_marked = false;
    for (size_t block = 0; block < blocks->count; block++) {
        if (blocks->states[block] > BLOCK_EMPTY) {
            blocks_whiten(blocks, block);
        }
    }
}

void marked_blocks_survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    marked_blocks *space = self;
    span_sink sink = {visit, context};
    blocks_survey(&space->blocks, unused, sink);
    span_report(sink, MDN_SPAN_METADATA, NULL, marker_cost(&space->tracer));
}

size_t marked_blocks_traced_bytes(void *self) {
    return ((marked_blocks *)self)->tracer.live_bytes;
}
