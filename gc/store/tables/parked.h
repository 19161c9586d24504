/* Chains of frames that are not running. One array holds those that the snapshot has yet to see,
 * then the others that have been through a collection, then the rest. */
#ifndef GC_STORE_TABLES_PARKED_H
#define GC_STORE_TABLES_PARKED_H

#include "base/paged_array.h"

#include <midden/threads.h>

struct mdn_parked {
    mdn_frame *chain;
    size_t position;
};

/* Starts zeroed. */
typedef struct parked_set {
    ARRAY_OF(mdn_parked *) chains;
    size_t unscanned;
    size_t settled;
} parked_set;

/* NULL if there is no memory. */
mdn_parked *parked_add(parked_set *set, mdn_frame *chain);
void parked_remove(parked_set *set, mdn_parked *parked);
void parked_destroy(parked_set *set);

#endif
