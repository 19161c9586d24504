/* The heap that reports describe, and what its objects are called. */
#ifndef RUNTIME_REPORT_OBSERVED_H
#define RUNTIME_REPORT_OBSERVED_H

#include "runtime/output/format.h"

#include <midden/interp.h>

typedef struct observed_heap {
    mdn_store *store;
    mdn_interp *interp; /* NULL for a workload */
} observed_heap;

/* Equal for objects of one type, until the next collection. Each record type is its own. */
uint64_t observed_type_of(const observed_heap *heap, mdn_value object);

/* What the language or the workloads call the object's type. */
short_text observed_type_name(const observed_heap *heap, mdn_value object);

#endif
