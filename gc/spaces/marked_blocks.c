#include "gc/spaces/marked_blocks.h"

#include <stdlib.h>

void *marked_blocks_create(mdn_store *store, size_t state_bytes, bool with_second_map) {
    marked_blocks *space = calloc(1, state_bytes);
    if (space && !(blocks_create(&space->blocks, store, with_second_map) &&
                   marker_create(&space->tracer, store))) {
        marked_blocks_destroy(space);
        return NULL;
    }
    return space;
}

void marked_blocks_destroy(void *self) {
    marked_blocks *space = self;
    marker_destroy(&space->tracer);
    blocks_destroy(&space->blocks);
    free(space);
}

void marked_blocks_mark(marked_blocks *space, mdn_collection *collection) {
    blocks_clear_map(&space->blocks, space->blocks.occupied.bits, 0, space->blocks.count);
    marker_mark_all(&space->tracer, space->blocks.occupied, collection);
}

void marked_blocks_survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context) {
    marked_blocks *space = self;
    span_sink sink = {visit, context};
    blocks_survey(&space->blocks, unused, sink);
    span_report(sink, MDN_SPAN_METADATA, NULL, marker_cost(&space->tracer));
}
