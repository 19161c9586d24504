#ifndef STRESS_CHECK_SHRINK_H
#define STRESS_CHECK_SHRINK_H

#include "stress/check/journal.h"

/* Replaces a failed script by the smallest failing one that it finds in a bounded time. Returns
 * false, with the journal as it was, if running the script again never fails. */
bool shrink_failure(check_journal *journal);

#endif
