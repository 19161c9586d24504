/* Operations on ephemerons, identities and finalizers.
 *
 * When an unreachable object dies is the collector's choice, so the shadow accepts either answer
 * and holds the store to it: an object once reported dead must never be seen again. */
#include "stress/check/audit.h"

#include <inttypes.h>

/* An unreachable object is about to become reachable, which would hide from the next audit that a
 * collection had the right to queue its finalizer. */
static void prepare_for_revival(oracle *self) {
    if (self->pauses_weighed == self->pauses) {
        return;
    }
    self->pauses_weighed = self->pauses;
    for (size_t index = 0; index < self->finalizer_end; index++) {
        self->finalizers[index].may_run = true;
    }
}

bool oracle_read_ephemeron(oracle *self, twin source, twin *key, twin *value) {
    shadow_object *ephemeron = shadow_target(source.shadow);
    if (!ephemeron || ephemeron->kind != SHADOW_EPHEMERON) {
        return false;
    }
    key->shadow = ephemeron->slots[SHADOW_KEY];
    value->shadow = ephemeron->slots[SHADOW_VALUE];
    if (mdn_ephemeron_read(self->store, source.real, &key->real, &value->real)) {
        prepare_for_revival(self);
        audit_value(self, *key, (audit_place){.holder = ephemeron, .index = SHADOW_KEY});
        audit_value(self, *value, (audit_place){.holder = ephemeron, .index = SHADOW_VALUE});
        return true;
    }
    if (!shadow_target(key->shadow)) {
        oracle_fail(self, "ephemeron %u is broken, but its key is a number", ephemeron->number);
    }
    shadow_target(key->shadow)->dead = true;
    return false;
}

static void read_ephemeron(oracle *self, const check_operation *operation) {
    twin key, value;
    if (oracle_read_ephemeron(self, oracle_get(self, operation->first), &key, &value)) {
        oracle_set(self, operation->target, key);
        oracle_set(self, operation->second, value);
    }
}

static void identify(oracle *self, const check_operation *operation) {
    twin value = oracle_get(self, operation->first);
    shadow_object *object = shadow_target(value.shadow);
    if (!object) {
        return;
    }
    uint64_t identity = mdn_store_identity(self->store, value.real);
    if (!identity) {
        oracle_excuse(self, "mdn_store_identity");
        return;
    }
    if (!object->identity) {
        object->identity = ++self->identities;
    }
    if (identity != object->identity) {
        oracle_fail(self, "object %u has identity %" PRIu64 " instead of %u", object->number,
                    identity, object->identity);
    }
    self->names[operation->number % ORACLE_NAMES] = object;
}

static void find(oracle *self, const check_operation *operation) {
    size_t name = operation->number % ORACLE_NAMES;
    shadow_object *object = self->names[name];
    if (!object) {
        return;
    }
    twin value = {mdn_store_find(self->store, object->identity), shadow_reference(object)};
    if (mdn_is_ref(value.real)) {
        prepare_for_revival(self);
        audit_value(self, value, (audit_place){.root = "name ", .index = name});
        oracle_set(self, operation->target, value);
    } else {
        object->dead = true;
    }
}

static void finalize(mdn_store *store, mdn_frame *frame, void *context) {
    (void)store;
    oracle_finalizer *finalizer = context;
    oracle *self = finalizer->oracle;
    if (!finalizer->object) {
        oracle_fail(self, "a finalizer ran twice");
    }
    prepare_for_revival(self);
    if (!finalizer->may_run) {
        oracle_fail(self, "object %u was finalized, but no collection could find it unreachable",
                    finalizer->object->number);
    }
    bool resurrects = finalizer->attached_by.kind == OPERATION_RESURRECT;
    if (resurrects && finalizer->attached_by.bytes > 0) {
        self->roots = frame;
        oracle_make_garbage(self, 0, finalizer->attached_by.bytes);
        self->roots = &self->newest;
        prepare_for_revival(self);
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
    if (mdn_finalizer_attach(self->store, object.real, companion.real, finalize, finalizer) !=
        MDN_OK) {
        oracle_excuse(self, "mdn_finalizer_attach");
        return;
    }
    *finalizer = (oracle_finalizer){.oracle = self,
                                    .object = shadow_target(object.shadow),
                                    .companion = companion.shadow,
                                    .attached_by = *operation};
    self->finalizer_end += index == self->finalizer_end;
}

static void run_finalizers(oracle *self) {
    /* A cycle that is under way may queue a finalizer later for what it saw earlier. */
    bool works_ahead = self->outcome->traits & (MDN_TRAIT_INCREMENTAL | MDN_TRAIT_GENERATIONAL);
    uint64_t pauses = works_ahead ? self->pauses_at_rest : self->pauses;
    self->finalizers_run = 0;
    size_t reported = mdn_store_run_finalizers(self->store, self->roots);
    if (reported != self->finalizers_run) {
        oracle_fail(self, "%zu finalizers ran, but the store counted %zu", self->finalizers_run,
                    reported);
    }
    for (size_t index = 0; index < self->finalizer_end; index++) {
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

void oracle_perform_on_weak(oracle *self, const check_operation *operation) {
    switch (operation->kind) {
    case OPERATION_READ:
        read_ephemeron(self, operation);
        break;
    case OPERATION_IDENTIFY:
        identify(self, operation);
        break;
    case OPERATION_FIND:
        find(self, operation);
        break;
    case OPERATION_FINALIZE:
        run_finalizers(self);
        break;
    default:
        attach(self, operation);
    }
}
