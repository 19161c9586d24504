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
void *marked_blocks_create(mdn_store *store, size_t state_bytes, unsigned maps);
void marked_blocks_destroy(void *self);

/* Marks from the roots in one piece, and begins the sweep. No buffer may be out. */
void marked_blocks_collect(marked_blocks *space, mdn_collection *collection);

/* For a marking while the program runs, which needs BLOCKS_WITH_BLACK. The first takes the
 * snapshot, with no buffer out. The second does about `steps` references' worth, and returns
 * whether all is done. Then, in `collect`, the third begins the sweep. */
void marked_blocks_begin(marked_blocks *space);
bool marked_blocks_advance(marked_blocks *space, ptrdiff_t steps);
void marked_blocks_end(marked_blocks *space, mdn_collection *collection);

/* Drops such a marking, unless it is too far on: then it finishes it. For `collect`. */
void marked_blocks_abandon(marked_blocks *space);

void marked_blocks_survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context);
size_t marked_blocks_traced_bytes(void *self);

#endif
