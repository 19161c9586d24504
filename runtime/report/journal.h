/* Files that get an entry for each pause while the program runs: --gc-log and --trace. */
#ifndef RUNTIME_REPORT_JOURNAL_H
#define RUNTIME_REPORT_JOURNAL_H

#include <jansson.h>
#include <midden/events.h>
#include <stdio.h>

void journal_log_pause(FILE *stream, const mdn_pause *pause);

/* Starts zeroed. */
typedef struct trace_progress {
    uint64_t time_ns;
    uint64_t helper_cpu_ns;
} trace_progress;

void journal_trace_begin(FILE *stream, const char *subject, const char *collector);
void journal_trace_pause(FILE *stream, const mdn_pause *pause);

/* Adds what the collector's own threads have done since the previous call. */
void journal_trace_helpers(FILE *stream, trace_progress *shown, const mdn_statistics *now);

/* `statistics` is from statistics_gather. */
void journal_trace_end(FILE *stream, const mdn_statistics *now, json_t *statistics);

#endif
