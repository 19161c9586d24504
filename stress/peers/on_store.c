/* The Store, today's or that of another checkout whose headers may lack the newer options. */
#include "stress/peers/driver.h"

#include <inttypes.h>
#include <midden/measure.h>
#include <stdio.h>

static mdn_recorder *recorder;

bool driver_open(const driver_settings *settings, mdn_store **store, mdn_error *error) {
    static const uint64_t window_ns = 10000000;
    mdn_store_options options = mdn_store_defaults();
    options.collector = settings->collector;
    options.heap_limit = settings->heap_limit;
    options.pause_target_ns = settings->pause_target_ns;
#ifdef MDN_PAUSE_TARGET_OFF
    options.gc_threads = settings->gc_threads;
    options.conservative = settings->conservative;
#endif
    *store = mdn_store_create(&options, error);
    recorder = *store ? mdn_recorder_create(*store, &window_ns, 1) : NULL;
    if (*store && !recorder) {
        *error = (mdn_error){MDN_ERROR_MEMORY, "out of memory for the recorder of pauses"};
    }
    return recorder != NULL;
}

static void print_figure(const char *name, uint64_t figure) {
    printf(", \"%s\": %" PRIu64, name, figure);
}

void driver_print_figures(mdn_store *store) {
    const mdn_statistics *figures = mdn_store_statistics(store);
    print_figure("collections", figures->collections);
    print_figure("full_collections", figures->full_collections);
    print_figure("fallbacks", figures->fallbacks);
    print_figure("gc_ns", figures->gc_ns);
    print_figure("elapsed_ns", figures->elapsed_ns);
    print_figure("allocated_bytes", figures->allocated_bytes);
    print_figure("peak_heap_bytes", figures->peak_heap_bytes);
#ifdef MDN_PAUSE_TARGET_OFF
    print_figure("helper_cpu_ns", figures->helper_cpu_ns);
    print_figure("stop_wait_ns", figures->stop_wait_ns);
    print_figure("steals", figures->steals);
    print_figure("locks", figures->locks);
#endif
    print_figure("max_pause_ns", mdn_recorder_summary(recorder)->max_ns);
    print_figure("p99_pause_ns", mdn_recorder_percentile(recorder, 99));
    printf(", \"mmu_10ms\": %.3f", mdn_recorder_utilisation(recorder, 0, figures->elapsed_ns));
}
