/* A run from the store's creation to its end, as its first thread sees it. */
#include "stress/check/audit.h"
#include "stress/check/crowd.h"

#include <string.h>

/* With other threads, these two are called on any of them. */
static void count_pause(void *context, const mdn_pause *pause) {
    (void)pause;
    oracle *self = context;
    if (self->crowd) {
        atomic_fetch_add_explicit(&self->crowd->pauses, 1, memory_order_relaxed);
        return;
    }
    self->pauses++;
    self->note->pauses += self->note->pauses < UINT16_MAX;
}

static void report_corruption(void *context, const char *report) {
    oracle *self = context;
    if (self->crowd) {
        crowd_stop(self->crowd, VERDICT_WRONG, report);
    }
    oracle_stop(self, VERDICT_WRONG, report);
}

static void open_store(oracle *self) {
    mdn_error error;
    audit_resident_begin(self);
    self->store = mdn_store_create(&self->journal->options, &error);
    if (!self->store) {
        oracle_stop(self, error.status == MDN_ERROR_MEMORY ? VERDICT_NO_MEMORY : VERDICT_UNUSABLE,
                    error.message);
    }
    mdn_listener listener = {.size = sizeof listener,
                             .context = self,
                             .pause = count_pause,
                             .corruption = report_corruption};
    if (mdn_store_listen(self->store, &listener) != MDN_OK) {
        mdn_store_destroy(self->store);
        oracle_stop(self, VERDICT_NO_MEMORY, "out of memory for a listener");
    }
}

static void run_script(oracle *self, oracle_source *source, void *context) {
    check_journal *journal = self->journal;
    for (size_t index = 0; index < JOURNAL_OPERATIONS_MAX && !self->is_ending; index++) {
        if (source && source(context, self, &journal->operations[index])) {
            journal->count = index + 1;
        }
        if (index >= journal->count) {
            break;
        }
        if (self->crowd) {
            atomic_store_explicit(&self->crowd->published, index + 1, memory_order_release);
        }
        self->note = &journal->notes[index];
        oracle_perform(self, &journal->operations[index]);
    }
    self->note = &self->unlisted;
}

static void run_stages(oracle *self, oracle_source *source, void *context) {
    oracle_words on_stack = {0};
    crowd others;
    open_store(self);
    self->crowd = self->journal->threads > 1 ? crowd_prepare(&others, self) : NULL;
    oracle_open_roots(self, &on_stack);
    if (self->crowd) {
        crowd_start(self->crowd);
    }
    self->outcome->stage = STAGE_SCRIPT;
    run_script(self, source, context);

    self->outcome->stage = STAGE_UNWIND;
    oracle_unseal_frames(self);
    audit_heap(self);
    if (self->crowd) {
        crowd_finish(self->crowd);
    } else if (!self->is_ending) {
        self->outcome->stage = STAGE_COLLECT;
        oracle_collect(self);
    }
    self->outcome->totals.collections = mdn_store_statistics(self->store)->collections;

    self->outcome->stage = STAGE_DESTROY;
    oracle_close_roots(self);
    mdn_store_destroy(self->store);
    self->crowd = NULL;
    self->outcome->verdict = VERDICT_PASSED;
}

void oracle_run(check_journal *journal, oracle_source *source, void *context) {
    journal->outcome = (check_outcome){0};
    oracle *const self = oracle_create(journal);
    if (!self) {
        journal->outcome.verdict = VERDICT_NO_MEMORY;
        strcpy(journal->outcome.message, "out of memory for the shadow graph");
        return;
    }
    self->outcome = &journal->outcome;
    self->thread_number = 1;
    if (setjmp(self->stop) == 0) {
        run_stages(self, source, context);
    }
    oracle_destroy(self);
}
