/* The program as a host of the Store: makes one from the shared options, and reports on it. */
#ifndef RUNTIME_HOST_H
#define RUNTIME_HOST_H

#include "runtime/options/option.h"
#include "runtime/report/format.h"

#include <midden/interp.h>

/* Starts zeroed. */
typedef struct host_settings {
    const char *collector;
    size_t heap_limit;
    size_t max_objects;
    size_t stack_limit; /* 0: the interpreter's default */
    size_t stress;
    uint64_t pause_target_ns;
    bool verify;

    bool stats;
    const char *stats_json;
    const char *gc_log;
    const char *trace;
    const char *html;
    const char *heap_profile;
    size_t heap_sample;
} host_settings;

/* Tables over host_settings. */
extern const option host_choice_options[]; /* --gc and --heap */
extern const option host_tuning_options[]; /* the other options of a store */
extern const option host_report_options[];
extern const option host_html_options[];

/* The groups of a command that makes a store, whose host_settings lie at `offset`. */
// clang-format off
#define HOST_GROUPS(offset) \
    {"Store", host_choice_options, offset}, {NULL, host_tuning_options, offset}, \
    {"Reports", host_report_options, offset}
// clang-format on

typedef struct host_reports host_reports;

/* It stays in one place while it is open, and its settings outlive it. */
typedef struct host {
    mdn_store *store;
    mdn_interp *interp;       /* NULL unless host_open_interp made the host */
    uint64_t slowest_step_ns; /* for the statistics, if a workload timed its own steps */
    host_reports *reports;
} host;

/* With MIDDEN_GC as the default collector. */
mdn_store_options host_store_options(const host_settings *settings);

/* Checks the paths of the reports and makes the store. `subject` is the file or other name of what
 * runs. Returns 0, or says what is wrong and returns the exit code. */
int host_open(host *self, const host_settings *settings, const char *subject);

/* The same, and makes an interpreter on the store, with the settings' stack limit. */
int host_open_interp(host *self, const host_settings *settings, const char *subject,
                     mdn_interp_options options);

/* Writes the reports on a run that ended with `status`, and returns the exit code. Call it while
 * the program's data is still rooted; host_close then destroys the store and the interpreter. */
int host_report(host *self, mdn_status status);
void host_close(host *self);

/* Equal for objects of one type, until the next collection. Each record type is its own. */
uint64_t host_type_of(const host *self, mdn_value object);

/* What the language or the workloads call the object's type. */
short_text host_type_name(const host *self, mdn_value object);

#endif
