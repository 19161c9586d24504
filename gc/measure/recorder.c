/* Summarises pauses as they happen. */
#include "gc/measure/durations.h"
#include "gc/measure/window.h"

#include <midden/measure.h>
#include <stdlib.h>

struct mdn_recorder {
    mdn_store *store;
    mdn_pause_summary summary;
    durations durations;
    size_t window_count;
    sliding_window windows[];
};

static size_t decade_of(uint64_t duration_ns) {
    size_t decade = 0;
    for (uint64_t end = 1000; duration_ns >= end && decade < MDN_PAUSE_DECADES - 1; end *= 10) {
        decade++;
    }
    return decade;
}

void mdn_recorder_add(mdn_recorder *recorder, const mdn_pause *pause) {
    mdn_pause_summary *summary = &recorder->summary;
    summary->count++;
    summary->total_ns += pause->duration_ns;
    if (pause->duration_ns > summary->max_ns) {
        summary->max_ns = pause->duration_ns;
    }
    summary->histogram[decade_of(pause->duration_ns)]++;
    if ((size_t)pause->kind < MDN_PAUSE_KIND_CAPACITY) {
        summary->kind_count[pause->kind]++;
        summary->kind_ns[pause->kind] += pause->duration_ns;
    }
    for (size_t phase = 0; phase < MDN_PHASE_CAPACITY; phase++) {
        summary->phase_ns[phase] += pause->phase_ns[phase];
    }
    durations_add(&recorder->durations, pause->duration_ns);
    window_mark mark = {pause->start_ns + pause->duration_ns, summary->total_ns};
    for (size_t window = 0; window < recorder->window_count; window++) {
        window_add(&recorder->windows[window], mark);
    }
}

static void record_pause(void *context, const mdn_pause *pause) {
    mdn_recorder_add(context, pause);
}

mdn_recorder *mdn_recorder_create(mdn_store *store, const uint64_t *windows_ns,
                                  size_t window_count) {
    mdn_recorder *recorder = calloc(1, sizeof *recorder + window_count * sizeof(sliding_window));
    if (!recorder) {
        return NULL;
    }
    recorder->store = store;
    recorder->window_count = window_count;
    for (size_t window = 0; window < window_count; window++) {
        recorder->windows[window].length_ns = windows_ns[window] ? windows_ns[window] : 1;
    }
    mdn_listener listener = {.size = sizeof listener, .context = recorder, .pause = record_pause};
    if (store && mdn_store_listen(store, &listener) != MDN_OK) {
        free(recorder);
        return NULL;
    }
    return recorder;
}

void mdn_recorder_destroy(mdn_recorder *recorder) {
    if (recorder && recorder->store) {
        mdn_store_unlisten(recorder->store, recorder);
    }
    free(recorder);
}

const mdn_pause_summary *mdn_recorder_summary(const mdn_recorder *recorder) {
    return &recorder->summary;
}

uint64_t mdn_recorder_percentile(mdn_recorder *recorder, double percent) {
    const uint64_t million = 1000000;
    const mdn_pause_summary *summary = &recorder->summary;
    if (summary->count == 0 || percent >= 100) {
        return summary->max_ns;
    }
    /* In whole millionths, because 99.9% of 1000 is above 999 in floating point. */
    uint64_t share = percent > 0 ? (uint64_t)(percent * 2e4 + 1) / 2 : 0;
    uint64_t rank = summary->count / million * share +
                    (summary->count % million * share + million - 1) / million;
    uint64_t duration = durations_at_rank(&recorder->durations, rank ? rank : 1);
    return duration < summary->max_ns ? duration : summary->max_ns;
}

double mdn_recorder_utilisation(const mdn_recorder *recorder, size_t window, uint64_t elapsed_ns) {
    const sliding_window *followed = &recorder->windows[window];
    uint64_t length_ns = followed->length_ns < elapsed_ns ? followed->length_ns : elapsed_ns;
    if (followed->most_paused_ns >= length_ns) {
        return followed->most_paused_ns ? 0 : 1;
    }
    return 1 - (double)followed->most_paused_ns / (double)length_ns;
}
