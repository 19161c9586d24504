/* Operations on finalizers. The shadow knows for each whether it may have been queued, and whether
 * it must have been. With other threads it knows neither, since they collect and run it unseen. */
#include "stress/check/audit.h"
#include "stress/check/crowd.h"

void oracle_prepare_for_revival(oracle *self) {
    if (self->pauses_weighed == self->pauses) {
        return;
    }
    self->pauses_weighed = self->pauses;
    for (size_t index = 0; index < self->finalizer_end; index++) {
        self->finalizers[index].may_run = true;
    }
}

static void require_cause(oracle *self, const oracle_finalizer *finalizer) {
    oracle_prepare_for_revival(self);
    if (!finalizer->may_run && !self->crowd) {
        oracle_fail(self, "object %u was finalized, but no collection could find it unreachable",
                    finalizer->object->number);
    }
}

static void finalize_here(oracle *self, oracle_finalizer *finalizer, mdn_frame *frame) {
    if (!finalizer->object) {
        oracle_fail(self, "a finalizer ran twice, or after it was detached");
    }
    require_cause(self, finalizer);
    bool resurrects = finalizer->attached_by.kind == OPERATION_RESURRECT;
    if (resurrects && finalizer->attached_by.bytes > 0) {
        self->roots = frame;
        oracle_make_garbage(self, 0, finalizer->attached_by.bytes);
        self->roots = &self->newest;
        oracle_prepare_for_revival(self);
    }
    twin object = {frame->slots[0], shadow_reference(finalizer->object)};
    twin companion = {frame->slots[1], finalizer->companion};
    audit_value(self, object, (audit_place){.root = "the finalizer's slot ", .index = 0});
    audit_value(self, companion, (audit_place){.root = "the finalizer's slot ", .index = 1});
    audit_bytes(self, finalizer->object, object.real);
    if (resurrects) {
        oracle_set(self, finalizer->attached_by.target, object);
    }
    finalizer->object = NULL;
    self->finalizers_run++;
}

static void finalize(mdn_store *store, mdn_frame *frame, void *context) {
    oracle_finalizer *finalizer = context;
    oracle *self = finalizer->oracle;
    if (self->crowd && self->crowd->is_closing) {
        return;
    }
    if (pthread_equal(pthread_self(), self->thread)) {
        finalize_here(self, finalizer, frame);
        return;
    }
    for (size_t slot = 0; slot < 2; slot++) {
        finalizer->forwarded[slot] = mdn_handle_create(store, frame->slots[slot]);
    }
    if (!finalizer->forwarded[0] || !finalizer->forwarded[1]) {
        crowd_stop(self->crowd, VERDICT_NO_MEMORY, "out of memory for a handle");
    }
    if (atomic_exchange(&finalizer->is_forwarded, true)) {
        crowd_stop(self->crowd, VERDICT_WRONG, "a finalizer ran twice");
    }
}

bool crowd_take_forwarded(mdn_store *store, oracle_finalizer *finalizer, mdn_value values[2]) {
    if (!atomic_exchange(&finalizer->is_forwarded, false)) {
        return false;
    }
    for (size_t slot = 0; slot < 2; slot++) {
        values[slot] = finalizer->forwarded[slot]->value;
        mdn_handle_destroy(store, finalizer->forwarded[slot]);
    }
    return true;
}

static void attach(oracle *self, const check_operation *operation) {
    twin object = oracle_get(self, operation->first);
    twin companion = oracle_get(self, operation->second);
    size_t index = 0;
    while (index < self->finalizer_end && self->finalizers[index].object) {
        index++;
    }
    if (!shadow_target(object.shadow) || index == ORACLE_FINALIZERS_MAX) {
        return;
    }
    oracle_finalizer *finalizer = &self->finalizers[index];
    *finalizer = (oracle_finalizer){.oracle = self,
                                    .object = shadow_target(object.shadow),
                                    .companion = companion.shadow,
                                    .attached_by = *operation};
    self->finalizer_end += index == self->finalizer_end;
    self->has_finalized = true;
    if (mdn_finalizer_attach(self->store, object.real, companion.real, finalize, finalizer) !=
        MDN_OK) {
        finalizer->object = NULL;
        oracle_excuse(self, "mdn_finalizer_attach");
    }
}

static void detach(oracle *self, twin value) {
    const shadow_object *object = shadow_target(value.shadow);
    oracle_finalizer *finalizer = self->finalizers;
    oracle_finalizer *const end = finalizer + self->finalizer_end;
    while (finalizer < end && finalizer->object != object) {
        finalizer++;
    }
    if (!object) {
        return;
    }
    bool may_succeed = finalizer < end && !finalizer->must_run;
    if (mdn_finalizer_detach(self->store, value.real, finalize, finalizer)) {
        if (!may_succeed) {
            oracle_fail(self, "object %u had no such finalizer to detach", object->number);
        }
        finalizer->object = NULL;
    } else if (finalizer < end) {
        require_cause(self, finalizer);
        finalizer->must_run = !self->crowd;
    }
}

static size_t call_store(oracle *self, const check_operation *operation) {
    if (operation->kind == OPERATION_FINALIZE_SOME) {
        return mdn_store_run_finalizers_up_to(self->store, self->roots, operation->number);
    }
    return operation->kind == OPERATION_FINALIZE_ALL
               ? mdn_store_run_all_finalizers(self->store, self->roots)
               : mdn_store_run_finalizers(self->store, self->roots);
}

static void run_among_threads(oracle *self, const check_operation *operation) {
    call_store(self, operation);
    for (size_t index = 0; index < self->finalizer_end; index++) {
        mdn_value values[2];
        if (crowd_take_forwarded(self->store, &self->finalizers[index], values)) {
            mdn_frame frame = mdn_frame_of(self->roots, values, 2);
            finalize_here(self, &self->finalizers[index], &frame);
        }
    }
}

static void run_alone(oracle *self, const check_operation *operation) {
    /* A cycle that is under way may queue a finalizer later for what it saw earlier. */
    bool works_ahead = self->outcome->traits & (MDN_TRAIT_INCREMENTAL | MDN_TRAIT_GENERATIONAL);
    uint64_t pauses = works_ahead ? self->pauses_at_rest : self->pauses;
    for (size_t index = 0; index < self->finalizer_end; index++) {
        self->finalizers[index].may_run |= operation->kind == OPERATION_FINALIZE_ALL;
        self->finalizers[index].must_run |= operation->kind == OPERATION_FINALIZE_ALL;
    }
    size_t most = operation->kind == OPERATION_FINALIZE_SOME ? operation->number : SIZE_MAX;
    size_t waiting = mdn_store_waiting_finalizers(self->store);
    self->finalizers_run = 0;
    size_t reported = call_store(self, operation);
    if (reported != self->finalizers_run || reported > most ||
        reported < (waiting < most ? waiting : most)) {
        oracle_fail(self, "%zu finalizers ran, but the store counted %zu, of %zu that waited",
                    self->finalizers_run, reported, waiting);
    }
    for (size_t index = 0; index < self->finalizer_end && reported < most; index++) {
        oracle_finalizer *finalizer = &self->finalizers[index];
        if (finalizer->object && finalizer->must_run) {
            oracle_fail(self,
                        "object %u was unreachable in a full collection, but was not finalized",
                        finalizer->object->number);
        }
        /* The queue is empty now, unless there has been a pause since. */
        finalizer->may_run &= self->pauses != pauses;
    }
}

void oracle_perform_on_finalizers(oracle *self, const check_operation *operation, uint32_t round) {
    (void)round;
    if (operation->kind == OPERATION_WATCH || operation->kind == OPERATION_RESURRECT) {
        attach(self, operation);
    } else if (operation->kind == OPERATION_DETACH) {
        detach(self, oracle_get(self, operation->first));
    } else if (self->crowd) {
        run_among_threads(self, operation);
    } else {
        run_alone(self, operation);
    }
}
