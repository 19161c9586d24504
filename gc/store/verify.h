/* The heap verifier. */
#ifndef GC_STORE_VERIFY_H
#define GC_STORE_VERIFY_H

#include "gc/store/heap.h"

typedef enum verify_moment {
    VERIFY_ON_REQUEST,
    VERIFY_BEFORE,
    VERIFY_AFTER,
    VERIFY_AFTER_FULL /* no garbage is left, so counts must be exact */
} verify_moment;

/* On a fault, reports it, marks the store corrupt and returns false. If the system has no memory
 * for the walk, it checks what it can. */
bool verify_heap(heap *owner, verify_moment moment);

#endif
