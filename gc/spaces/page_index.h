/* A binary tree over the granules of a page space, by which the first free run of any length and
 * the last idle page are found in logarithmic time. */
#ifndef GC_SPACES_PAGE_INDEX_H
#define GC_SPACES_PAGE_INDEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One word of the `used` bitmap covers one page. */
enum { GRANULES_PER_PAGE = 64, PAGES_PER_LEAF = 8 };

/* By how many granules each free run falls short of the whole stretch, so that zeroed memory
 * describes what was never used. */
typedef struct page_summary {
    size_t first; /* the run at its start */
    size_t last;
    size_t longest;
    bool has_idle_page;
} page_summary;

typedef struct page_index {
    uint64_t *used;      /* a bit for each granule */
    uint64_t *committed; /* a bit for each page */
    page_summary *nodes; /* in order, so that the tree can grow at its root */
    unsigned height;
} page_index;

/* The zeroed bytes that an index of so many pages needs. */
size_t page_index_bytes(size_t pages);
page_index page_index_at(void *memory, size_t pages);

static inline bool page_is_idle(const page_index *index, size_t page) {
    return index->used[page] == 0 && (index->committed[page / 64] >> page % 64 & 1);
}

/* Call when the bits of these pages have changed. They may not begin beyond all earlier ones. */
void page_index_update(page_index *index, size_t first_page, size_t end_page);

/* The first run of `count` free granules; it may reach past the last page. */
size_t page_index_find_run(const page_index *index, size_t count);

/* There must be one. */
size_t page_index_last_idle(const page_index *index);

#endif
