/* Tracing the nursery. */
#ifndef GC_SPACES_PROMOTE_H
#define GC_SPACES_PROMOTE_H

#include "gc/spaces/nursery.h"

/* Makes every survivor old, and empties the remembered set. */
void promote_survivors(nursery *young);

#endif
