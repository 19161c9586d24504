/* The space of large and pinned objects, which every collector shares and none moves. Each object
 * has a prefix, and behind it whatever trailer the collector asks for. */
#ifndef GC_SPACES_FIXED_H
#define GC_SPACES_FIXED_H

#include "base/bitmap.h"
#include "base/units.h"
#include "gc/spaces/pages.h"

/* At the start of its cell, or after padding whose first word is its length plus one. */
typedef struct fixed_prefix {
    struct fixed_prefix *next;
    struct fixed_prefix **link; /* the pointer that points here */
    struct fixed_prefix *next_queued;
    uint32_t trailer_words;
    bool marked; /* atomic: a collector's threads set it */
    /* object.h reads these two when a count does not fit the header. */
    size_t slots;
    size_t bytes;
    uint64_t collector_word;
} fixed_prefix;

typedef struct fixed_space {
    page_space pages;
    fixed_prefix *objects;
    fixed_prefix *unswept;
    fixed_prefix *queue; /* objects whose slots await a visit */
    size_t object_bytes; /* of all objects, unswept ones included */
    size_t object_count;
    size_t marked_bytes; /* by the marking in progress; both atomic */
    size_t marked_count;
    size_t dead_bytes; /* among the unswept ones */
    size_t dead_count;
} fixed_space;

typedef struct fixed_request {
    mdn_shape shape;
    size_t alignment; /* of the raw bytes; zero for none */
    size_t trailer_bytes;
} fixed_request;

static inline fixed_prefix *fixed_prefix_of(mdn_value object) {
    return (fixed_prefix *)mdn_header(object) - 1;
}

/* The heap bytes that an object takes here. */
size_t fixed_cell_bytes(fixed_request request);

/* Returns the place of the header, or NULL if the heap may not grow. */
void *fixed_allocate(fixed_space *space, fixed_request request);
void fixed_free(fixed_space *space, mdn_value object);

/* Returns whether the object was unmarked. */
bool fixed_mark(fixed_space *space, mdn_value object);
void fixed_unmark_all(fixed_space *space);

/* Once for each marking at most. */
void fixed_enqueue(fixed_space *space, mdn_value object);

/* Returns MDN_NONE when the queue is empty. */
mdn_value fixed_dequeue(fixed_space *space);

/* Ends a marking. The sweep must be complete before the next one starts. */
void fixed_begin_sweep(fixed_space *space);

/* Sweeps at most `count` objects, and returns whether none is left. */
bool fixed_sweep(fixed_space *space, size_t count);

/* The object that covers `address`, or MDN_NONE. Nothing may be unswept. */
mdn_value fixed_find(const fixed_space *space, const void *address);

void fixed_visit_slots(const fixed_space *space, mdn_slot_visitor *visit, void *context);
void fixed_survey(const fixed_space *space, span_sink sink);

#endif
