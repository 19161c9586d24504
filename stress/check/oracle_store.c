/* Operations on the store as a whole. */
#include "stress/check/audit.h"

#include <errno.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* ThreadSanitizer cannot follow a fork in a process that has threads. */
void thread_sanitizer_start(void) __asm__("__tsan_init")
    __attribute__((weak, visibility("default")));

static void require_success(oracle *self, mdn_status status, const char *call) {
    if (status != MDN_OK) {
        oracle_fail(self, "%s failed: %s", call, mdn_store_error(self->store)->message);
    }
}

void oracle_collect(oracle *self) {
    require_success(self, mdn_store_collect(self->store, self->roots), "mdn_store_collect");
    self->pauses_at_rest = self->pauses;
    if (self->crowd) {
        audit_heap(self);
    } else {
        audit_after_full_collection(self);
    }
}

static void ignore_sample(void *context, mdn_value object) {
    (void)context;
    (void)object;
}

/* A sampling listener makes the Store cut the collector's buffers at odd places. 0 removes it. */
static void sample(oracle *self, size_t bytes) {
    mdn_listener listener = {
        .size = sizeof listener, .allocation = ignore_sample, .sample_bytes = bytes};
    mdn_store_unlisten(self->store, NULL);
    if (bytes > 0 && mdn_store_listen(self->store, &listener) != MDN_OK) {
        oracle_excuse(self, "mdn_store_listen");
    }
}

/* A budget of 0 stands for as many calls as find work. If they always do, that is a hang. */
static void idle(oracle *self, uint64_t budget_ns) {
    enum { PATIENT_BUDGET_NS = 1000000 };
    while (mdn_store_idle(self->store, self->roots, budget_ns ?: PATIENT_BUDGET_NS) && !budget_ns &&
           !self->crowd) {
    }
}

_Noreturn static void go_on_in_child(oracle *self, const check_operation *operation) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    self->note = &self->unlisted;
    if (setjmp(self->stop) == 0) {
        for (uint32_t made = 0; made < operation->count && !self->note->refused; made++) {
            oracle_make_garbage(self, 0, operation->bytes);
        }
        audit_heap(self);
        oracle_collect(self);
        mdn_store_destroy(self->store);
    }
    _exit(0);
}

/* The child has no helper threads, and must finish whatever cycle they had begun. */
static void fork_and_wait(oracle *self, const check_operation *operation) {
    pid_t child = self->crowd || thread_sanitizer_start ? -1 : fork();
    if (child == 0) {
        go_on_in_child(self, operation);
    }
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (self->outcome->verdict != VERDICT_UNFINISHED) {
        oracle_fail(self, "after a fork, in the child: %s", self->outcome->message);
    }
    if (status != 0) {
        oracle_stop(self, VERDICT_CRASHED, "the collector crashed after a fork, in the child");
    }
}

void oracle_perform_on_store(oracle *self, const check_operation *operation, uint32_t round) {
    (void)round;
    switch (operation->kind) {
    case OPERATION_POLL:
        mdn_store_poll(self->store, self->roots);
        break;
    case OPERATION_IDLE:
        idle(self, operation->number);
        break;
    case OPERATION_SAMPLE:
        sample(self, operation->bytes);
        break;
    case OPERATION_COLLECT:
        oracle_collect(self);
        break;
    case OPERATION_VERIFY:
        require_success(self, mdn_store_verify(self->store, self->roots), "mdn_store_verify");
        if (!self->crowd) {
            audit_survey(self, false);
        }
        break;
    case OPERATION_DESTROY:
        self->is_ending = true;
        break;
    default:
        fork_and_wait(self, operation);
    }
}
