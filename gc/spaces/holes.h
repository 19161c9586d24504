/* Free runs of memory, listed by exact size so that the best fit is one bit search away. The links
 * are kept in the holes themselves. */
#ifndef GC_SPACES_HOLES_H
#define GC_SPACES_HOLES_H

#include <midden/collector.h>

/* One list for each size in words; the last takes all that any small object fits into. */
enum { HOLE_LISTS = MDN_SMALL_OBJECT_MAX / 8 + 1 };

typedef struct hole hole;

typedef struct hole_lists {
    bool poisoned; /* holes are off limits to ASan and Valgrind, links included */
    size_t bytes;
    uint64_t nonempty[(HOLE_LISTS + 63) / 64];
    hole *first[HOLE_LISTS];
} hole_lists;

void holes_clear(hole_lists *lists);

/* A hole too small for a link is left out. */
void holes_add(hole_lists *lists, char *start, size_t bytes);

/* The smallest hole of at least `bytes`, or an empty buffer. */
mdn_buffer holes_take(hole_lists *lists, size_t bytes);

#endif
