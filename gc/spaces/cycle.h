/* Marking a block space while the program runs, cycle after cycle.
 *
 * Invariant: whatever was reachable when a cycle began, or is allocated during it, is marked by its
 * end. The collector's barrier hands each reference that it overwrites to cycle_reveal.
 *
 * One of the crew marks in the background. Without one, and for the Store's share, the same steps
 * run as slices, spaced so that the program keeps most of its time. If marking falls behind the
 * program takes turns at it, which slows its allocation; if memory may still grow, it grows first.
 *
 * The marker belongs to the background task unless that is idle. References reach the task through
 * a ring: the heap's lock makes its writers one, and `head` and `tail` are released by their
 * owners. */
#ifndef GC_SPACES_CYCLE_H
#define GC_SPACES_CYCLE_H

#include "gc/spaces/marked_blocks.h"
#include "gc/spaces/pacer.h"

typedef enum cycle_phase {
    CYCLE_RESTING,
    CYCLE_TIDYING, /* settling blocks, sweeping fixed objects, giving memory back */
    CYCLE_MARKING,
    CYCLE_MARKED /* waiting for the Store to call `collect` */
} cycle_phase;

enum { CYCLE_BATCH = 256 };

typedef struct cycle {
    marked_blocks space;
    cycle_phase phase;
    pacer pace;
    size_t reserve_bytes; /* of the free space, and at most half: for a nursery */
    size_t young_bytes;   /* in that now */
    size_t proven_bytes;  /* marked before anything weak; a heap that has grown earns more leeway */
    ptrdiff_t step;       /* references followed between two looks at the clock */
    uint64_t slice_ended_ns;

    task background;
    mdn_value *ring; /* as long as the mark stack */
    size_t head;
    size_t tail;
    size_t batched; /* references that have not been looked up yet */
    mdn_value batch[CYCLE_BATCH];
} cycle;

/* Returns a collector's state of `state_bytes`, zeroed beyond its first member, or NULL. */
void *cycle_create(mdn_store *store, size_t state_bytes, unsigned maps);

static inline bool cycle_is_marking(const cycle *gc) {
    return gc->phase >= CYCLE_MARKING;
}

void cycle_flush(cycle *gc);

/* While marking, keeps the value alive. */
static inline void cycle_log(cycle *gc, mdn_value value) {
    /* The value is often a cache miss, on which nothing should depend. */
    gc->batch[gc->batched++] = value;
    if (MDN_UNLIKELY(gc->batched == CYCLE_BATCH)) {
        cycle_flush(gc);
    }
}

/* Listed holes are left out: allocation takes the best fit first, so these have not fitted. */
size_t cycle_free_bytes(const cycle *gc);

/* Whether the next cycle should begin; for an idle host, whether it is worth beginning. */
bool cycle_is_due(cycle *gc, bool idle);

/* For `step` or `collect`, with no buffer out and no object young. */
void cycle_begin(cycle *gc);

/* Call as memory is handed out. Asks for a step when there is work for one and time for it. */
void cycle_pace(cycle *gc);

/* For `step`: a slice of marking or tidying. Returns whether the cycle has work left. */
bool cycle_step(cycle *gc, uint64_t idle_ns);

/* For `collect`: completes the cycle that is marking, however much is left. */
void cycle_finish(cycle *gc, mdn_collection *collection);

/* For `collect`: finds all garbage in one piece. */
void cycle_collect_whole(cycle *gc, mdn_collection *collection);

/* A collector's hooks, for one whose state starts with its cycle. */
void cycle_destroy(void *self);
void cycle_reveal(void *self, mdn_value object);
void cycle_write_range(void *self, mdn_value object, size_t first, size_t count);
void cycle_survey(void *self, mdn_buffer unused, mdn_span_visitor *visit, void *context);

#endif
