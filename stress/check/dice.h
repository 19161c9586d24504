/* Random choices that follow from a seed alone. */
#ifndef STRESS_CHECK_DICE_H
#define STRESS_CHECK_DICE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct dice {
    uint64_t state;
} dice;

/* Neighbouring seeds give unrelated throws. */
static inline dice dice_of(uint64_t seed) {
    for (int round = 0; round < 3; round++) {
        seed = (seed ^ seed >> 31) * 0x9e3779b97f4a7c15 + 1;
    }
    return (dice){seed};
}

static inline uint32_t dice_below(dice *self, uint64_t bound) {
    self->state = self->state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((self->state >> 32) * bound >> 32);
}

static inline bool dice_one_in(dice *self, uint32_t odds) {
    return dice_below(self, odds) == 0;
}

/* From 1 to 2^bits, with each order of magnitude equally likely. */
static inline uint32_t dice_scale(dice *self, uint32_t bits) {
    uint32_t floor = 1U << dice_below(self, bits);
    return floor + dice_below(self, floor + 1);
}

#endif
