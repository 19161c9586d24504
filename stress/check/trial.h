/* Runs the mutator in a child process, so that a crash or a hang becomes a verdict. */
#ifndef STRESS_CHECK_TRIAL_H
#define STRESS_CHECK_TRIAL_H

#include "stress/check/oracle.h"

/* Processor time without progress that counts as a hang, and as much again for every 250,000
 * objects. A child that uses no processor time has ten times as long. */
enum { TRIAL_PATIENCE_MS = 2000 };

typedef struct trial_settings {
    unsigned patience_ms;
    unsigned limit_ms; /* of processor time in all, after which the run stays unfinished; or 0 */
    bool quiet;        /* discard what the collector prints */
} trial_settings;

/* As oracle_run, except that a source's state does not change in this process. */
void trial_run(check_journal *journal, trial_settings settings, oracle_source *source,
               void *context);

#endif
