/* Runs one workload and prints its figures as a line of JSON. The same driver is linked with the
 * Store and with each peer, so that nothing but the allocator differs between them. */
#include "stress/peers/driver.h"
#include "stress/workloads/heap.h"
#include "stress/workloads/workload.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int list_workloads(const char *program) {
    fprintf(stderr,
            "usage: %s WORKLOAD [SCALE [HEAP [COLLECTOR]]] [OPTION...]\n"
            "HEAP is a multiple of the peak live size: 3 by default, 0 for no limit.\n"
            "The options are --threads=N, --gc-threads=N, --conservative and "
            "--pause-target=MILLISECONDS|off.\n",
            program);
    for (size_t index = 0; workload_at(index); index++) {
        fprintf(stderr, "  %-15s %s\n", workload_at(index)->name, workload_at(index)->summary);
    }
    return MDN_ERROR_USAGE;
}

static bool read_number(const char *text, double least, double most, double *number) {
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && *end == '\0' && *number >= least && *number <= most;
}

/* Leaves the operands from `optind` on. */
static bool read_options(int argc, char **argv, driver_settings *settings, size_t *threads) {
    enum { PAUSE_TARGET = 1, COLLECTOR_THREADS, THREADS, CONSERVATIVE };
    static const struct option options[] = {
        {"pause-target", required_argument, NULL, PAUSE_TARGET},
        {"gc-threads", required_argument, NULL, COLLECTOR_THREADS},
        {"threads", required_argument, NULL, THREADS},
        {"conservative", no_argument, NULL, CONSERVATIVE},
        {0}};
    double number = 0;
    for (int found; (found = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (found == PAUSE_TARGET && strcmp(optarg, "off") == 0) {
            settings->pause_target_ns = UINT64_MAX;
        } else if (found == PAUSE_TARGET && read_number(optarg, 0.001, 1e6, &number)) {
            settings->pause_target_ns = (uint64_t)(number * 1e6);
        } else if (found == COLLECTOR_THREADS && read_number(optarg, 1, 1024, &number)) {
            settings->gc_threads = (size_t)number;
        } else if (found == THREADS && read_number(optarg, 1, WORKLOAD_THREADS_MAX, &number)) {
            *threads = (size_t)number;
        } else if (found == CONSERVATIVE) {
            settings->conservative = true;
        } else {
            return false;
        }
    }
    return true;
}

static int fail(const mdn_error *error) {
    fprintf(stderr, "%s\n", error->message);
    return (int)error->status;
}

int main(int argc, char **argv) {
    driver_settings settings = {0};
    size_t threads = 1;
    int count = read_options(argc, argv, &settings, &threads) ? argc - optind : 0;
    char **operands = argv + optind;
    const workload *chosen = count > 0 ? workload_find(operands[0]) : NULL;
    double scale = 1;
    double heap_factor = 3;
    if (!chosen || count > 4 ||
        (count > 1 && !read_number(operands[1], WORKLOAD_SCALE_MIN, WORKLOAD_SCALE_MAX, &scale)) ||
        (count > 2 && !read_number(operands[2], 0, 1000, &heap_factor))) {
        return list_workloads(argv[0]);
    }
    if (HEAP_IS_MANUAL && chosen->needs_collector) {
        return fail(&(mdn_error){MDN_ERROR_USAGE, "this workload needs a collector"});
    }

    size_t peak = threads * chosen->peak_live_bytes(scale);
    workload_settings size = {scale, threads, .hides_frames = settings.conservative};
    settings.collector = count > 3 ? operands[3] : NULL;
    settings.heap_limit = (size_t)(heap_factor * (double)peak);
    mdn_store *store = NULL;
    workload_result result;
    if (!driver_open(&settings, &store, &result.error) ||
        workload_run(chosen, store, size, stdout, &result) != MDN_OK) {
        return fail(&result.error);
    }
    printf("{\"format\": 1, \"peak_live_bytes\": %zu, \"heap_limit\": %zu, "
           "\"slowest_step_ns\": %" PRIu64,
           peak, settings.heap_limit, result.slowest_step_ns);
    driver_print_figures(store);
    puts("}");
    return EXIT_SUCCESS;
}
