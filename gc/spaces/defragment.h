/* Evacuating the most fragmented blocks of a block space. Their objects slide into the lowest of
 * the same blocks, so it needs no free block to start from. */
#ifndef GC_SPACES_DEFRAGMENT_H
#define GC_SPACES_DEFRAGMENT_H

#include "gc/spaces/blocks.h"

typedef struct block_census {
    size_t hole_bytes;        /* free, in blocks that are partly in use */
    size_t sparse_hole_bytes; /* the part of that in blocks at most three quarters full */
} block_census;

/* Call both straight after a marking, with no buffer out. The census also finds the empty blocks.
 */
block_census defragment_census(block_space *space);

/* Needs the second map, clear, and leaves it so. */
void defragment(block_space *space, bool sparse_only);

#endif
