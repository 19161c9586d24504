/* A store with one frame of roots, and the few structures that the Store's tests build. */
#ifndef TESTS_GC_FIXTURE_H
#define TESTS_GC_FIXTURE_H

#include "base/units.h"
#include "tests/support/unit.h"

#include <midden/weak.h>

enum { TYPE_BOX = 1, TYPE_PAIR, TYPE_VECTOR, TYPE_WEAK, FIXTURE_ROOTS = 8 };

typedef struct fixture {
    mdn_store *store;
    mdn_frame frame;
    mdn_value roots[FIXTURE_ROOTS];
} fixture;

/* The options need no size and no collector. */
void fixture_open(fixture *test, const mdn_collector *collector, mdn_store_options options);

/* Verifies the heap, then destroys it. */
void fixture_close(fixture *test);

/* These end the test when out of memory. */
mdn_value make_box(fixture *test, mdn_value content);
mdn_value make_pair(fixture *test, mdn_value first, mdn_value rest);
mdn_value make_vector(fixture *test, size_t slots, size_t bytes);
void make_garbage(fixture *test, size_t bytes);

/* The list count - 1, ..., 1, 0. */
mdn_value make_list(fixture *test, size_t count);
bool is_list_of(mdn_value list, size_t count);

/* Collects, and returns the statistics. */
const mdn_statistics *collect(fixture *test);

/* A finalizer that adds one to the size_t at `count`. */
void count_death(mdn_store *store, mdn_frame *frame, void *count);

static inline bool frees(const mdn_collector *collector) {
    return !(collector->traits & MDN_TRAIT_INCOMPLETE);
}

static inline intptr_t int_in(mdn_value object, size_t slot) {
    return mdn_to_int(mdn_slots(object)[slot]);
}

#endif
