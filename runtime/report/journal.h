/* Files that get an entry for each pause while the program runs: --gc-log and --trace. */
#ifndef RUNTIME_REPORT_JOURNAL_H
#define RUNTIME_REPORT_JOURNAL_H

#include <midden/events.h>
#include <stdio.h>

void journal_log_pause(FILE *stream, const mdn_pause *pause);

void journal_trace_begin(FILE *stream, const char *subject, const char *collector);
void journal_trace_pause(FILE *stream, const mdn_pause *pause);
void journal_trace_end(FILE *stream, const mdn_statistics *statistics);

#endif
