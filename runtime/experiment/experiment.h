/* Runs one target, a program or a workload, many times in fresh processes. */
#ifndef RUNTIME_EXPERIMENT_EXPERIMENT_H
#define RUNTIME_EXPERIMENT_EXPERIMENT_H

#include "runtime/experiment/child.h"
#include "runtime/host/script.h"
#include "runtime/host/workloads.h"
#include "runtime/options/command.h"
#include "runtime/options/model.h"

enum { EXPERIMENT_LIST_MAX = 16 };

typedef struct collector_list {
    size_t count;
    const char *names[EXPERIMENT_LIST_MAX];
} collector_list;

/* Starts zeroed. */
typedef struct experiment_settings {
    collector_list collectors;
    uint64_t timeout_ns;
    const char *json;
    workload_settings size; /* zero where not given */
    script_settings script; /* passed on to every run */
} experiment_settings;

/* Over experiment_settings: --gc, --timeout and --json. */
extern const option experiment_options[];

/* The options that runs inherit, for an experiment_settings at `offset`. */
// clang-format off
#define EXPERIMENT_GROUPS(offset) \
    {"For every run", workloads_options, (offset) + offsetof(experiment_settings, size)}, \
    {NULL, host_roots_options, (offset) + offsetof(experiment_settings, script.host)}, \
    {NULL, host_tuning_options, (offset) + offsetof(experiment_settings, script.host)}, \
    MODEL_GROUPS((offset) + offsetof(experiment_settings, script.interp))
// clang-format on

typedef struct experiment {
    const experiment_settings *settings;
    collector_list collectors; /* all the built-in ones unless some were chosen */
    char **operands;           /* the target, then its arguments */
    const workload *workload;  /* NULL for a program */
    shared_input input;
    uint64_t fastest_ns; /* of the runs that finished; 0 before the first */
} experiment;

typedef enum trial_status {
    TRIAL_OK,
    TRIAL_OUT_OF_MEMORY,
    TRIAL_TIMEOUT,
    TRIAL_CRASH,
    TRIAL_CORRUPT,
    TRIAL_ERROR
} trial_status;

typedef struct trial_plan {
    const char *collector;
    size_t heap_bytes; /* 0: no limit */
    bool with_history;
    uint64_t timeout_ns; /* 0: the experiment's */
} trial_plan;

typedef struct trial {
    trial_status status;
    int exit_code;
    uint64_t elapsed_ns; /* of the whole process */
    uint64_t output_digest;
    json_t *statistics; /* never NULL when the status is TRIAL_OK */
    json_t *history;
    char *message; /* why it failed, in one or more whole lines */
} trial;

/* Checks the target and the collectors. On wrong usage it prints and ends the process. */
void experiment_open(experiment *self, const command *caller, const experiment_settings *settings,
                     char **operands);
void experiment_close(experiment *self);

/* For a workload. */
size_t experiment_peak_live_bytes(const experiment *self);

/* Of a column that holds the collectors' names. */
int experiment_name_width(const experiment *self);

trial experiment_run(experiment *self, trial_plan plan);
void trial_destroy(trial *result);

/* Prints why a run failed, and returns the exit code for that. */
int trial_report(const trial *failure);

/* As files spell it. */
const char *trial_status_name(trial_status status);

#endif
