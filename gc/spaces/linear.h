/* A space that is filled from one end, with no gaps between its objects. */
#ifndef GC_SPACES_LINEAR_H
#define GC_SPACES_LINEAR_H

#include "base/region.h"
#include "gc/spaces/spans.h"

typedef struct linear_space {
    mdn_store *store;
    region memory;
    size_t top;       /* bytes in objects or in the buffer */
    size_t committed; /* whole pages */
    size_t touched;   /* the most that was ever committed */
    size_t page_cost; /* a page, and what its collector needs beside it */
} linear_space;

bool linear_create(linear_space *space, mdn_store *store, size_t page_cost);
void linear_destroy(linear_space *space);

/* A collector's `allocate`, for one whose state starts with its linear space. */
void *linear_allocate(void *self, mdn_buffer *buffer, size_t bytes);

/* Takes back the rest of the buffer. */
void linear_retire(linear_space *space, mdn_buffer unused);

/* Uncommits pages above the top, worth about `bytes`. Returns how far `committed` dropped. */
size_t linear_release(linear_space *space, size_t bytes);

bool linear_owns(void *self, mdn_value object);

/* `overhead` names what the pages cost beyond themselves. */
void linear_survey(const linear_space *space, mdn_buffer unused, mdn_span_kind overhead,
                   span_sink sink);

#endif
