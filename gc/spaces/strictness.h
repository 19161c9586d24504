/* A huge page can take milliseconds to fault, which a short pause target leaves no time for. */
#ifndef GC_SPACES_STRICTNESS_H
#define GC_SPACES_STRICTNESS_H

#include <midden/collector.h>

static inline bool pauses_are_strict(const mdn_store *store) {
    return mdn_gc_conditions(store)->pause_target_ns < 3000000;
}

#endif
