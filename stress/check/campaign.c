#include "stress/check/campaign.h"

#include "stress/check/generator.h"
#include "stress/check/trial.h"

/* Every collector must start in a heap of this size; a smaller one may be beneath it. */
enum { REQUIRED_HEAP = 256 << 10 };

/* The first episodes are short, since a fault that they find is the quickest to shrink. */
enum { FIRST_EPISODE_STEPS = 50, EPISODES_PER_DOUBLING = 3 };

static void run_episode(check_journal *journal, generator *source) {
    journal->count = 0;
    trial_run(journal, (trial_settings){.patience_ms = TRIAL_PATIENCE_MS}, generator_next, source);
}

check_totals campaign_run(check_journal *journal, const mdn_store_options *options, uint64_t seed,
                          uint64_t steps) {
    check_totals totals = {0};
    generator source;
    uint64_t longest = FIRST_EPISODE_STEPS;
    for (uint64_t episode = 1; totals.steps < steps; episode++) {
        uint64_t left = steps - totals.steps;
        generator_start(&source, seed * 0x9e3779b97f4a7c15 + episode,
                        left < longest ? left : longest, journal, options);
        run_episode(journal, &source);
        const check_outcome *outcome = &journal->outcome;
        if (outcome->stage == STAGE_CREATE && !journal_failed(journal) && !options->heap_limit &&
            journal->options.heap_limit && journal->options.heap_limit < REQUIRED_HEAP) {
            journal->options.heap_limit = REQUIRED_HEAP;
            run_episode(journal, &source);
        }
        totals.steps += outcome->totals.steps;
        totals.objects += outcome->totals.objects;
        totals.collections += outcome->totals.collections;
        totals.refusals += outcome->totals.refusals;
        if (outcome->verdict != VERDICT_PASSED) {
            break;
        }
        if (episode % EPISODES_PER_DOUBLING == 0 && longest < JOURNAL_OPERATIONS_MAX) {
            longest *= 2;
        }
    }
    return totals;
}
