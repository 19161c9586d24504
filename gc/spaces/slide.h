/* Sliding marked objects together, in order.
 *
 * Objects need no forwarding word. For each word of the mark map, `targets` holds where its first
 * marked word went; an object's new address is that plus the marks before it in the same word. */
#ifndef GC_SPACES_SLIDE_H
#define GC_SPACES_SLIDE_H

#include "gc/spaces/mark_map.h"

#include <midden/collector.h>

typedef struct slider {
    mark_map marks;    /* as they were before anything moved */
    uint64_t *targets; /* zero where objects stay */
} slider;

/* Moves the marked words of [from, to) down to `destination`, and returns the end of the copy.
 * Objects that start in one word of the map must slide together. */
char *slide_range(const slider *slide, size_t from, size_t to, char *destination);

/* Rewrite references after all objects have moved: those in the objects of a range, and those in
 * the roots and the Store's own objects. */
void slide_fix_objects(slider *slide, const char *start, const char *end);
void slide_fix_store(slider *slide, mdn_store *store);

#endif
