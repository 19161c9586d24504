/* A lock for a few instructions at a time. It starts zeroed. */
#ifndef BASE_SPIN_LOCK_H
#define BASE_SPIN_LOCK_H

#include <sched.h>
#include <stdbool.h>

typedef struct spin_lock {
    bool held;
} spin_lock;

static inline void spin_pause(void) {
#ifdef __x86_64__
    __builtin_ia32_pause();
#endif
}

/* One turn of a loop that waits for another thread, which may need this processor. */
static inline void spin_wait(unsigned *turns) {
    if (++*turns % 4096 == 0) {
        sched_yield();
    }
    spin_pause();
}

static inline bool spin_try(spin_lock *lock) {
    return !__atomic_load_n(&lock->held, __ATOMIC_RELAXED) &&
           !__atomic_test_and_set(&lock->held, __ATOMIC_ACQUIRE);
}

static inline void spin_acquire(spin_lock *lock) {
    for (unsigned turns = 0; !spin_try(lock);) {
        spin_wait(&turns);
    }
}

static inline void spin_release(spin_lock *lock) {
    __atomic_clear(&lock->held, __ATOMIC_RELEASE);
}

#endif
