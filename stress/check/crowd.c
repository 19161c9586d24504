#include "stress/check/crowd.h"

#include "stress/check/audit.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

_Noreturn void crowd_stop(crowd *self, check_verdict verdict, const char *message) {
    check_outcome *outcome = self->members[0]->outcome;
    while (atomic_exchange(&self->has_failed, true)) {
        pause();
    }
    snprintf(outcome->message, sizeof outcome->message, "%s", message);
    outcome->verdict = verdict;
    _exit(0);
}

crowd *crowd_prepare(crowd *self, oracle *first) {
    *self =
        (crowd){.size = first->journal->threads, .members = {first}, .first_store = first->store};
    return self;
}

void crowd_attach(oracle *member) {
    char name[32];
    mdn_error error;
    snprintf(name, sizeof name, "thread %zu", member->thread_number);
    member->store = mdn_thread_attach(member->crowd->first_store, name, &error);
    if (!member->store) {
        oracle_stop(member, VERDICT_NO_MEMORY, error.message);
    }
}

/* Returns false at the end of the script. */
static bool await_operation(oracle *member, size_t index) {
    crowd *self = member->crowd;
    for (;;) {
        bool has_ended = atomic_load_explicit(&self->has_ended, memory_order_acquire);
        bool is_there = atomic_load_explicit(&self->published, memory_order_acquire) > index;
        if (is_there || has_ended) {
            return is_there;
        }
        mdn_thread_leave(member->store, member->roots);
        usleep(50 * (useconds_t)self->size);
        mdn_thread_enter(member->store);
    }
}

static void drop_roots(oracle *member) {
    oracle_perform_on_roots(member, &(check_operation){.kind = OPERATION_FORGET}, 0);
}

static void *follow(void *argument) {
    oracle *member = argument;
    oracle_words on_stack = {0};
    crowd_attach(member);
    oracle_open_roots(member, &on_stack);
    for (size_t index = 0; await_operation(member, index); index++) {
        oracle_perform(member, &member->journal->operations[index]);
    }
    oracle_unseal_frames(member);
    audit_heap(member);
    drop_roots(member);
    oracle_close_roots(member);
    mdn_thread_detach(member->store);
    return NULL;
}

void crowd_start(crowd *self) {
    oracle *first = self->members[0];
    mdn_value table = oracle_make_unseen(first, NULL, mdn_shape_of(0, CROWD_SLOTS, 0), MDN_NONE);
    self->table = mdn_is_ref(table) ? mdn_handle_create(first->store, table) : NULL;
    if (!self->table) {
        crowd_stop(self, VERDICT_NO_MEMORY, mdn_store_error(first->store)->message);
    }
    for (size_t index = 1; index < self->size; index++) {
        oracle *member = self->members[index] = oracle_create(first->journal);
        if (!member) {
            crowd_stop(self, VERDICT_NO_MEMORY, "out of memory for a thread's shadow graph");
        }
        member->crowd = self;
        member->thread_number = index + 1;
        if (pthread_create(&self->threads[index], NULL, follow, member) != 0) {
            crowd_stop(self, VERDICT_NO_MEMORY, "out of memory for a thread");
        }
    }
}

static void audit_table(crowd *self) {
    oracle *first = self->members[0];
    uint64_t counted = 0;
    uint64_t allocated = 0;
    for (size_t index = 0; index < self->size; index++) {
        counted += self->members[index]->counted;
        allocated += self->members[index]->allocated_bytes;
    }
    for (size_t slot = 0; slot < CROWD_COUNTER; slot++) {
        crowd_check_parcel(first, mdn_store_apply(first->store, self->table->value, slot));
    }
    mdn_value counter = mdn_store_apply(first->store, self->table->value, CROWD_COUNTER);
    intptr_t count =
        mdn_is_ref(counter) ? mdn_to_int(mdn_store_apply(first->store, counter, 0)) : 0;
    if ((uint64_t)count != counted) {
        oracle_fail(first, "the threads added %" PRIu64 " to their counter, but it holds %" PRIdPTR,
                    counted, count);
    }
    uint64_t stated = mdn_store_statistics(first->store)->allocated_bytes;
    if (stated != allocated) {
        oracle_fail(first, "%" PRIu64 " bytes were allocated, but the statistics say %" PRIu64,
                    allocated, stated);
    }
}

static void audit_emptiness(crowd *self) {
    oracle *first = self->members[0];
    self->is_closing = true;
    for (size_t index = 0; index < self->size; index++) {
        oracle *member = self->members[index];
        for (size_t entry = 0; entry < member->finalizer_end; entry++) {
            crowd_take_forwarded(first->store, &member->finalizers[entry], (mdn_value[2]){0});
        }
    }
    mdn_store_run_all_finalizers(first->store, NULL);
    mdn_handle_destroy(first->store, self->table);
    mdn_store_collect(first->store, NULL);
    size_t left = mdn_store_statistics(first->store)->live_objects;
    if (left > 0 && !first->on_stack && !(first->outcome->traits & MDN_TRAIT_INCOMPLETE)) {
        oracle_fail(first,
                    "a full collection kept garbage or miscounted: %zu objects without a root",
                    left);
    }
}

void crowd_finish(crowd *self) {
    oracle *first = self->members[0];
    atomic_store_explicit(&self->has_ended, true, memory_order_release);
    drop_roots(first);
    mdn_thread_leave(first->store, NULL);
    for (size_t index = 1; index < self->size; index++) {
        pthread_join(self->threads[index], NULL);
    }
    mdn_thread_enter(first->store);
    first->outcome->stage = STAGE_COLLECT;
    mdn_store_collect(first->store, NULL);
    audit_table(self);
    audit_emptiness(self);
    for (size_t index = 1; index < self->size; index++) {
        journal_add_totals(&first->outcome->totals, self->members[index]->outcome->totals);
        oracle_destroy(self->members[index]);
    }
}
