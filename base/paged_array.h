/* Arrays in pages of their own, for tables that may be huge: growing copies nothing, and shrinking
 * really returns memory. They are declared with ARRAY_OF. New pages read as zero. */
#ifndef BASE_PAGED_ARRAY_H
#define BASE_PAGED_ARRAY_H

#include "base/array.h"

/* `items` is the address of the array's pointer. A failure leaves the array as it was. */
bool paged_resize(void *items, size_t *capacity, size_t wanted, size_t item_bytes);

/* Gives back at most about `most_bytes` beyond what `needed` items call for, and returns whether
 * that was all. */
bool paged_trim(void *items, size_t *capacity, size_t needed, size_t item_bytes, size_t most_bytes);

static inline bool paged_reserve(void *items, size_t *capacity, size_t needed, size_t item_bytes) {
    return needed <= *capacity || paged_resize(items, capacity, needed + needed / 2, item_bytes);
}

#define PAGED_RESERVE(array, needed)                                                               \
    paged_reserve(&(array).items, &(array).capacity, needed, sizeof *(array).items)
#define PAGED_TRIM(array, needed, most_bytes)                                                      \
    paged_trim(&(array).items, &(array).capacity, needed, sizeof *(array).items, most_bytes)
#define PAGED_DESTROY(array)                                                                       \
    ((array).count = 0, paged_resize(&(array).items, &(array).capacity, 0, sizeof *(array).items))

#define ARRAY_BYTES(array) ((array).capacity * sizeof *(array).items)

#endif
