/* A first-fit allocator of cells of any size that counts the pages under them as committed. A page
 * that falls idle stays committed, ready for reuse, until the heap needs the room. */
#ifndef GC_SPACES_PAGES_H
#define GC_SPACES_PAGES_H

#include "base/region.h"
#include "gc/spaces/page_index.h"
#include "gc/spaces/spans.h"

enum { PAGE_GRANULE_BYTES = 64 };

typedef struct page_space {
    mdn_store *store;
    size_t limit;     /* of the cells in use; it reserves a few times that */
    bool is_measured; /* its pages count as committed */
    region memory;    /* reserved at the first allocation */
    region tables;
    page_index index;
    uint64_t *starts;  /* a bit for each granule: the first of each cell */
    size_t page_count; /* no page from here on was ever used */
    size_t committed_pages;
    size_t idle_pages;
} page_space;

/* `bytes` is a multiple of the granule. Returns NULL if the heap may not grow. */
void *pages_allocate(page_space *space, size_t bytes);
void pages_free(page_space *space, void *cell, size_t bytes);

/* Uncommits about `bytes` of idle pages. */
void pages_release(page_space *space, size_t bytes);

bool pages_own(const page_space *space, const void *address);

/* The cell that covers `address`, or NULL. */
void *pages_find(const page_space *space, const void *address);

/* Reports everything but the cells in use. */
void pages_survey(const page_space *space, span_sink sink);
void pages_destroy(page_space *space);

#endif
