/* The heap's lock, which nests, and stopping the other threads.
 *
 * While a heap has one thread, locking only counts the depth with plain stores. The first thread to
 * attach says HEAP_JOINING and makes every processor order its memory accesses (membarrier). After
 * that, either it sees the sole thread's depth and waits for zero, or that thread sees the change.
 */
#ifndef GC_STORE_LOCK_H
#define GC_STORE_LOCK_H

#include "gc/store/state.h"

void lock_create(heap *owner);
void lock_destroy(heap *owner);
mutator *lock_shared(mutator *self);
void unlock_shared(heap *owner);

static inline mutator *mutator_of(const mdn_store *store) {
    return (mutator *)store;
}

static inline heap *heap_of(const mdn_store *store) {
    return mutator_of(store)->heap;
}

static inline bool heap_is_shared(const heap *owner) {
    return __atomic_load_n(&owner->world.sharing, __ATOMIC_RELAXED) == HEAP_SHARED;
}

/* Returns the calling thread's mutator: within a listener, that need not be the one of `store`. */
MDN_INLINE mutator *heap_lock(const mdn_store *store) {
    heap_world *world = &heap_of(store)->world;
    if (MDN_LIKELY(!heap_is_shared(heap_of(store)))) {
        unsigned depth = __atomic_load_n(&world->sole_depth, __ATOMIC_RELAXED);
        __atomic_store_n(&world->sole_depth, depth + 1, __ATOMIC_RELAXED);
        __atomic_signal_fence(__ATOMIC_SEQ_CST);
        if (MDN_LIKELY(__atomic_load_n(&world->sharing, __ATOMIC_RELAXED) == HEAP_SOLE) || depth) {
            return mutator_of(store);
        }
        __atomic_store_n(&world->sole_depth, 0, __ATOMIC_RELEASE);
    }
    return lock_shared(mutator_of(store));
}

MDN_INLINE void heap_unlock(heap *owner) {
    if (MDN_UNLIKELY(heap_is_shared(owner))) {
        unlock_shared(owner);
    } else {
        unsigned depth = __atomic_load_n(&owner->world.sole_depth, __ATOMIC_RELAXED);
        __atomic_store_n(&owner->world.sole_depth, depth - 1, __ATOMIC_RELEASE);
    }
}

static inline void mutator_unlock(mutator *const *self) {
    heap_unlock((*self)->heap);
}

/* Declares `self` and `owner`, and holds the lock until the end of the block. */
#define LOCKED(store)                                                                              \
    mutator *const self __attribute__((cleanup(mutator_unlock))) = heap_lock(store);               \
    heap *const owner __attribute__((unused)) = self->heap

/* The same for a call that takes `roots`, in which other threads' collections may run first. */
#define LOCKED_WITH_ROOTS(store, frames)                                                           \
    LOCKED(store);                                                                                 \
    self->roots = (frames);                                                                        \
    world_yield(self)

/* Takes the lock for a thread that has no mutator yet, and makes the heap shared. */
void lock_to_join(mutator *joining);

/* The rest need the lock. */

void world_wait_out_stop(mutator *self);

static inline void world_yield(mutator *self) {
    if (MDN_UNLIKELY(self->heap->world.stopping)) {
        world_wait_out_stop(self);
    }
}

/* Counts the thread as stopped, or waits until it may run and counts it so. */
void world_leave(mutator *self);
void world_enter(mutator *self);

/* Returns once no other thread runs. The pairs nest. */
void world_stop(mutator *self);
void world_resume(heap *owner);

#define FOR_EACH_MUTATOR(each, owner)                                                              \
    for (mutator * (each) = (owner)->world.mutators; (each); (each) = (each)->next)

#endif
