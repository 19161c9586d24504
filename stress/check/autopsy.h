/* The backtraces of a child process that crashes or hangs, written into its outcome. */
#ifndef STRESS_CHECK_AUTOPSY_H
#define STRESS_CHECK_AUTOPSY_H

#include "stress/check/journal.h"

#include <sys/types.h>

/* In the child, before it runs. A crash then still ends it as it would have. */
void autopsy_prepare(check_outcome *outcome);

/* In the parent: has each thread of a child that hangs write its backtrace, and stay there. */
void autopsy_request(const check_outcome *outcome, pid_t child);

#endif
