/* Locks on each 32 KiB of a space, for threads that trace together.
 *
 * An atomic operation for each object would cost as much as the rest of its tracing. So a thread
 * locks the object's chunk instead, and keeps the lock while it is likely to come back. A thread
 * that has to wait first lets go of all, so there is no deadlock. */
#ifndef GC_SPACES_CHUNK_LOCKS_H
#define GC_SPACES_CHUNK_LOCKS_H

#include "base/spin_lock.h"

#include <stddef.h>
#include <stdint.h>

enum { CHUNK_BYTES = 32768, HELD_CHUNKS = 128 };

/* One thread's. Starts zeroed but for `locks`. */
typedef struct holdings {
    spin_lock *locks;
    uint32_t chunks[HELD_CHUNKS]; /* their numbers plus one */
} holdings;

/* The parts of a regular structure lie a power of two apart, which must not make them collide. */
static inline uint32_t *holdings_place(holdings *own, size_t chunk) {
    return &own->chunks[(uint32_t)chunk * 0x9e3779b1U / (UINT32_MAX / HELD_CHUNKS + 1)];
}

static inline bool holdings_have(holdings *own, size_t chunk) {
    return *holdings_place(own, chunk) == chunk + 1;
}

/* Returns once both chunks, which may be the same, are held. */
void holdings_take(holdings *own, size_t first, size_t last);
void holdings_let_go(holdings *own);

#endif
