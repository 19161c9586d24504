/* Runs one workload and prints its figures as a line of JSON. The same driver is linked with the
 * Store and with each peer, so that nothing but the allocator differs between them. */
#include "stress/peers/driver.h"
#include "stress/workloads/heap.h"
#include "stress/workloads/workload.h"

#include <inttypes.h>
#include <stdlib.h>

static int list_workloads(const char *program) {
    fprintf(stderr,
            "usage: %s WORKLOAD [SCALE [HEAP [COLLECTOR]]]\n"
            "HEAP is a multiple of the peak live size: 3 by default, 0 for no limit.\n",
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

static int fail(const mdn_error *error) {
    fprintf(stderr, "%s\n", error->message);
    return (int)error->status;
}

int main(int argc, char **argv) {
    const workload *chosen = argc > 1 ? workload_find(argv[1]) : NULL;
    double scale = 1;
    double heap_factor = 3;
    if (!chosen || argc > 5 ||
        (argc > 2 && !read_number(argv[2], WORKLOAD_SCALE_MIN, WORKLOAD_SCALE_MAX, &scale)) ||
        (argc > 3 && !read_number(argv[3], 0, 1000, &heap_factor))) {
        return list_workloads(argv[0]);
    }
    if (HEAP_IS_MANUAL && chosen->needs_collector) {
        return fail(&(mdn_error){MDN_ERROR_USAGE, "this workload needs a collector"});
    }

    size_t peak = chosen->peak_live_bytes(scale);
    size_t heap_limit = (size_t)(heap_factor * (double)peak);
    mdn_store *store = NULL;
    workload_result result;
    if (!driver_open(argc > 4 ? argv[4] : NULL, heap_limit, &store, &result.error) ||
        workload_run(chosen, store, scale, stdout, &result) != MDN_OK) {
        return fail(&result.error);
    }
    printf("{\"format\": 1, \"peak_live_bytes\": %zu, \"heap_limit\": %zu, "
           "\"slowest_step_ns\": %" PRIu64,
           peak, heap_limit, result.slowest_step_ns);
    driver_print_figures(store);
    puts("}");
    return EXIT_SUCCESS;
}
