#include "stress/workloads/mutator.h"

extern const workload binary_trees_workload, gcbench_workload, window_workload, cache_workload,
    cycles_workload, deep_stack_workload, checkerboard_workload, size_ramp_workload,
    large_churn_workload, window_ballast_workload, window_deep_workload, terms_workload,
    survivors_workload, old_table_workload, long_list_workload, big_vector_workload,
    weak_table_workload, producers_workload;

static const workload *const workloads[] = {
    &binary_trees_workload, &gcbench_workload,        &window_workload,       &cache_workload,
    &cycles_workload,       &deep_stack_workload,     &checkerboard_workload, &size_ramp_workload,
    &large_churn_workload,  &window_ballast_workload, &window_deep_workload,  &terms_workload,
    &survivors_workload,    &old_table_workload,      &long_list_workload,    &big_vector_workload,
    &weak_table_workload,   &producers_workload,
};

const workload *workload_at(size_t index) {
    return index < sizeof workloads / sizeof workloads[0] ? workloads[index] : NULL;
}

const workload *workload_find(const char *name) {
    size_t index = 0;
    while (workload_at(index) && strcmp(workload_at(index)->name, name) != 0) {
        index++;
    }
    return workload_at(index);
}

const char *workload_type_name(uint16_t type) {
    static const char *const names[] = {
        [WORKLOAD_NODE] = "tree node",  [WORKLOAD_TABLE] = "table",
        [WORKLOAD_DOUBLES] = "doubles", [WORKLOAD_MESSAGE] = "message",
        [WORKLOAD_ENTRY] = "entry",     [WORKLOAD_VERTEX] = "vertex",
        [WORKLOAD_PAIR] = "pair",       [WORKLOAD_LINK] = "link",
        [WORKLOAD_BUFFER] = "buffer",   [WORKLOAD_TERM] = "term",
        [WORKLOAD_RECORD] = "record",   [WORKLOAD_WEAK_ENTRY] = "weak entry",
    };
    return type < sizeof names / sizeof names[0] ? names[type] : NULL;
}
