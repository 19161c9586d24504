/* One oracle: its registers, and how it performs an operation and fails. */
#include "stress/check/oracle.h"

#include "stress/check/audit.h"
#include "stress/check/crowd.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>

/* Enough to audit a short script after every pause, and a long one as often as is cheap. */
enum { STARTING_CREDIT = 20000, CREDIT_PER_OPERATION = 8 };

oracle *oracle_create(check_journal *journal) {
    /* One lazy mapping holds all the state, so the check allocates nothing beside the store. */
    oracle *self = mmap(NULL, sizeof *self, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (self == MAP_FAILED) {
        return NULL;
    }
    self->journal = journal;
    self->outcome = &self->own_outcome;
    self->note = &self->unlisted;
    self->credit = STARTING_CREDIT;
    return self;
}

void oracle_destroy(oracle *self) {
    munmap(self, sizeof *self);
}

_Noreturn void oracle_stop(oracle *self, check_verdict verdict, const char *message) {
    if (self->crowd) {
        char located[JOURNAL_MESSAGE_BYTES];
        snprintf(located, sizeof located, "in thread %zu, at its operation %zu: %s",
                 self->thread_number, self->outcome->begun, message);
        crowd_stop(self->crowd, verdict, located);
    }
    snprintf(self->outcome->message, sizeof self->outcome->message, "%s", message);
    self->outcome->verdict = verdict;
    longjmp(self->stop, 1);
}

_Noreturn void oracle_fail(oracle *self, const char *format, ...) {
    char message[JOURNAL_MESSAGE_BYTES / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    oracle_stop(self, VERDICT_WRONG, message);
}

void oracle_excuse(oracle *self, const char *call) {
    const mdn_error *error = mdn_store_error(self->store);
    if (!self->journal->system_may_refuse || error->status != MDN_ERROR_MEMORY) {
        oracle_fail(self, "%s failed with status %d: %s", call, error->status, error->message);
    }
    self->outcome->totals.refusals++;
}

void oracle_open_roots(oracle *self, oracle_words *on_stack) {
    bool is_precise = !self->journal->options.conservative;
    self->thread = pthread_self();
    self->dice = dice_of(self->thread_number);
    self->outcome->traits = mdn_store_collector(self->store)->traits;
    self->complete = is_precise && !self->crowd && !(self->outcome->traits & MDN_TRAIT_INCOMPLETE);
    self->oldest = mdn_frame_of(NULL, self->real + ORACLE_YOUNG_REGISTERS,
                                is_precise ? CHECK_REGISTERS - ORACLE_YOUNG_REGISTERS : 0);
    self->newest = mdn_frame_of(&self->oldest, self->real, is_precise ? ORACLE_YOUNG_REGISTERS : 0);
    self->roots = &self->newest;
    self->on_stack = is_precise ? NULL : on_stack;
    if (!is_precise &&
        mdn_store_add_range(self->store, &self->in_range, sizeof self->in_range) != MDN_OK) {
        oracle_stop(self, VERDICT_NO_MEMORY, mdn_store_error(self->store)->message);
    }
}

void oracle_close_roots(oracle *self) {
    if (self->on_stack) {
        mdn_store_remove_range(self->store, &self->in_range);
        self->on_stack = NULL;
    }
}

twin oracle_get(oracle *self, unsigned index) {
    twin value = {self->real[index], self->shadow[index]};
    audit_value(self, value, (audit_place){.root = "r", .index = index});
    return value;
}

/* The reference itself, or a pointer to any byte of the object or just past it. */
static void show_conservatively(oracle *self, unsigned index, twin value) {
    const shadow_object *object = shadow_target(value.shadow);
    uintptr_t word = value.real.bits;
    if (object && dice_one_in(&self->dice, 2)) {
        size_t size = mdn_shape_size(shadow_shape(object));
        word = (uintptr_t)mdn_header(value.real) +
               (dice_one_in(&self->dice, 8) ? size : dice_below(&self->dice, size));
    }
    if (object && dice_one_in(&self->dice, 8)) {
        self->stale[dice_below(&self->dice, ORACLE_STALE)] = value.real.bits;
    }
    (index < ORACLE_YOUNG_REGISTERS ? self->on_stack : &self->in_range)->registers[index] = word;
}

void oracle_set(oracle *self, unsigned index, twin value) {
    self->real[index] = value.real;
    self->shadow[index] = value.shadow;
    if (self->on_stack) {
        show_conservatively(self, index, value);
    }
    if (shadow_target(value.shadow) && !self->note->object) {
        self->note->object = shadow_target(value.shadow)->number;
    }
}

static oracle_topic *topic_of(operation_kind kind) {
    static const struct {
        operation_kind last;
        oracle_topic *perform;
    } topics[] = {
        {OPERATION_SCRIBBLE, oracle_perform_on_objects},
        {OPERATION_REVIVE, oracle_perform_on_tables},
        {OPERATION_FORGET, oracle_perform_on_roots},
        {OPERATION_EXTERNAL, oracle_perform_on_weak},
        {OPERATION_FINALIZE, oracle_perform_on_finalizers},
        {OPERATION_REATTACH, oracle_perform_on_threads},
    };
    for (size_t index = 0; index < sizeof topics / sizeof *topics; index++) {
        if (kind <= topics[index].last) {
            return topics[index].perform;
        }
    }
    return oracle_perform_on_store;
}

void oracle_perform(oracle *self, const check_operation *operation) {
    oracle_topic *perform = topic_of(operation->kind);
    *self->note = (check_note){0};
    self->outcome->begun++;
    self->outcome->totals.steps++;
    for (uint32_t round = 0; round < operation->times && !self->note->refused; round++) {
        oracle_beat(self);
        self->credit += CREDIT_PER_OPERATION;
        perform(self, operation, round);
        if (self->crowd) {
            mdn_store_poll(self->store, self->roots);
            self->pauses = atomic_load_explicit(&self->crowd->pauses, memory_order_relaxed);
        }
        if (self->pauses != self->pauses_audited && self->credit > 0) {
            audit_heap(self);
        }
    }
}
