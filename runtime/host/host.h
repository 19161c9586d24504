/* The program as a host of the Store: makes one from the shared options, and reports on it. */
#ifndef RUNTIME_HOST_HOST_H
#define RUNTIME_HOST_HOST_H

#include "runtime/report/reports.h"

#include <midden/interp.h>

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

#endif
