/* The heap's occupancy and the pauses over a whole run, in a fixed number of intervals. */
#ifndef RUNTIME_REPORT_TIMELINE_H
#define RUNTIME_REPORT_TIMELINE_H

#include <jansson.h>
#include <midden/events.h>

enum { TIMELINE_INTERVALS = 512 };

typedef struct timeline_interval {
    uint64_t pauses;
    uint64_t start_ns; /* of the first pause */
    uint64_t end_ns;   /* of the last */
    uint64_t longest_ns;
    mdn_pause_kind longest_kind;
    size_t most_used_bytes;
    size_t least_used_bytes;
    size_t heap_bytes;
} timeline_interval;

/* Starts zeroed. */
typedef struct timeline {
    unsigned width_bits; /* an interval lasts 2^width_bits nanoseconds */
    size_t live_bytes;
    uint64_t allocated_bytes; /* when live_bytes was found */
    timeline_interval intervals[TIMELINE_INTERVALS];
} timeline;

void timeline_add(timeline *self, const mdn_pause *pause);

/* Rows of [start_ns, end_ns, most used, least used, committed, pauses, longest_ns, its kind]. The
 * last row is the end of the run. */
json_t *timeline_describe(const timeline *self, const mdn_statistics *statistics, uint64_t end_ns);

#endif
