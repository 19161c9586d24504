/* A breadth-first walk of the heap that keeps its state outside it, and remembers how it reached
 * each object. */
#ifndef GC_STORE_WALK_H
#define GC_STORE_WALK_H

#include "base/array.h"
#include "base/word_map.h"

#include <midden/object.h>

#define WALK_FROM_ROOT SIZE_MAX

typedef struct walk_step {
    mdn_value object;
    size_t holder; /* the position of its step, or WALK_FROM_ROOT */
    size_t slot;
    size_t references; /* from the slots walked so far */
} walk_step;

/* Starts zeroed. The steps are the queue: a walker takes them in order and adds their children. */
typedef struct heap_walk {
    ARRAY_OF(walk_step) steps;
    word_map positions; /* plus one */
    bool out_of_memory;
} heap_walk;

void walk_reach(heap_walk *walk, mdn_value object, size_t holder, size_t slot);
void walk_destroy(heap_walk *walk);

#endif
