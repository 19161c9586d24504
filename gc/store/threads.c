/* Threads coming and going. */
#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <midden/threads.h>
#include <stdio.h>

static void detach_at_exit(void *store) {
    fprintf(stderr, "midden: thread '%s' exited while attached; call mdn_thread_detach first\n",
            mutator_of(store)->name);
    mdn_thread_detach(store);
}

mdn_store *mdn_thread_attach(mdn_store *store, const char *name, mdn_error *error) {
    mdn_error ignored;
    error = error ? error : &ignored;
    *error = (mdn_error){MDN_OK, ""};
    mutator *self = calloc(1, sizeof *self);
    if (!self) {
        error_no_memory(error, "a thread");
        return NULL;
    }
    heap *owner = self->heap = heap_of(store);
    heap_world *world = &owner->world;
    self->thread = pthread_self();
    lock_to_join(self);
    world_enter(self);
    world->attached_ever++;
    if (name) {
        snprintf(self->name, sizeof self->name, "%s", name);
    } else {
        snprintf(self->name, sizeof self->name, "number %zu", world->attached_ever + 1);
    }
    world->has_exit_key =
        world->has_exit_key || pthread_key_create(&world->exit_key, detach_at_exit) == 0;
    if (world->has_exit_key) {
        pthread_setspecific(world->exit_key, self);
    }
    self->next = world->mutators;
    world->mutators = self;
    owner->conditions.threads++;
    barrier_publish(owner);
    heap_unlock(owner);
    return &self->store;
}

void mdn_thread_detach(mdn_store *store) {
    mutator *self = heap_lock(store);
    heap *owner = self->heap;
    heap_world *world = &owner->world;
    buffer_give_back(self);
    held_frames_drop_all(self);
    mutator **link = &world->mutators;
    while (*link != self) {
        link = &(*link)->next;
    }
    *link = self->next;
    owner->conditions.threads--;
    if (!self->stopped) {
        world_leave(self);
    }
    if (world->has_exit_key && pthread_getspecific(world->exit_key) == self) {
        pthread_setspecific(world->exit_key, NULL);
    }
    heap_unlock(owner);
    if (self != &owner->first) {
        free(self->stack.copy.items);
        free(self);
    }
}

void mdn_thread_leave(mdn_store *store, mdn_frame *roots) {
    LOCKED(store);
    self->roots = roots;
    NOTE_STACK(self);
    if (owner->conditions.conservative) {
        stack_copy(self);
    }
    buffer_count(self);
    if (!self->stopped) {
        world_leave(self);
    }
}

void mdn_thread_enter(mdn_store *store) {
    LOCKED(store);
    if (self->stopped) {
        world_enter(self);
    }
    self->stack.copy.count = 0;
}

void mdn_store_poll_slow(mdn_store *store, mdn_frame *roots) {
    LOCKED_WITH_ROOTS(store, roots);
    buffer_count(self);
    heap_serve_requests(self);
    __atomic_store_n(&self->store.attention, 0, __ATOMIC_RELAXED);
}
