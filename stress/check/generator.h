/* Writes a random script while it runs, looking at the shadow graph so that most operations apply.
 * Each episode draws its own store options and leaves out a random part of the repertoire: a fault
 * that one habit hides shows when that habit is absent. */
#ifndef STRESS_CHECK_GENERATOR_H
#define STRESS_CHECK_GENERATOR_H

#include "stress/check/oracle.h"

enum { GENERATOR_QUEUE = 1024, GENERATOR_LOTS = 256 };

typedef struct generator generator;

/* Queues a few operations that belong together, or none if it does not apply now. */
typedef void generator_habit(generator *self);

struct generator {
    const oracle *oracle;
    dice dice;
    uint64_t steps_left;
    uint64_t next_phase;
    size_t live_goal;  /* in bytes; above it the script starts to drop data */
    size_t size_limit; /* of one object */
    uint64_t swell_at; /* the value of `steps_left` at which to do so, or 0 */
    unsigned focus;    /* the register written last, which the next operation favours */

    int64_t allowance; /* of work; costly habits wait until it is positive */
    uint64_t work_counted;
    uint64_t pauses_counted;
    uint64_t collections_counted;
    uint64_t refusals_seen;
    uint32_t audits_seen;

    generator_habit *lots[GENERATOR_LOTS];
    size_t queued;
    size_t taken;
    check_operation queue[GENERATOR_QUEUE];
};

/* Plans an episode of at most `steps`, and draws the journal's options that are not given. */
void generator_start(generator *self, uint64_t seed, uint64_t steps, check_journal *journal,
                     const mdn_store_options *given);

oracle_source generator_next;

/* The rest is for the habits. */

/* Each table ends with an empty row. */
typedef struct weighted_habit {
    generator_habit *habit;
    uint32_t weight;
} weighted_habit;

extern const weighted_habit habits_on_objects[], habits_on_roots[], habits_on_weak[],
    habits_on_store[];

generator_habit habits_allocate, habits_hide, habits_drop_data, habits_swell;

#endif
