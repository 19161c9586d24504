/* A run from the store's creation to its end. */
#include "stress/check/oracle.h"

#include "stress/check/audit.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

/* Enough to audit a short script after every pause, and a long one as often as is cheap. */
enum { STARTING_CREDIT = 20000, CREDIT_PER_OPERATION = 8 };

_Noreturn static void stop(oracle *self, check_verdict verdict, const char *message) {
    snprintf(self->outcome->message, sizeof self->outcome->message, "%s", message);
    self->outcome->verdict = verdict;
    longjmp(self->stop, 1);
}

_Noreturn void oracle_fail(oracle *self, const char *format, ...) {
    char message[JOURNAL_MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    stop(self, VERDICT_WRONG, message);
}

twin oracle_get(oracle *self, unsigned index) {
    twin value = {self->real[index], self->shadow[index]};
    audit_value(self, value, (audit_place){.root = "r", .index = index});
    return value;
}

void oracle_set(oracle *self, unsigned index, twin value) {
    self->real[index] = value.real;
    self->shadow[index] = value.shadow;
    if (shadow_target(value.shadow) && !self->note->object) {
        self->note->object = shadow_target(value.shadow)->number;
    }
}

void oracle_excuse(oracle *self, const char *call) {
    const mdn_error *error = mdn_store_error(self->store);
    if (!self->journal->system_may_refuse || error->status != MDN_ERROR_MEMORY) {
        oracle_fail(self, "%s failed with status %d: %s", call, error->status, error->message);
    }
    self->outcome->totals.refusals++;
}

static void count_pause(void *context, const mdn_pause *pause) {
    (void)pause;
    oracle *self = context;
    self->pauses++;
    self->note->pauses += self->note->pauses < UINT16_MAX;
}

static void report_corruption(void *context, const char *report) {
    stop(context, VERDICT_WRONG, report);
}

static void open_store(oracle *self) {
    mdn_error error;
    audit_resident_begin(self);
    self->store = mdn_store_create(&self->journal->options, &error);
    if (!self->store) {
        stop(self, error.status == MDN_ERROR_MEMORY ? VERDICT_NO_MEMORY : VERDICT_UNUSABLE,
             error.message);
    }
    mdn_listener listener = {.size = sizeof listener,
                             .context = self,
                             .pause = count_pause,
                             .corruption = report_corruption};
    if (mdn_store_listen(self->store, &listener) != MDN_OK) {
        mdn_store_destroy(self->store);
        stop(self, VERDICT_NO_MEMORY, "out of memory for a listener");
    }
    self->outcome->traits = mdn_store_collector(self->store)->traits;
    self->complete = !(self->outcome->traits & MDN_TRAIT_INCOMPLETE);
    self->oldest = mdn_frame_of(NULL, self->real + ORACLE_YOUNG_REGISTERS,
                                CHECK_REGISTERS - ORACLE_YOUNG_REGISTERS);
    self->newest = mdn_frame_of(&self->oldest, self->real, ORACLE_YOUNG_REGISTERS);
    self->roots = &self->newest;
    self->credit = STARTING_CREDIT;
}

static void require_success(oracle *self, mdn_status status, const char *call) {
    if (status != MDN_OK) {
        oracle_fail(self, "%s failed: %s", call, mdn_store_error(self->store)->message);
    }
}

static void collect(oracle *self) {
    require_success(self, mdn_store_collect(self->store, self->roots), "mdn_store_collect");
    self->pauses_at_rest = self->pauses;
    audit_after_full_collection(self);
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

static void perform(oracle *self, const check_operation *operation) {
    for (uint32_t round = 0; round < operation->times && !self->note->refused; round++) {
        self->outcome->heartbeat++;
        self->credit += CREDIT_PER_OPERATION;
        if (operation->kind <= OPERATION_SCRIBBLE) {
            oracle_perform_on_objects(self, operation, round);
        } else if (operation->kind <= OPERATION_REVIVE) {
            oracle_perform_on_tables(self, operation, round);
        } else if (operation->kind <= OPERATION_FORGET) {
            oracle_perform_on_roots(self, operation);
        } else if (operation->kind <= OPERATION_FINALIZE) {
            oracle_perform_on_weak(self, operation);
        } else if (operation->kind == OPERATION_SAMPLE) {
            sample(self, operation->bytes);
        } else if (operation->kind == OPERATION_COLLECT) {
            collect(self);
        } else {
            require_success(self, mdn_store_verify(self->store, self->roots), "mdn_store_verify");
            audit_survey(self, false);
        }
        if (self->pauses != self->pauses_audited && self->credit > 0) {
            audit_heap(self);
        }
    }
}

static void run_script(oracle *self, oracle_source *source, void *context) {
    check_journal *journal = self->journal;
    for (size_t index = 0; index < JOURNAL_OPERATIONS_MAX; index++) {
        if (source && source(context, self, &journal->operations[index])) {
            journal->count = index + 1;
        }
        if (index >= journal->count) {
            return;
        }
        self->note = &journal->notes[index];
        *self->note = (check_note){0};
        self->outcome->begun = index + 1;
        self->outcome->totals.steps++;
        perform(self, &journal->operations[index]);
    }
}

static void run_stages(oracle *self, oracle_source *source, void *context) {
    check_note unlisted = {0};
    self->note = &unlisted;
    open_store(self);
    self->outcome->stage = STAGE_SCRIPT;
    run_script(self, source, context);

    self->note = &unlisted;
    self->outcome->stage = STAGE_UNWIND;
    oracle_unseal_frames(self);
    audit_heap(self);
    self->outcome->stage = STAGE_COLLECT;
    collect(self);
    self->outcome->totals.collections = mdn_store_statistics(self->store)->collections;

    self->outcome->stage = STAGE_DESTROY;
    mdn_store_destroy(self->store);
    self->note = NULL;
    self->outcome->verdict = VERDICT_PASSED;
}

void oracle_run(check_journal *journal, oracle_source *source, void *context) {
    journal->outcome = (check_outcome){0};
    /* One lazy mapping holds all the state, so the check allocates nothing beside the store. */
    oracle *const self = mmap(NULL, sizeof *self, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (self == MAP_FAILED) {
        journal->outcome.verdict = VERDICT_NO_MEMORY;
        strcpy(journal->outcome.message, "out of memory for the shadow graph");
        return;
    }
    self->journal = journal;
    self->outcome = &journal->outcome;
    if (setjmp(self->stop) == 0) {
        run_stages(self, source, context);
    }
    munmap(self, sizeof *self);
}
