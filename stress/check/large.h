/* Large scripts: a few dozen operations, each repeated up to millions of times. They reach what
 * small heaps never do: full remembered sets and mark stacks, long cycles, and leaks. */
#ifndef STRESS_CHECK_LARGE_H
#define STRESS_CHECK_LARGE_H

#include "stress/check/journal.h"

enum { LARGE_OBJECTS = 1100000 };

typedef enum large_kind {
    LARGE_OLD_OBJECTS,
    LARGE_TURNOVER,
    LARGE_WIDE,
    LARGE_DEEP,
    LARGE_WEAK,
    LARGE_KINDS
} large_kind;

/* Writes the script and draws the options that are not given. The kinds take turns by `index`, and
 * the journal's threads together keep at least `objects` alive, except LARGE_TURNOVER. */
void large_write(check_journal *journal, const mdn_store_options *given, uint64_t seed,
                 uint64_t index, uint32_t objects);

#endif
