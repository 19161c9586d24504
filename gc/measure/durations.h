/* The distribution of any number of durations, in fixed memory. */
#ifndef GC_MEASURE_DURATIONS_H
#define GC_MEASURE_DURATIONS_H

#include <stdint.h>

enum {
    DURATIONS_EXACT = 4096,
    DURATIONS_STEP_BITS = 7, /* each power of two has this many bits' worth of buckets */
    DURATIONS_BUCKETS = (64 - DURATIONS_STEP_BITS + 1) << DURATIONS_STEP_BITS
};

/* Starts zeroed. */
typedef struct durations {
    uint64_t count;
    uint64_t first[DURATIONS_EXACT];
    uint64_t buckets[DURATIONS_BUCKETS];
} durations;

void durations_add(durations *self, uint64_t duration);

/* The duration at `rank`, from 1 to the count, or the top of its bucket if not all were kept. */
uint64_t durations_at_rank(durations *self, uint64_t rank);

#endif
