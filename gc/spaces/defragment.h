/* Evacuating the most fragmented blocks of a block space. Their objects slide into the lowest of
 * the same blocks, so it needs no free block to start from. */
#ifndef GC_SPACES_DEFRAGMENT_H
#define GC_SPACES_DEFRAGMENT_H

#include "gc/spaces/blocks.h"

/* Call straight after a marking, with every block settled and no buffer out. It borrows the map of
 * remembered slots, which must be clear. Blocks that conservative roots point into stay as they
 * are. */
void defragment(block_space *space, size_t live_bytes, bool sparse_only);

#endif
