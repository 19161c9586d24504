/* Follows every object of a store from its allocation to its death, and gives each a label that
 * stays when it moves: E1 for a frame, C1 for a closure, T1 for a thunk and #1 for the rest. */
#ifndef RUNTIME_EXPLAIN_CENSUS_H
#define RUNTIME_EXPLAIN_CENSUS_H

#include "runtime/output/format.h"

#include <midden/store.h>

enum { CENSUS_SERIES = 4, CENSUS_REGIONS = 26 };

typedef struct census_entry {
    uint64_t identity;
    mdn_value object; /* where it was at the latest census_update */
    uint32_t number;  /* 0 until its label is first needed, if it began backstage */
    char series;
    int64_t holders; /* its count once counting has freed all it can; negative without counts */
    bool is_reachable;
    bool is_shown;
    bool is_backstage; /* the library made it, and the program has not been seen to hold it */
    bool is_part;      /* of a promise, in whose cell it is drawn */
} census_entry;

/* Starts zeroed but for the store. */
typedef struct object_census {
    mdn_store *store;
    census_entry *entries; /* oldest first */
    size_t count;
    size_t capacity;
    uint32_t numbers[CENSUS_SERIES];
    uintptr_t regions[CENSUS_REGIONS];
    size_t region_count;
} object_census;

void census_add(object_census *census, mdn_value object, bool is_backstage);

/* Forgets the dead, and notes where the others are now. */
void census_update(object_census *census);

/* NULL for an immediate, or for an object outside the measured heap. */
census_entry *census_find(const object_census *census, mdn_value value);

short_text census_label(object_census *census, const census_entry *entry);

/* An address as a region of memory, lettered in the order of first use, and an offset: "A+32". */
short_text census_place(object_census *census, mdn_value object);

void census_destroy(object_census *census);

#endif
