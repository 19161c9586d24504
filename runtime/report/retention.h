/* Who holds the memory: the types that take the most, and a path from a root to the first. */
#ifndef RUNTIME_REPORT_RETENTION_H
#define RUNTIME_REPORT_RETENTION_H

#include "runtime/host.h"

/* Lines of text for the caller to free, or NULL if nothing is reachable or the system has no memory
 * left to find out. */
char *retention_describe(const host *owner, mdn_frame *roots);

#endif
