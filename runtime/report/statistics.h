/* The statistics of a run, as the JSON from which every report on it is made. */
#ifndef RUNTIME_REPORT_STATISTICS_H
#define RUNTIME_REPORT_STATISTICS_H

#include <jansson.h>
#include <midden/measure.h>

/* A recorder with the windows that statistics_gather reads. The caller feeds it. */
mdn_recorder *statistics_recorder(void);

/* Everything but "fragmentation". `excluded_ns` is time that the reports themselves took. */
json_t *statistics_gather(mdn_store *store, mdn_recorder *recorder, mdn_status status,
                          uint64_t excluded_ns);

/* `moment` says when the survey is taken. */
json_t *statistics_fragmentation(mdn_store *store, const char *moment);

/* The summary of --stats. */
void summary_print(FILE *stream, const json_t *statistics);

#endif
