/* The built-in workloads: C programs that load a collector and check their own results. */
#ifndef STRESS_WORKLOADS_WORKLOAD_H
#define STRESS_WORKLOADS_WORKLOAD_H

#include <midden/store.h>
#include <stdio.h>

/* A scale multiplies both the live size and the work; 1 is the usual size. */
#define WORKLOAD_SCALE_MIN 0.0001
#define WORKLOAD_SCALE_MAX 1000.0

enum { WORKLOAD_THREADS_MAX = 256 };

typedef struct workload_settings {
    double scale;
    size_t threads;    /* each runs a copy of the workload; 0 means 1 */
    bool hides_frames; /* from a store with conservative roots, which must find them by itself */
} workload_settings;

typedef struct mutator mutator;

typedef struct workload {
    const char *name;
    const char *summary;
    /* The most that is ever reachable at once for each thread, by mdn_object_size. */
    size_t (*peak_live_bytes)(double scale);
    void (*run)(mutator *self);
    /* Makes an object that all threads get; may be NULL. */
    mdn_value (*make_shared)(mutator *self);
    bool needs_collector; /* its lifetimes are not plain enough for malloc and free */
} workload;

typedef struct workload_result {
    mdn_error error;
    uint64_t slowest_step_ns; /* by the workload's own clock; zero if it keeps none */
} workload_result;

/* NULL past the last one, or for an unknown name. */
const workload *workload_at(size_t index);
const workload *workload_find(const char *name);

/* The name of a type tag that the workloads use, or NULL. */
const char *workload_type_name(uint16_t type);

/* Writes a few lines to `out`, the same under every collector and from the first thread only. A
 * wrong result is MDN_ERROR_CORRUPT. After MDN_ERROR_MEMORY the store is still usable. */
mdn_status workload_run(const workload *chosen, mdn_store *store, workload_settings settings,
                        FILE *out, workload_result *result);

#endif
