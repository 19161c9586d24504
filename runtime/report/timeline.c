#include "runtime/report/timeline.h"

#include "runtime/output/format.h"

#include <sys/param.h>

static void merge(timeline_interval *earlier, const timeline_interval *later) {
    if (earlier->pauses == 0) {
        *earlier = *later;
    } else if (later->pauses > 0) {
        earlier->pauses += later->pauses;
        earlier->end_ns = later->end_ns;
        if (later->longest_ns > earlier->longest_ns) {
            earlier->longest_ns = later->longest_ns;
            earlier->longest_kind = later->longest_kind;
        }
        earlier->most_used_bytes = MAX(earlier->most_used_bytes, later->most_used_bytes);
        earlier->least_used_bytes = MIN(earlier->least_used_bytes, later->least_used_bytes);
        earlier->heap_bytes = MAX(earlier->heap_bytes, later->heap_bytes);
    }
}

static void widen(timeline *self) {
    for (size_t index = 1; index < TIMELINE_INTERVALS; index++) {
        timeline_interval moved = self->intervals[index];
        self->intervals[index] = (timeline_interval){0};
        merge(&self->intervals[index / 2], &moved);
    }
    self->width_bits++;
}

/* What the latest collection kept, and all that was allocated since. */
static size_t used_bytes(const timeline *self, uint64_t allocated_bytes) {
    return self->live_bytes + (size_t)(allocated_bytes - self->allocated_bytes);
}

void timeline_add(timeline *self, const mdn_pause *pause) {
    size_t before = used_bytes(self, pause->allocated_bytes);
    bool collects = pause->kind == MDN_PAUSE_FULL || pause->kind == MDN_PAUSE_MINOR ||
                    pause->kind == MDN_PAUSE_FALLBACK;
    /* An incremental cycle shows its end by a new live size, or by reusing memory. */
    if (collects || pause->live_bytes != self->live_bytes || before > pause->heap_bytes) {
        self->live_bytes = pause->live_bytes;
        self->allocated_bytes = pause->allocated_bytes;
    }
    while (pause->start_ns >> self->width_bits >= TIMELINE_INTERVALS) {
        widen(self);
    }
    timeline_interval alone = {
        .pauses = 1,
        .start_ns = pause->start_ns,
        .end_ns = pause->start_ns + pause->duration_ns,
        .longest_ns = pause->duration_ns,
        .longest_kind = pause->kind,
        .most_used_bytes = before,
        .least_used_bytes = used_bytes(self, pause->allocated_bytes),
        .heap_bytes = pause->heap_bytes,
    };
    merge(&self->intervals[pause->start_ns >> self->width_bits], &alone);
}

static json_t *describe_interval(const timeline_interval *interval) {
    return format_json(
        "[ooooooos]", format_integer(interval->start_ns), format_integer(interval->end_ns),
        format_integer(interval->most_used_bytes), format_integer(interval->least_used_bytes),
        format_integer(interval->heap_bytes), format_integer(interval->pauses),
        format_integer(interval->longest_ns), mdn_pause_kind_name(interval->longest_kind));
}

json_t *timeline_describe(const timeline *self, const mdn_statistics *statistics, uint64_t end_ns) {
    json_t *rows = format_json("[]");
    for (size_t index = 0; index < TIMELINE_INTERVALS; index++) {
        if (self->intervals[index].pauses > 0) {
            json_array_append_new(rows, describe_interval(&self->intervals[index]));
        }
    }
    size_t used = MIN(used_bytes(self, statistics->allocated_bytes), statistics->heap_bytes);
    timeline_interval last = {.start_ns = end_ns,
                              .end_ns = end_ns,
                              .most_used_bytes = used,
                              .least_used_bytes = used,
                              .heap_bytes = statistics->heap_bytes};
    json_array_append_new(rows, describe_interval(&last));
    return rows;
}
