#include "stress/check/campaign.h"

#include "stress/check/generator.h"
#include "stress/check/large.h"
#include "stress/check/trial.h"

/* Every collector must start in a heap of this size; a smaller one may be beneath it. */
enum { REQUIRED_HEAP = 256 << 10 };

/* The first episodes are short, since a fault that they find is the quickest to shrink. */
enum { FIRST_EPISODE_STEPS = 50, EPISODES_PER_DOUBLING = 3 };

static const trial_settings usual_trial = {.patience_ms = TRIAL_PATIENCE_MS};

static void run_small_script(check_journal *journal, const campaign_plan *plan, uint64_t episode,
                             uint64_t steps_left) {
    uint64_t doublings = (episode - 1) / EPISODES_PER_DOUBLING;
    uint64_t longest = doublings < 16 ? FIRST_EPISODE_STEPS << doublings : JOURNAL_OPERATIONS_MAX;
    generator source;
    steps_left = 1 + (steps_left - 1) / (plan->threads ?: 1);
    generator_start(&source, plan->seed * 0x9e3779b97f4a7c15 + episode,
                    steps_left < longest ? steps_left : longest, journal, &plan->options);
    journal->count = 0;
    trial_run(journal, usual_trial, generator_next, &source);
    size_t *limit = &journal->options.heap_limit;
    if (journal->outcome.stage == STAGE_CREATE && !journal_failed(journal) &&
        !plan->options.heap_limit && *limit && *limit < REQUIRED_HEAP) {
        *limit = REQUIRED_HEAP;
        trial_run(journal, usual_trial, generator_next, &source);
    }
}

static bool large_script_is_due(const campaign_plan *plan, check_totals done) {
    return done.large_scripts < plan->large_scripts &&
           done.steps >= plan->steps / plan->large_scripts * (done.large_scripts + 1);
}

check_totals campaign_run(check_journal *journal, const campaign_plan *plan) {
    check_totals totals = {0};
    const check_outcome *outcome = &journal->outcome;
    journal->threads = plan->threads;
    for (uint64_t episode = 1; totals.steps < plan->steps || large_script_is_due(plan, totals);) {
        bool is_large = large_script_is_due(plan, totals);
        if (is_large) {
            large_write(journal, &plan->options, plan->seed, totals.large_scripts++,
                        plan->large_objects);
            trial_run(journal, usual_trial, NULL, NULL);
        } else {
            run_small_script(journal, plan, episode++, plan->steps - totals.steps);
        }
        journal_add_totals(&totals, outcome->totals);
        totals.steps -= is_large ? outcome->totals.steps : 0;
        if (outcome->verdict != VERDICT_PASSED) {
            break;
        }
    }
    return totals;
}
