#include "stress/check/generator.h"

#include <string.h>

enum {
    SMALLEST_HEAP = 64 << 10,
    WORK_PER_STEP = 24, /* a unit of work is roughly a word touched */
    WORK_PER_PAUSE = 100,
    WORK_OVERDRAFT = 1 << 20, /* an episode that is this far behind ends early */
    HOPELESS_REFUSALS = 20    /* for a collector that need not recover */
};

static mdn_store_options draw_options(generator *self, size_t threads) {
    mdn_store_options drawn = mdn_store_defaults();
    if (!dice_one_in(&self->dice, 5)) {
        drawn.heap_limit = (size_t)SMALLEST_HEAP << dice_below(&self->dice, 8);
        drawn.heap_limit +=
            dice_one_in(&self->dice, 2) ? dice_below(&self->dice, drawn.heap_limit) : 0;
    }
    drawn.max_objects = dice_one_in(&self->dice, 10) ? dice_scale(&self->dice, 12) : 0;
    drawn.stress = dice_one_in(&self->dice, 4) ? dice_scale(&self->dice, 10) : 0;
    drawn.pause_target_ns = dice_one_in(&self->dice, 2) ? dice_scale(&self->dice, 16) : 0;
    drawn.pause_target_ns =
        dice_one_in(&self->dice, 3) ? drawn.pause_target_ns : JOURNAL_STEPWISE_NS;
    drawn.verify = dice_one_in(&self->dice, 8);
    drawn.capacity = dice_one_in(&self->dice, 2) ? dice_scale(&self->dice, 7) : 0;
    drawn.heap_limit *= threads;
    drawn.max_objects *= threads;
    drawn.stress *= threads;
    return drawn;
}

void generator_start(generator *self, uint64_t seed, uint64_t steps, check_journal *journal,
                     const mdn_store_options *given) {
    memset(self, 0, offsetof(generator, queue));
    self->dice = dice_of(seed);
    size_t threads = journal->threads ?: 1;
    journal->options = draw_options(self, threads);
    journal_draw_schedule(journal, given, &self->dice);
    const mdn_store_options *options = &journal->options;
    uint64_t length = 200 * (uint64_t)dice_scale(&self->dice, 9);
    self->steps_left = length < steps ? length : steps;
    self->next_phase = self->steps_left;
    self->allowance = 2000 * (int64_t)dice_scale(&self->dice, 9);

    /* A goal of twice the limit is never met: such an episode lives at the limit. */
    size_t room = (options->heap_limit ?: 8 << 20) / threads;
    self->live_goal = 2 * room >> dice_below(&self->dice, 6);
    if (options->stress && self->live_goal > 4096 * options->stress) {
        self->live_goal = 4096 * options->stress;
    }
    self->size_limit = dice_one_in(&self->dice, 8) ? 2 * room : self->live_goal / 2;
    if (!options->heap_limit && !options->stress && !options->max_objects && length > 2000 &&
        threads <= 4 && dice_one_in(&self->dice, 3)) {
        self->swell_at = dice_below(&self->dice, self->steps_left);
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

/* Fills `lots` with a random choice of habits, each as often as its weight. Allocation is never
 * left out, so that there is always a habit that applies. */
static void draw_habits(generator *self) {
    static const weighted_habit *const tables[] = {habits_on_objects, habits_on_roots,
                                                   habits_on_weak, habits_on_store};
    weighted_habit drawn[GENERATOR_LOTS] = {{habits_allocate, 40U << dice_below(&self->dice, 3)}};
    size_t count = 1;
    uint32_t total = drawn[0].weight;
    for (size_t table = 0; table < sizeof tables / sizeof(void *); table++) {
        for (const weighted_habit *row = tables[table]; row->habit; row++) {
            if (!dice_one_in(&self->dice, 3)) {
                drawn[count] =
                    (weighted_habit){row->habit, row->weight << dice_below(&self->dice, 3)};
                total += drawn[count++].weight;
            }
        }
    }
    self->lots[0] = habits_allocate;
    for (size_t lot = 1; lot < GENERATOR_LOTS; lot++) {
        const weighted_habit *row = drawn;
        for (uint32_t ticket = dice_below(&self->dice, total); ticket >= row->weight; row++) {
            ticket -= row->weight;
        }
        self->lots[lot] = row->habit;
    }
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
        (host->outcome->traits & MDN_TRAIT_INCOMPLETE &&
         host->outcome->totals.refusals > HOPELESS_REFUSALS)) {
        return false;
    }
    if (self->steps_left-- == self->next_phase) {
        uint64_t length = 16 * (uint64_t)dice_scale(&self->dice, 10);
        self->next_phase = self->next_phase > length ? self->next_phase - length : 0;
        draw_habits(self);
    }
    self->allowance += WORK_PER_STEP;
    if (self->steps_left == 0 && dice_one_in(&self->dice, 4)) {
        *operation = (check_operation){.kind = OPERATION_DESTROY, .times = 1};
        return true;
    }
    if (self->steps_left < self->swell_at) {
        self->taken = self->queued = self->swell_at = 0;
        self->live_goal = SIZE_MAX;
        habits_swell(self);
    } else if (needs_room(self) && !dice_one_in(&self->dice, 4)) {
        self->taken = self->queued = 0;
        habits_drop_data(self);
    }
    while (self->taken == self->queued) {
        self->taken = self->queued = 0;
        self->lots[dice_below(&self->dice, GENERATOR_LOTS)](self);
    }
    *operation = self->queue[self->taken++];
    return true;
}
