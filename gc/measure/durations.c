#include "gc/measure/durations.h"

#include <stdlib.h>

enum { STEPS = 1 << DURATIONS_STEP_BITS };

/* A bucket is a duration's leading bits, after the number of bits that were dropped. */
static size_t bucket_of(uint64_t duration) {
    int dropped = 63 - DURATIONS_STEP_BITS - __builtin_clzll(duration | STEPS);
    return (size_t)dropped * STEPS + (duration >> dropped);
}

static uint64_t bucket_top(size_t bucket) {
    size_t dropped = bucket < STEPS ? 0 : bucket / STEPS - 1;
    return ((uint64_t)(bucket - dropped * STEPS + 1) << dropped) - 1;
}

void durations_add(durations *self, uint64_t duration) {
    if (self->count < DURATIONS_EXACT) {
        self->first[self->count] = duration;
    }
    self->count++;
    self->buckets[bucket_of(duration)]++;
}

static int ascending(const void *left, const void *right) {
    uint64_t first = *(const uint64_t *)left;
    uint64_t second = *(const uint64_t *)right;
    return (first > second) - (first < second);
}

uint64_t durations_at_rank(durations *self, uint64_t rank) {
    if (self->count <= DURATIONS_EXACT) {
        qsort(self->first, self->count, sizeof *self->first, ascending);
        return self->first[rank - 1];
    }
    size_t bucket = 0;
    for (uint64_t seen = self->buckets[0]; seen < rank; seen += self->buckets[bucket]) {
        bucket++;
    }
    return bucket_top(bucket);
}
