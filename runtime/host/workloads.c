#include "runtime/host/workloads.h"

#include "runtime/output/program.h"

#include <stdlib.h>

static const char *read_scale(const option *self, const char *text, void *field) {
    const double *scale = field;
    bool valid = !option_factor(self, text, field) && *scale >= WORKLOAD_SCALE_MIN &&
                 *scale <= WORKLOAD_SCALE_MAX;
    return valid ? NULL : "a number from 0.0001 to 1000, such as 0.1 or 10";
}

const char *workloads_read_threads(const option *self, const char *text, void *field) {
    bool valid = !option_count(self, text, field) && *(size_t *)field <= WORKLOAD_THREADS_MAX;
    return valid ? NULL : "a whole number from 1 to 256";
}

const option workloads_options[] = {
    {"scale", "N", "multiply a workload's live size and its work by N (default 1)", read_scale,
     .offset = offsetof(workload_settings, scale)},
    {"threads", "N", "run N copies of a workload in one heap (default 1)", workloads_read_threads,
     .offset = offsetof(workload_settings, threads)},
    {0},
};

char *workloads_names(void) {
    char *names = program_format("%s", workload_at(0)->name);
    for (size_t index = 1; workload_at(index); index++) {
        char *longer = program_format("%s, %s", names, workload_at(index)->name);
        free(names);
        names = longer;
    }
    return names;
}
