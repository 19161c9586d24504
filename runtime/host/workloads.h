/* The built-in workloads as the command line knows them. */
#ifndef RUNTIME_HOST_WORKLOADS_H
#define RUNTIME_HOST_WORKLOADS_H

#include "runtime/options/option.h"
#include "stress/workloads/workload.h"

/* Over workload_settings. */
extern const option workloads_options[];

/* Reads a size_t from 1 to WORKLOAD_THREADS_MAX. */
option_reader workloads_read_threads;

/* The names with commas between them, for the caller to free. */
char *workloads_names(void);

#endif
