/* When a cycle begins, and whether its marking keeps up with the program. Work is measured in bytes
 * marked or scanned, and the program's progress in the free bytes that it has used up. */
#ifndef GC_SPACES_PACER_H
#define GC_SPACES_PACER_H

#include "base/units.h"

#include <stdbool.h>

/* Starts zeroed. */
typedef struct pacer {
    size_t most_free; /* since the last cycle ended */
    /* Of the last cycle, for each byte in use when it began. */
    double live_share;
    double consumed_share;
    /* Of this one. */
    size_t used_before;
    size_t free_before;
    bool fell_behind;
} pacer;

/* Beginning late makes cycles rarer, but each must end before the free space does. */
static inline bool pacer_should_begin(pacer *pace, size_t used, size_t free_bytes, bool can_grow) {
    size_t most = pace->most_free = size_max(pace->most_free, free_bytes);
    size_t lead =
        pace->consumed_share > 0 ? (size_t)(1.25 * pace->consumed_share * (double)used) : most / 2;
    return free_bytes <= size_clamp(lead, most / (can_grow ? 16 : 4), most - most / 4);
}

static inline void pacer_begin(pacer *pace, size_t used, size_t free_bytes) {
    pace->used_before = used;
    pace->free_before = free_bytes;
    pace->fell_behind = false;
}

/* Whether marking would not end within `extra` bytes beyond those that were free, going by how far
 * it has come. The first half of that room is free of charge. */
static inline bool pacer_is_late(const pacer *pace, size_t work, size_t used, size_t extra) {
    double possible = (double)pace->used_before + 1;
    double guess = pace->live_share > 0 ? 1.1 * pace->live_share * possible : possible;
    /* Once the guess has proved too low, there is always a little more to come. */
    guess = guess > 1.2 * (double)work ? guess : 1.2 * (double)work;
    double progress = (double)work / (guess < possible ? guess : possible);
    double allowed = (double)(pace->free_before + extra) * (0.5 + 0.45 * progress);
    return (double)size_excess(used, pace->used_before) > allowed;
}

static inline void pacer_finish(pacer *pace, size_t work, size_t used) {
    double before = (double)pace->used_before + 1;
    double consumed = (double)(size_excess(used, pace->used_before) + 1) / before;
    /* Slowed down, the program used less than it would have. */
    consumed *= pace->fell_behind ? 1.5 : 1;
    *pace = (pacer){.live_share = (double)(work + 1) / before,
                    .consumed_share = consumed > pace->consumed_share
                                          ? consumed
                                          : (consumed + pace->consumed_share) / 2};
}

#endif
