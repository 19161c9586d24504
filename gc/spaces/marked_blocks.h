/* A block space with its marker: the start of the state of each mark-region collector, and the
 * hooks that they have in common. */
#ifndef GC_SPACES_MARKED_BLOCKS_H
#define GC_SPACES_MARKED_BLOCKS_H

#include "gc/spaces/blocks.h"
#include "gc/spaces/marker.h"

typedef struct marked_blocks {
    block_space blocks;
    marker tracer;
} marked_blocks;

/* Returns a collector's state of `state_bytes`, zeroed beyond its first member, or NULL. */
void *marked_blocks_create(mdn_store *store, size_t state_bytes, bool with_second_map);
void marked_blocks_destroy(void *self);

/* Marks from the roots into `occupied`. blocks_begin_sweep comes next. */
void marked_blocks_mark(marked_blocks *space, mdn_collection *collection);

void marked_blocks_survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context);

#endif
