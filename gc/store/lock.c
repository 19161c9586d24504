#include "base/clock.h"
#include "gc/store/heap.h"

#include <errno.h>
#include <linux/membarrier.h>
#include <sched.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Waking a thread that sleeps takes as long as a short collection. */
#define SPIN_NS 2000000
#define SECONDS_BEFORE_COMPLAINT 5

static long membarrier(int command) {
    return syscall(SYS_membarrier, command, 0, 0);
}

void lock_create(heap *owner) {
    heap_world *world = &owner->world;
    pthread_mutexattr_t spinning;
    pthread_mutexattr_init(&spinning);
    pthread_mutexattr_settype(&spinning, PTHREAD_MUTEX_ADAPTIVE_NP);
    pthread_mutex_init(&world->mutex, &spinning);
    pthread_cond_init(&world->changed, NULL);
    long commands = membarrier(MEMBARRIER_CMD_QUERY);
    bool can_join = commands > 0 && (commands & MEMBARRIER_CMD_PRIVATE_EXPEDITED);
    world->sharing = can_join ? HEAP_SOLE : HEAP_SHARED;
}

void lock_destroy(heap *owner) {
    pthread_cond_destroy(&owner->world.changed);
    pthread_mutex_destroy(&owner->world.mutex);
}

static void set_holder(heap_world *world, mutator *self, unsigned depth) {
    __atomic_store_n(&world->holder, self ? pthread_self() : 0, __ATOMIC_RELAXED);
    world->caller = self;
    world->depth = depth;
}

mutator *lock_shared(mutator *self) {
    heap_world *world = &self->heap->world;
    if (pthread_equal(__atomic_load_n(&world->holder, __ATOMIC_RELAXED), pthread_self())) {
        world->depth++;
        return world->caller;
    }
    pthread_mutex_lock(&world->mutex);
    set_holder(world, self, 1);
    self->heap->statistics.locks++;
    return self;
}

void unlock_shared(heap *owner) {
    if (--owner->world.depth == 0) {
        set_holder(&owner->world, NULL, 0);
        pthread_mutex_unlock(&owner->world.mutex);
    }
}

void lock_to_join(mutator *joining) {
    heap_world *world = &joining->heap->world;
    pthread_mutex_lock(&world->mutex);
    if (!heap_is_shared(joining->heap)) {
        __atomic_store_n(&world->sharing, HEAP_JOINING, __ATOMIC_SEQ_CST);
        membarrier(MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED);
        membarrier(MEMBARRIER_CMD_PRIVATE_EXPEDITED);
        while (__atomic_load_n(&world->sole_depth, __ATOMIC_ACQUIRE) > 0) {
            sched_yield();
        }
        __atomic_store_n(&world->sharing, HEAP_SHARED, __ATOMIC_SEQ_CST);
    }
    set_holder(world, joining, 1);
}

static void name_running_threads(const heap *owner, const mutator *self) {
    FOR_EACH_MUTATOR(each, owner) {
        if (each != self && !each->stopped) {
            fprintf(
                stderr,
                "midden: a collection has waited %d s for thread '%s' to stop; a long loop must "
                "call mdn_store_poll, and a thread that blocks mdn_thread_leave\n",
                SECONDS_BEFORE_COMPLAINT, each->name);
        }
    }
}

/* Lets go of the lock until `*word` is `wanted`. */
static void await(mutator *self, const size_t *word, size_t wanted) {
    heap *owner = self->heap;
    heap_world *world = &owner->world;
    unsigned depth = world->depth;
    bool has_processor = owner->conditions.threads <= heap_processors(owner);
    set_holder(world, NULL, 0);
    if (has_processor) {
        pthread_mutex_unlock(&world->mutex);
        for (uint64_t end = clock_now() + SPIN_NS;
             __atomic_load_n(word, __ATOMIC_RELAXED) != wanted && clock_now() < end;) {
            sched_yield();
        }
        pthread_mutex_lock(&world->mutex);
    }
    struct timespec deadline = {time(NULL) + 1 + SECONDS_BEFORE_COMPLAINT, 0};
    for (bool complains = word == &world->running; *word != wanted;) {
        if (!complains) {
            pthread_cond_wait(&world->changed, &world->mutex);
        } else if (pthread_cond_timedwait(&world->changed, &world->mutex, &deadline) == ETIMEDOUT) {
            name_running_threads(owner, self);
            complains = false;
        }
    }
    set_holder(world, self, depth);
}

static void set_count(size_t *word, size_t value) {
    __atomic_store_n(word, value, __ATOMIC_RELAXED);
}

void world_leave(mutator *self) {
    heap_world *world = &self->heap->world;
    self->stopped = true;
    set_count(&world->running, world->running - 1);
    if (world->stopping && world->running == 1) {
        pthread_cond_broadcast(&world->changed);
    }
}

void world_enter(mutator *self) {
    heap_world *world = &self->heap->world;
    if (world->stopping) {
        await(self, &world->stopping, 0);
    }
    self->stopped = false;
    set_count(&world->running, world->running + 1);
}

void world_wait_out_stop(mutator *self) {
    if (self->heap->world.stop_depth > 0) {
        return; /* the stop is this thread's own, since the others' hold the lock throughout */
    }
    NOTE_STACK(self);
    world_leave(self);
    world_enter(self);
    __asm__ volatile("" ::: "memory"); /* no tail call: this frame holds the registers */
}

void world_stop(mutator *self) {
    heap *owner = self->heap;
    heap_world *world = &owner->world;
    if (world->stop_depth == 0 && heap_is_shared(owner)) {
        uint64_t start = clock_now();
        set_count(&world->stopping, 1);
        FOR_EACH_MUTATOR(each, owner) {
            __atomic_store_n(&each->store.attention, 1, __ATOMIC_RELAXED);
        }
        if (world->running > 1) {
            await(self, &world->running, 1);
            owner->events.stop_wait_ns = clock_now() - start;
        }
    }
    world->stop_depth++;
    FOR_EACH_MUTATOR(each, owner) {
        buffer_give_back(each);
    }
}

void world_resume(heap *owner) {
    heap_world *world = &owner->world;
    if (--world->stop_depth == 0 && world->stopping) {
        owner->events.stop_wait_ns = 0;
        set_count(&world->stopping, 0);
        pthread_cond_broadcast(&world->changed);
    }
}
