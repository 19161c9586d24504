/* Reserved address space. A page costs memory only once it is touched, so a space reserves all that
 * it could ever need when it is made, and no collection has to ask the system for more. */
#ifndef BASE_REGION_H
#define BASE_REGION_H

#include <stdbool.h>
#include <stddef.h>

typedef struct region {
    char *base;
    size_t bytes;
} region;

/* The pages read as zero. */
bool region_reserve(region *area, size_t bytes);

/* Asks for transparent huge pages beyond the first few megabytes, which keeps small heaps small. */
void region_prefer_huge_pages(const region *area);

/* Faults the pages in without touching their contents, where the system can. */
void region_populate(const region *area);

/* Faults in huge pages where small ones are the rule. Nobody else may be using the range. */
void region_make_huge(const region *area);

/* Returns the whole pages within the range to the system; they read as zero again. */
void region_release(const region *area, size_t offset, size_t bytes);

/* Accepts a region that was never reserved. */
void region_destroy(region *area);

#endif
