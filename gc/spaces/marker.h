/* Marking without moving anything: all at once, on several threads, or in steps.
 *
 * The stack holds references that have not been looked at yet, and a short queue between the stack
 * and the look gives the prefetcher time. The stack has a fixed size. When it is full, objects are
 * marked and become grey: each joins a list for its 512 bytes of the space, linked through the
 * upper seven of the collector's header bits. So any shape of heap takes linear time. Large objects
 * are scanned a piece at a time.
 *
 * One thread owns the marker at a time. While it has helpers, each writes only the chunks of the
 * map that it has locked, and they share the lists under one lock. */
#ifndef GC_SPACES_MARKER_H
#define GC_SPACES_MARKER_H

#include "base/region.h"
#include "gc/spaces/mark_map.h"
#include "gc/spaces/stealing.h"

/* What the lists take for each 8 KiB of the space. */
enum { MARKER_BYTES_PER_8_KIB = 18 };

typedef struct marker {
    mdn_store *store;
    const mdn_conditions *now;
    mark_map marks;
    work_stack stack;
    stealing pool;

    spin_lock lock;
    region lists;
    uint8_t *first_grey;  /* for each word of the map: the bit of an object, plus one */
    uint32_t *next_chunk; /* links the chunks, of 64 such words each, that have any */
    spin_lock *chunk_locks;
    uint32_t first_chunk;
    bool has_overflowed;
    mdn_value waiting_large; /* linked through the word before the header */
    mdn_value large;         /* being scanned */
    size_t large_slot;

    /* Any thread may read these, atomically. */
    size_t live_bytes;
    size_t live_objects;
    size_t large_bytes_scanned;
} marker;

/* For a space of at most `space_bytes`. */
bool marker_create(marker *tracer, crew *helpers, size_t space_bytes);
void marker_destroy(marker *tracer);

/* The committed bytes of the marker itself. */
size_t marker_cost(const marker *tracer);

/* Objects whose bits are set in `marks` count as reached. Drops any marking that was under way. */
void marker_begin(marker *tracer, mark_map marks);

/* A slot visitor whose context is a marker. It does a bounded amount of work. */
void marker_visit(void *context, mdn_value *slot);

/* Follows about `*steps` references, takes them off, and returns whether nothing is left. */
bool marker_advance(marker *tracer, ptrdiff_t *steps);

/* For the Store. Its `drain` takes the crew's help. */
mdn_tracer marker_as_tracer(marker *tracer);

/* A whole marking, from the roots: it settles everything weak and counts what is live. */
void marker_mark_all(marker *tracer, mark_map marks, mdn_collection *collection);

#endif
