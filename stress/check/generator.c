#include "stress/check/generator.h"

#include <string.h>

enum {
    SMALLEST_HEAP = 64 << 10,
    WORK_PER_STEP = 24, /* a unit of work is roughly a word touched */
    WORK_PER_PAUSE = 100,
    WORK_OVERDRAFT = 1 << 20, /* an episode that is this far behind ends early */
    HOPELESS_REFUSALS = 20    /* for a collector that need not recover */
};

static uint64_t scramble(uint64_t seed) {
    for (int round = 0; round < 3; round++) {
        seed = (seed ^ seed >> 31) * 0x9e3779b97f4a7c15 + 1;
    }
    return seed;
}

static mdn_store_options draw_options(generator *self) {
    mdn_store_options drawn = mdn_store_defaults();
    if (!generator_one_in(self, 5)) {
        drawn.heap_limit = (size_t)SMALLEST_HEAP << generator_below(self, 8);
        drawn.heap_limit += generator_one_in(self, 2) ? generator_below(self, drawn.heap_limit) : 0;
    }
    drawn.max_objects = generator_one_in(self, 10) ? generator_scale(self, 12) : 0;
    drawn.stress = generator_one_in(self, 4) ? generator_scale(self, 10) : 0;
    drawn.pause_target_ns = generator_one_in(self, 2) ? generator_scale(self, 16) : 0;
    drawn.pause_target_ns = generator_one_in(self, 3) ? drawn.pause_target_ns : JOURNAL_STEPWISE_NS;
    drawn.verify = generator_one_in(self, 8);
    return drawn;
}

void generator_start(generator *self, uint64_t seed, uint64_t steps, check_journal *journal,
                     const mdn_store_options *given) {
    memset(self, 0, offsetof(generator, queue));
    self->random = scramble(seed);
    journal->options = draw_options(self);
    journal_override_options(journal, given);
    const mdn_store_options *options = &journal->options;
    uint64_t length = 200 * (uint64_t)generator_scale(self, 9);
    self->steps_left = length < steps ? length : steps;
    self->next_phase = self->steps_left;
    self->allowance = 2000 * (int64_t)generator_scale(self, 9);

    /* A goal of twice the limit is never met: such an episode lives at the limit. */
    size_t room = options->heap_limit ? options->heap_limit : 8 << 20;
    self->live_goal = 2 * room >> generator_below(self, 6);
    if (options->stress && self->live_goal > 4096 * options->stress) {
        self->live_goal = 4096 * options->stress;
    }
    self->size_limit = generator_one_in(self, 8) ? 2 * room : self->live_goal / 2;
    if (!options->heap_limit && !options->stress && !options->max_objects && length > 2000 &&
        generator_one_in(self, 3)) {
        self->swell_at = generator_below(self, self->steps_left);
    }
}

/* Work is estimated from counts, never timed, so that a seed always gives the same script. */
static void charge_work(generator *self) {
    const oracle *host = self->oracle;
    uint64_t work = host->allocated_bytes / 32 + 4 * host->outcome->totals.objects;
    self->allowance -= (int64_t)(work - self->work_counted);
    self->work_counted = work;
    if (host->pauses == self->pauses_counted) {
        return;
    }
    const mdn_statistics *statistics = mdn_store_statistics(host->store);
    bool verified = host->journal->options.verify;
    uint64_t collections = verified ? 8 * statistics->collections : statistics->full_collections;
    self->allowance -= (int64_t)((host->pauses - self->pauses_counted) * WORK_PER_PAUSE +
                                 (collections - self->collections_counted) * host->census.cost);
    self->pauses_counted = host->pauses;
    self->collections_counted = collections;
}

static bool needs_room(generator *self) {
    const oracle *host = self->oracle;
    bool refused = host->outcome->totals.refusals != self->refusals_seen;
    bool too_full = host->audits != self->audits_seen && host->census.bytes > self->live_goal;
    self->refusals_seen = host->outcome->totals.refusals;
    self->audits_seen = host->audits;
    return refused || too_full;
}

bool generator_next(void *context, const oracle *host, check_operation *operation) {
    generator *self = context;
    self->oracle = host;
    charge_work(self);
    if (self->steps_left == 0 || self->allowance < -WORK_OVERDRAFT ||
        (!host->complete && host->outcome->totals.refusals > HOPELESS_REFUSALS)) {
        return false;
    }
    if (self->steps_left-- == self->next_phase) {
        uint64_t length = 16 * (uint64_t)generator_scale(self, 10);
        self->next_phase = self->next_phase > length ? self->next_phase - length : 0;
        habits_draw(self);
    }
    self->allowance += WORK_PER_STEP;
    if (self->steps_left < self->swell_at) {
        self->taken = self->queued = self->swell_at = 0;
        self->live_goal = SIZE_MAX;
        habits_swell(self);
    } else if (needs_room(self) && !generator_one_in(self, 4)) {
        self->taken = self->queued = 0;
        habits_drop_data(self);
    }
    while (self->taken == self->queued) {
        self->taken = self->queued = 0;
        self->lots[generator_below(self, GENERATOR_LOTS)](self);
    }
    *operation = self->queue[self->taken++];
    return true;
}
