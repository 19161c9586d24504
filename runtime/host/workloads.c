#include "runtime/host/workloads.h"

#include "runtime/output/program.h"

#include <stdlib.h>

static const char *read_scale(const option *self, const char *text, void *field) {
    const double *scale = field;
    bool valid = !option_factor(self, text, field) && *scale >= WORKLOAD_SCALE_MIN &&
                 *scale <= WORKLOAD_SCALE_MAX;
    return valid ? NULL : "a number from 0.0001 to 1000, such as 0.1 or 10";
}

const option workloads_options[] = {
    {"scale", "N", "multiply a workload's live size and its work by N (default 1)", read_scale,
     .offset = 0},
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
