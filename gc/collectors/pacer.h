/* When an incremental cycle starts, and how much marking each allocated byte must pay for so that
 * the cycle ends before the free space does. Work is measured in bytes marked or scanned. */
#ifndef GC_COLLECTORS_PACER_H
#define GC_COLLECTORS_PACER_H

#include "base/units.h"

#include <stdbool.h>

typedef struct pacer {
    size_t most_free;     /* since the last cycle ended */
    size_t previous_work; /* of that cycle */
    size_t expected_work;
    size_t possible_work;
    double owed; /* the work that should be done by now */
} pacer;

/* Starting late makes cycles rarer; starting early spreads their slices more thinly. */
static inline bool pacer_should_start(pacer *pace, size_t free_bytes) {
    pace->most_free = size_max(pace->most_free, free_bytes);
    return free_bytes <= pace->most_free / 5;
}

static inline void pacer_start(pacer *pace, size_t used_bytes) {
    size_t guess = pace->previous_work + pace->previous_work / 4;
    pace->possible_work = used_bytes;
    pace->expected_work = guess > 0 ? size_min(guess, used_bytes) : used_bytes;
    pace->owed = 0;
}

static inline void pacer_charge(pacer *pace, size_t allocated, size_t work_done,
                                size_t free_bytes) {
    /* Once the guess has proved too low, everything in use may turn out to be live. */
    size_t total = work_done < pace->expected_work ? pace->expected_work : pace->possible_work;
    size_t remaining = size_max(size_excess(total, work_done), size_max(total, work_done) / 4);
    pace->owed += (double)allocated * (double)(remaining + KIB) / ((double)free_bytes / 2 + 1);
}

static inline bool pacer_owes(const pacer *pace, size_t work_done, size_t margin) {
    return pace->owed > (double)(work_done + margin);
}

static inline void pacer_finish(pacer *pace, size_t work_done) {
    *pace = (pacer){.previous_work = work_done};
}

#endif
