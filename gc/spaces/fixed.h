/* The space of large and pinned objects, which every collector shares and none moves. Each object
 * has a prefix. For a collector with a nursery it is followed by a map with a bit for each slot,
 * then one with a bit for each card of slots. */
#ifndef GC_SPACES_FIXED_H
#define GC_SPACES_FIXED_H

#include "base/bitmap.h"
#include "base/units.h"
#include "gc/spaces/pages.h"

enum { FIXED_CARD_SLOTS = 512 };

typedef struct fixed_prefix {
    struct fixed_prefix *next;
    struct fixed_prefix **link; /* the pointer that points here */
    struct fixed_prefix *next_queued;
    bool queued;
    bool marked;
    /* object.h reads these two when a count does not fit the header. */
    size_t slots;
    size_t bytes;
    uint64_t collector_word;
} fixed_prefix;

typedef struct fixed_space {
    page_space pages;
    bool has_slot_maps;
    fixed_prefix *objects;
    fixed_prefix *unswept;
    fixed_prefix *queue; /* objects whose slots await a visit */
    size_t object_bytes; /* of all objects, unswept ones included */
    size_t object_count;
    size_t marked_bytes; /* by the marking in progress */
    size_t dead_bytes;   /* among the unswept ones */
} fixed_space;

static inline fixed_prefix *fixed_prefix_of(mdn_value object) {
    return (fixed_prefix *)mdn_header(object) - 1;
}

static inline size_t fixed_slot_map_words(size_t slots) {
    return divide_up(slots, BITMAP_WORD_BITS);
}

static inline uint64_t *fixed_slot_map(mdn_value object) {
    const fixed_prefix *prefix = fixed_prefix_of(object);
    size_t size = mdn_shape_size(mdn_shape_of(0, prefix->slots, prefix->bytes));
    return mdn_header(object) + size / WORD_BYTES;
}

static inline uint64_t *fixed_card_map(mdn_value object) {
    return fixed_slot_map(object) + fixed_slot_map_words(fixed_prefix_of(object)->slots);
}

/* The heap bytes that an object takes here. */
size_t fixed_cell_bytes(const fixed_space *space, mdn_shape shape);

/* Returns the place of the header, or NULL if the heap may not grow. */
void *fixed_allocate(fixed_space *space, mdn_shape shape);
void fixed_free(fixed_space *space, mdn_value object);

/* Returns whether the object was unmarked. */
bool fixed_mark(fixed_space *space, mdn_value object);
void fixed_enqueue(fixed_space *space, mdn_value object);

/* Returns MDN_NONE when the queue is empty. */
mdn_value fixed_dequeue(fixed_space *space);

/* Ends a marking. The sweep must be complete before the next one starts. */
void fixed_begin_sweep(fixed_space *space);

/* Sweeps at most `count` objects, and returns whether none is left. */
bool fixed_sweep(fixed_space *space, size_t count);

void fixed_visit_slots(const fixed_space *space, mdn_slot_visitor *visit, void *context);
void fixed_survey(const fixed_space *space, span_sink sink);

#endif
