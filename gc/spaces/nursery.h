/* A nursery made of runs of a block space, whole blocks as a rule.
 *
 * An object is young until it has NURSERY_OLD in its header. A nursery collection makes every
 * survivor old: by copying it into the old blocks, or where it is, if there is no room or a
 * conservative root may refer to it. So it needs no reserve. When nearly all would survive, the
 * whole nursery can be made old instead, without tracing. */
#ifndef GC_SPACES_NURSERY_H
#define GC_SPACES_NURSERY_H

#include "gc/spaces/marker.h"
#include "gc/spaces/remembered.h"

enum { NURSERY_OLD = 1 << 8, NURSERY_RUNS_MAX = 2048, NURSERY_BATCH = 32 };

/* As a block's fill: it has a run of the nursery; and an object in that became old without moving.
 */
enum { NURSERY_BLOCK_HAS_RUN = 1, NURSERY_BLOCK_KEEPS };

typedef struct nursery_run {
    char *start;
    char *used; /* the end of its objects */
    char *limit;
} nursery_run;

/* One thread's part in a collection. */
typedef struct promoter {
    work_stack *stack; /* survivors whose slots await a visit */
    mdn_buffer room;
    size_t words;
    size_t objects;
} promoter;

typedef struct nursery {
    block_space *space;
    remembered_set remembered;
    size_t bytes;
    size_t run_count;

    /* Of the collection in progress, or the latest. Helpers share the space and the totals under
     * the lock. */
    spin_lock lock;
    region locks; /* of chunks */
    stealing pool;
    work_stack stack;
    promoter leader;
    size_t copies_below;  /* an object of this size or more stays where it is */
    uint64_t deadline_ns; /* after which all do */
    size_t taken_bytes;   /* since the latest look at the clock */
    size_t promoted_bytes;
    size_t promoted_objects;
    size_t objects_between_offers;
    size_t shared_from_bytes;
    size_t batch_count;
    mdn_value *batch[NURSERY_BATCH]; /* slots whose objects are being prefetched */
    nursery_run runs[NURSERY_RUNS_MAX];
} nursery;

/* `young` starts zeroed, and `space` has BLOCKS_WITH_REMEMBERED. */
bool nursery_create(nursery *young, block_space *space);

/* After the space, whose crew may be using it. */
void nursery_destroy(nursery *young);

/* The committed bytes of the nursery itself. */
size_t nursery_cost(const nursery *young);

static inline bool nursery_is_young(mdn_value value) {
    return mdn_is_ref(value) && !(*mdn_header(value) & (NURSERY_OLD | MDN_HEADER_STATIC));
}

static inline bool nursery_has_runs_left(const nursery *young) {
    return young->run_count < NURSERY_RUNS_MAX;
}

/* Takes back the rest of the buffer. */
void nursery_retire(nursery *young, mdn_buffer *buffer);

/* Adds a run from the block space, and returns room for `bytes` at the start of a new buffer; NULL
 * if the run is empty. */
void *nursery_add(nursery *young, mdn_buffer run, mdn_buffer *buffer, size_t bytes);

/* Both leave the nursery without runs and the remembered set empty. */
void nursery_collect(nursery *young, uint64_t deadline_ns);
void nursery_promote_whole(nursery *young);

#endif
