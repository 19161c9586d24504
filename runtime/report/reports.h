/* Watches a host's store for the reports that were asked for, and writes them at the end. */
#ifndef RUNTIME_REPORT_REPORTS_H
#define RUNTIME_REPORT_REPORTS_H

#include "runtime/options/store.h"
#include "runtime/report/observed.h"

typedef struct host_reports host_reports;

/* Whether every report can be written. Says why if not. */
bool reports_check(const host_settings *settings, const char *subject);

/* Returns NULL, having said why, if a file cannot be opened. The arguments must outlive it. */
host_reports *reports_start(observed_heap heap, const host_settings *settings, const char *subject);

/* Returns the exit code. `slowest_step_ns` is 0 unless a workload timed its own steps. */
int reports_finish(host_reports *self, mdn_status status, uint64_t slowest_step_ns);

void reports_destroy(host_reports *self);

#endif
