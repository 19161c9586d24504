/* The built-in workloads as the command line knows them. */
#ifndef RUNTIME_HOST_WORKLOADS_H
#define RUNTIME_HOST_WORKLOADS_H

#include "runtime/options/option.h"
#include "stress/workloads/workload.h"

/* --scale, over a double. */
extern const option workloads_options[];

/* The names with commas between them, for the caller to free. */
char *workloads_names(void);

#endif
