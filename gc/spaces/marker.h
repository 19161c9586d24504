/* Marking, all at once or in steps, without moving anything.
 *
 * The stack holds references that have not been looked at yet, and a short queue between the stack
 * and the look gives the prefetcher time. The stack has a fixed size. When it is full, an object is
 * marked without being scanned, and the marked objects of that address range are scanned again
 * later. Large objects are scanned a piece at a time. */
#ifndef GC_SPACES_MARKER_H
#define GC_SPACES_MARKER_H

#include "gc/spaces/fixed.h"
#include "gc/spaces/mark_map.h"

typedef struct word_range {
    size_t from;
    size_t to;
} word_range;

typedef struct marker {
    mdn_store *store;
    mark_map marks;
    mdn_value *stack;
    size_t depth;
    size_t capacity;
    word_range overflowed;
    word_range rescanning;
    mdn_value large; /* the fixed object being scanned */
    size_t large_slot;
    size_t live_bytes;
    size_t live_objects;
    size_t large_bytes_scanned;
} marker;

bool marker_create(marker *tracer, mdn_store *store);
void marker_destroy(marker *tracer);

/* The committed bytes of the marker itself. */
size_t marker_cost(const marker *tracer);

/* `marks` must be clear. */
void marker_begin(marker *tracer, mark_map marks);

/* A slot visitor whose context is a marker. It does a bounded amount of work. */
void marker_visit(void *context, mdn_value *slot);

/* Follows about `steps` references, and returns whether nothing is left. */
bool marker_advance(marker *tracer, size_t steps);

/* Marks the rest, settles everything weak and counts what is live. */
void marker_finish(marker *tracer, mdn_collection *collection);

/* A whole marking, from the roots. */
void marker_mark_all(marker *tracer, mark_map marks, mdn_collection *collection);

#endif
