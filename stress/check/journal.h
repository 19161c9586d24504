/* The record of one run of the mutator on one store: the script, and what came of it. It lies in
 * shared memory, so it outlives a run that crashes and shows whether one still makes progress. */
#ifndef STRESS_CHECK_JOURNAL_H
#define STRESS_CHECK_JOURNAL_H

#include "stress/check/dice.h"
#include "stress/check/operation.h"

#include <midden/store.h>
#include <stdatomic.h>

enum { JOURNAL_OPERATIONS_MAX = 1 << 18, JOURNAL_THREADS_MAX = 256, JOURNAL_MESSAGE_BYTES = 4096 };

/* With this pause target every slice is as short as it can be, whatever the clock says. */
enum { JOURNAL_STEPWISE_NS = 1 };

typedef enum check_verdict {
    VERDICT_UNFINISHED,
    VERDICT_PASSED,
    VERDICT_WRONG, /* the store disagreed with the shadow graph */
    VERDICT_CRASHED,
    VERDICT_HUNG,
    VERDICT_UNUSABLE, /* there is no such collector, or it refuses these options */
    VERDICT_NO_MEMORY /* for the store to start, or for the check itself */
} check_verdict;

typedef enum check_stage {
    STAGE_CREATE,
    STAGE_SCRIPT,
    STAGE_UNWIND,
    STAGE_COLLECT,
    STAGE_DESTROY
} check_stage;

/* What one operation did, for the listing. */
typedef struct check_note {
    uint32_t object; /* the number of the object that it made or fetched, or 0 */
    uint16_t pauses;
    bool made;
    bool refused;
} check_note;

typedef struct check_totals {
    uint64_t steps;
    uint64_t objects;
    uint64_t collections;
    uint64_t refusals;
    uint64_t large_scripts;
} check_totals;

typedef struct check_outcome {
    check_verdict verdict;
    check_stage stage;
    uint64_t traits;              /* of the collector */
    size_t begun;                 /* operations, the last of which may not have ended */
    _Atomic uint64_t heartbeat;   /* grows while the run makes progress */
    volatile uint32_t inspecting; /* the object that the check is reading, or 0 */
    volatile uint32_t shadows;    /* objects that the check has followed */
    volatile uint32_t threads_traced;
    check_totals totals;
    char message[JOURNAL_MESSAGE_BYTES];
    char backtraces[JOURNAL_MESSAGE_BYTES]; /* after a crash or a hang */
} check_outcome;

typedef struct check_journal {
    mdn_store_options options;
    uint64_t threads;       /* each runs the whole script; 0 means 1 */
    bool system_may_refuse; /* memory is scarce on purpose, so any allocation may fail */
    size_t count;
    check_outcome outcome;
    check_operation operations[JOURNAL_OPERATIONS_MAX];
    check_note notes[JOURNAL_OPERATIONS_MAX];
} check_journal;

/* Returns an empty journal with default options, or NULL when out of memory. */
check_journal *journal_create(void);
void journal_destroy(check_journal *journal);
void journal_copy(check_journal *to, const check_journal *from);

/* The number of threads and the numbers among the options, by their names in replay files. NULL
 * past the last. */
const char *journal_setting_name(size_t index);
uint64_t journal_setting(const check_journal *journal, size_t index);
void journal_set(check_journal *journal, size_t index, uint64_t value);

/* Takes over those of the options that are not zero. */
void journal_override_options(check_journal *journal, const mdn_store_options *given);

/* Draws how the collector's work is interleaved with the script, from a seed or by real threads and
 * the clock, and then overrides. */
void journal_draw_schedule(check_journal *journal, const mdn_store_options *given, dice *chance);

void journal_add_totals(check_totals *sum, check_totals part);

/* Whether the outcome shows a fault in the collector. */
bool journal_failed(const check_journal *journal);

#endif
