/* Operations on ephemerons, identities and external bytes.
 *
 * When an unreachable object dies is the collector's choice, so the shadow accepts either answer
 * and holds the store to it: an object once reported dead must never be seen again. */
#include "stress/check/audit.h"

#include <inttypes.h>

bool oracle_read_ephemeron(oracle *self, twin source, twin *key, twin *value) {
    shadow_object *ephemeron = shadow_target(source.shadow);
    if (!ephemeron || ephemeron->kind != SHADOW_EPHEMERON) {
        return false;
    }
    key->shadow = ephemeron->slots[SHADOW_KEY];
    value->shadow = ephemeron->slots[SHADOW_VALUE];
    if (mdn_ephemeron_read(self->store, source.real, &key->real, &value->real)) {
        oracle_prepare_for_revival(self);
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
        object->identity = self->crowd ? (uint32_t)identity : ++self->identities;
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
        oracle_prepare_for_revival(self);
        audit_value(self, value, (audit_place){.root = "name ", .index = name});
        oracle_set(self, operation->target, value);
    } else {
        object->dead = true;
    }
}

static void set_external(oracle *self, const check_operation *operation) {
    twin value = oracle_get(self, operation->first);
    shadow_object *object = shadow_target(value.shadow);
    uint16_t kib = operation->number < UINT16_MAX ? (uint16_t)operation->number : UINT16_MAX;
    if (!object) {
        return;
    }
    if (mdn_store_set_external(self->store, value.real, (size_t)kib << 10) == MDN_OK) {
        object->external_kib = kib;
    } else {
        oracle_excuse(self, "mdn_store_set_external");
    }
}

void oracle_perform_on_weak(oracle *self, const check_operation *operation, uint32_t round) {
    (void)round;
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
    default:
        set_external(self, operation);
    }
}
