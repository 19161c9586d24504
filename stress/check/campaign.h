/* A campaign is a series of episodes, each a random script on a fresh store. */
#ifndef STRESS_CHECK_CAMPAIGN_H
#define STRESS_CHECK_CAMPAIGN_H

#include "stress/check/journal.h"

enum {
    CAMPAIGN_DEFAULT_SEED = 1,
    CAMPAIGN_DEFAULT_STEPS = 5000000,
    CAMPAIGN_STEPS_PER_LARGE_SCRIPT = 500000
};

typedef struct campaign_plan {
    mdn_store_options options; /* those that are not zero hold for every episode */
    uint64_t seed;
    size_t
        threads; /* each performs every operation, which then counts as so many steps; 0 means 1 */
    uint64_t steps;         /* of the small scripts */
    uint64_t large_scripts; /* spread evenly among those */
    uint32_t large_objects; /* that each keeps alive */
} campaign_plan;

/* Stops at the first episode that does not pass. The journal then holds the last episode. */
check_totals campaign_run(check_journal *journal, const campaign_plan *plan);

#endif
