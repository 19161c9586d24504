/* Runs a copy of a workload on each thread. The caller's own thread is the first. */
#include "stress/workloads/mutator.h"

#include <stdlib.h>

typedef struct copy {
    mutator state; /* as it starts */
    workload_result result;
    pthread_t thread;
} copy;

/* The state lies on the thread's own stack, where no other thread shares its cache lines. */
static void perform(copy *self, void (*task)(mutator *)) {
    jmp_buf escape;
    workload_result result = {0};
    mutator state = self->state;
    state.result = &result;
    state.escape = &escape;
    if (setjmp(escape) == 0) {
        task(&state);
    } else {
        atomic_store(self->state.abandoned, true);
    }
    self->result = result;
}

static void *run_other_thread(void *argument) {
    copy *self = argument;
    char name[32];
    snprintf(name, sizeof name, "workload %zu", self->state.thread + 1);
    if (heap_attach(&self->state.store, name, &self->result.error)) {
        perform(self, self->state.chosen->run);
        heap_detach(self->state.store);
    } else {
        atomic_store(self->state.abandoned, true);
    }
    return NULL;
}

/* Returns how many threads run now, the caller's included. */
static size_t start_others(copy *copies, FILE *unread) {
    for (size_t index = 1; index < copies->state.threads; index++) {
        copy *other = &copies[index];
        *other = copies[0];
        other->state.thread = index;
        other->state.out = unread;
        int failure = pthread_create(&other->thread, NULL, run_other_thread, other);
        if (failure) {
            other->result.error.status = MDN_ERROR_MEMORY;
            snprintf(other->result.error.message, sizeof other->result.error.message,
                     "out of memory: cannot start thread %zu: %s", index + 1, strerror(failure));
            atomic_store(other->state.abandoned, true);
            return index;
        }
    }
    return copies->state.threads;
}

static void run_copies(copy *copies) {
    FILE *unread = copies->state.threads > 1 ? fopencookie(NULL, "w", (cookie_io_functions_t){0})
                                             : copies->state.out;
    size_t running = unread ? start_others(copies, unread) : 0;
    if (running == 0) {
        copies->result.error = (mdn_error){MDN_ERROR_MEMORY, "out of memory for the threads"};
        return;
    }
    perform(copies, copies->state.chosen->run);
    if (copies->state.threads > 1) {
        heap_leave(copies->state.store, NULL);
        while (--running > 0) {
            pthread_join(copies[running].thread, NULL);
        }
        heap_enter(copies->state.store);
        fclose(unread);
    }
}

static void open_shared(mutator *self) {
    if (!heap_root_open(self->store, self->shared, self->chosen->make_shared(self))) {
        mutator_fail_allocation(self);
    }
}

static mdn_error check_settings(workload_settings settings) {
    mdn_error error = {.status = MDN_OK};
    if (!(settings.scale >= WORKLOAD_SCALE_MIN && settings.scale <= WORKLOAD_SCALE_MAX) ||
        settings.threads > WORKLOAD_THREADS_MAX) {
        error.status = MDN_ERROR_USAGE;
        snprintf(error.message, sizeof error.message,
                 "the scale must be between %g and %g, with at most %d threads", WORKLOAD_SCALE_MIN,
                 WORKLOAD_SCALE_MAX, WORKLOAD_THREADS_MAX);
    }
    return error;
}

mdn_status workload_run(const workload *chosen, mdn_store *store, workload_settings settings,
                        FILE *out, workload_result *result) {
    size_t threads = settings.threads > 0 ? settings.threads : 1;
    *result = (workload_result){.error = check_settings(settings)};
    copy *copies = result->error.status == MDN_OK ? calloc(threads, sizeof *copies) : NULL;
    if (!copies) {
        if (result->error.status == MDN_OK) {
            result->error = (mdn_error){MDN_ERROR_MEMORY, "out of memory for the threads"};
        }
        return result->error.status;
    }
    heap_root shared = {0};
    atomic_bool abandoned = false;
    copies->state = (mutator){store,
                              settings.scale,
                              .chosen = chosen,
                              .threads = threads,
                              .shared = &shared,
                              .abandoned = &abandoned,
                              .hides_frames = settings.hides_frames,
                              .random = 1,
                              .out = out};
    if (chosen->make_shared) {
        perform(copies, open_shared);
    }
    if (!abandoned) {
        run_copies(copies);
        if (chosen->make_shared) {
            heap_root_close(store, &shared);
        }
    }
    for (const copy *each = copies; each < copies + threads; each++) {
        result->error =
            each->result.error.status > result->error.status ? each->result.error : result->error;
        if (each->result.slowest_step_ns > result->slowest_step_ns) {
            result->slowest_step_ns = each->result.slowest_step_ns;
        }
    }
    free(copies);
    return result->error.status;
}
