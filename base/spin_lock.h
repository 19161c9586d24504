/* A lock for a few instructions at a time. It starts zeroed. */
#ifndef BASE_SPIN_LOCK_H
#define BASE_SPIN_LOCK_H

#include <sched.h>
#include <stdbool.h>

typedef struct spin_lock {
    bool held;
} spin_lock;

/* One turn of a loop that waits for another thread, which may need this processor. */
static inline void spin_wait(unsigned *turns) {
    if (++*turns % 256 == 0) {
        sched_yield();
    }
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

static inline void spin_acquire(spin_lock *lock) {
    for (unsigned turns = 0; __atomic_load_n(&lock->held, __ATOMIC_RELAXED) ||
                             __atomic_test_and_set(&lock->held, __ATOMIC_ACQUIRE);) {
        spin_wait(&turns);
    }
}

static inline void spin_release(spin_lock *lock) {
    __atomic_clear(&lock->held, __ATOMIC_RELEASE);
}

#endif
