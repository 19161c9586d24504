/* Commits blocks before they are needed, so that the page maker can fault them in. */
#ifndef GC_SPACES_LOOKAHEAD_H
#define GC_SPACES_LOOKAHEAD_H

#include "gc/spaces/blocks.h"

/* For short pauses: the blocks stay out of use until their pages are ready. */
void lookahead_order(block_space *space);

/* Makes the ordered blocks empty ones, if their pages are ready or once they are. */
void lookahead_receive(block_space *space, bool wait);

/* For throughput: the blocks are empty at once, and whoever comes first faults a page in. Nothing
 * that the collector decides depends on the thread, so runs repeat exactly. */
void lookahead_share(block_space *space);

/* Call before releasing shared blocks, which the thread might otherwise fault in again. */
void lookahead_cancel(block_space *space);

#endif
