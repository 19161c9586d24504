/* How large the nursery is, and whether it is traced or made old whole.
 *
 * A nursery that costs much to collect grows, to give objects time to die, but no further than
 * could be copied in about the pause target at the measured rate. A cheap one shrinks back into the
 * cache. When most of it survives, tracing it is a waste: then the next few are made old whole, and
 * each later trace that finds the same doubles their number. The same is done once when the roots
 * or the remembered slots alone would take too long. */
#ifndef GC_SPACES_NURSERY_PLAN_H
#define GC_SPACES_NURSERY_PLAN_H

#include "gc/spaces/nursery.h"

/* From within the second-level cache to about half of the third. */
#define NURSERY_BYTES_MIN (256 * KIB)
#define NURSERY_BYTES_MAX (16 * MIB)

typedef struct nursery_plan {
    mdn_store *store;
    const mdn_conditions *now;
    size_t bytes;
    double ns_per_work;   /* work is in bytes copied, or what costs as much */
    double work_per_byte; /* of the latest nursery that was traced */
    size_t whole_bytes;   /* still to be made old whole */
    size_t streak;
    uint64_t resumed_ns; /* when the latest collection ended */
} nursery_plan;

void plan_init(nursery_plan *plan, mdn_store *store);

static inline bool plan_promotes_whole(const nursery_plan *plan) {
    return plan->whole_bytes > 0;
}

/* Of the next nursery. */
size_t plan_size(const nursery_plan *plan);
uint64_t plan_predict_ns(const nursery_plan *plan, size_t nursery_bytes);

/* Empties the nursery, and learns from it. Without `may_be_lazy` it is traced. */
void plan_collect(nursery_plan *plan, nursery *young, bool may_be_lazy, size_t old_bytes);

#endif
