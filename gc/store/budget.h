/* How much memory the heap may commit. Collections happen when `target` is reached. With a limit
 * from the host the target is that limit; without, it follows the live size. */
#ifndef GC_STORE_BUDGET_H
#define GC_STORE_BUDGET_H

#include <midden/collector.h>

typedef struct heap heap;

typedef struct heap_budget {
    size_t committed;
    size_t target;
    size_t limit;
    size_t planned; /* the target as the latest full collection set it */
    size_t boost;   /* extra room for a heap whose holes are too small to be of use */
    uint64_t allocated_at_resize;
    bool adapts;
} heap_budget;

void budget_init(heap_budget *budget, size_t heap_limit);

/* Sets the target after a full collection that left `needed` bytes in use. */
void budget_resize(heap *owner, size_t needed, mdn_cause cause);

/* Raises the target enough for an object of `bytes`; false if it is at the limit already. */
bool budget_grow(heap_budget *budget, size_t bytes);

/* Gives back at most about `bytes` of the idle memory above the target. */
void budget_trim(heap *owner, size_t bytes);

#endif
