/* A campaign is a series of episodes, each a random script on a fresh store. */
#ifndef STRESS_CHECK_CAMPAIGN_H
#define STRESS_CHECK_CAMPAIGN_H

#include "stress/check/journal.h"

enum { CAMPAIGN_DEFAULT_SEED = 1, CAMPAIGN_DEFAULT_STEPS = 1000000 };

/* Runs `steps` operations, or until an episode does not pass. The journal then holds the last
 * episode. Options that are not zero hold for every episode. */
check_totals campaign_run(check_journal *journal, const mdn_store_options *options, uint64_t seed,
                          uint64_t steps);

#endif
