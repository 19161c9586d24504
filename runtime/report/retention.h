/* Who holds the memory: the types that take the most, and a path from a root to the first. */
#ifndef RUNTIME_REPORT_RETENTION_H
#define RUNTIME_REPORT_RETENTION_H

#include "runtime/report/observed.h"

/* Lines of text for the caller to free, or NULL if nothing is reachable or the system has no memory
 * left to find out. */
char *retention_describe(const observed_heap *heap, mdn_frame *roots);

#endif
