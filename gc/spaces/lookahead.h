/* Commits blocks before they are needed, so that one of the crew can fault them in. A huge page can
 * take milliseconds to fault, and small ones cost more than collecting does, so a collector wants
 * neither on the program's time.
 *
 * Under a strict pause target the blocks are ordered: they stay out of use until their pages are
 * ready. Otherwise they are shared: empty at once, and whoever comes first faults a page in. */
#ifndef GC_SPACES_LOOKAHEAD_H
#define GC_SPACES_LOOKAHEAD_H

#include "gc/spaces/blocks.h"

/* Call before taking a block. */
void lookahead_advance(block_space *space);

/* Stops the faulting, and makes any ordered blocks empty ones as they are. */
void lookahead_cancel(block_space *space);

#endif
