/* Walks the shadow graph and the heap side by side, breadth first. What the host may not read,
 * behind a sealed or parked frame or a finalizer, is walked last and in the shadow alone. */
#include "stress/check/audit.h"

typedef struct walk {
    oracle *oracle;
    size_t scanned;
    size_t reached;
    oracle_census census;
} walk;

static bool is_reached(const walk *self, const shadow_object *object) {
    return object->audit == self->oracle->audits;
}

/* `real` is MDN_NONE where the host cannot see it. */
static void reach(walk *self, shadow_object *object, mdn_value real) {
    if (!object) {
        return;
    }
    object->shared = is_reached(self, object);
    if (object->shared) {
        return;
    }
    if (object->dead) {
        oracle_fail(self->oracle, "object %u is reachable, but a weak reference to it was cleared",
                    object->number);
    }
    object->audit = self->oracle->audits;
    if (!shadow_is_fixed(object)) {
        object->address = real;
    }
    self->oracle->queue[self->reached++] = object;
}

static void reach_unseen(walk *self, shadow_value value) {
    reach(self, shadow_target(value), MDN_NONE);
}

static void reach_seen(walk *self, twin value, audit_place place) {
    shadow_object *object = shadow_target(value.shadow);
    bool known = object && is_reached(self, object) && mdn_is_ref(object->address);
    if (!known || !mdn_same(object->address, value.real)) {
        audit_value(self->oracle, value, place);
        if (known) {
            audit_fail_at(self->oracle, place, value.shadow,
                          "points to a second copy of it: the object has split in two");
        }
    }
    reach(self, object, value.real);
}

/* Both the ephemeron and its key are reachable. */
static void follow_ephemeron(walk *self, const shadow_object *ephemeron) {
    twin key = {.shadow = ephemeron->slots[SHADOW_KEY]};
    twin value = {.shadow = ephemeron->slots[SHADOW_VALUE]};
    if (!mdn_is_ref(ephemeron->address)) {
        reach_unseen(self, value.shadow);
        return;
    }
    if (!mdn_ephemeron_read(self->oracle->store, ephemeron->address, &key.real, &value.real)) {
        oracle_fail(self->oracle, "ephemeron %u is broken, but its key is alive",
                    ephemeron->number);
    }
    reach_seen(self, key, (audit_place){.holder = ephemeron, .index = SHADOW_KEY});
    reach_seen(self, value, (audit_place){.holder = ephemeron, .index = SHADOW_VALUE});
}

static void scan_ephemeron(walk *self, shadow_object *ephemeron) {
    shadow_object *key = shadow_target(ephemeron->slots[SHADOW_KEY]);
    if (!key || is_reached(self, key)) {
        follow_ephemeron(self, ephemeron);
        return;
    }
    ephemeron->slots[SHADOW_NEXT_WAITING] =
        key->waiting ? shadow_reference(key->waiting) : SHADOW_NONE;
    key->waiting = ephemeron;
}

static void compare_contents(walk *self, const shadow_object *object) {
    const mdn_value *slots = mdn_slots(object->address);
    for (size_t slot = 0; slot < object->slot_count; slot++) {
        twin value = {slots[slot], object->slots[slot]};
        if (shadow_target(value.shadow) || value.real.bits != value.shadow.bits) {
            reach_seen(self, value, (audit_place){.holder = object, .index = slot});
        }
    }
    audit_bytes(self->oracle, object, object->address);
    if (object->identity &&
        mdn_store_identity(self->oracle->store, object->address) != object->identity) {
        oracle_fail(self->oracle, "object %u has lost its identity", object->number);
    }
}

static void scan(walk *self, shadow_object *object) {
    self->census.external_bytes += (size_t)object->external_kib << 10;
    if (shadow_is_measured(object)) {
        self->census.objects++;
        self->census.bytes += mdn_shape_size(shadow_shape(object));
    }
    self->census.cost += 4 + object->slot_count / 2 + object->byte_count / 32;
    if (mdn_is_ref(object->address)) {
        compare_contents(self, object);
    } else {
        for (size_t slot = 0; slot < object->slot_count; slot++) {
            reach_unseen(self, object->slots[slot]);
        }
    }
    if (object->kind == SHADOW_EPHEMERON) {
        scan_ephemeron(self, object);
    }
    while (object->waiting) {
        shadow_object *ephemeron = object->waiting;
        object->waiting = shadow_target(ephemeron->slots[SHADOW_NEXT_WAITING]);
        follow_ephemeron(self, ephemeron);
    }
}

static void drain(walk *self) {
    while (self->scanned < self->reached) {
        scan(self, self->oracle->queue[self->scanned++]);
        oracle_beat(self->oracle);
    }
}

static void reach_frames(walk *self, bool sealed) {
    for (size_t depth = 0; depth < self->oracle->depth; depth++) {
        const oracle_frame *frame = &self->oracle->frames[depth];
        for (size_t slot = 0; slot < 2 && frame->sealed == sealed; slot++) {
            if (sealed) {
                reach_unseen(self, frame->shadow[slot]);
            } else {
                reach_seen(self, (twin){frame->real[slot], frame->shadow[slot]},
                           (audit_place){.root = "frame ", .index = depth});
            }
        }
    }
}

static void reach_readable_roots(walk *self) {
    const oracle *host = self->oracle;
    for (size_t index = 0; index < CHECK_REGISTERS; index++) {
        reach_seen(self, (twin){host->real[index], host->shadow[index]},
                   (audit_place){.root = "r", .index = index});
    }
    for (size_t index = 0; index < host->handle_end; index++) {
        if (host->handles[index]) {
            reach_seen(self, (twin){host->handles[index]->value, host->handle_shadows[index]},
                       (audit_place){.root = "handle ", .index = index});
        }
    }
    for (size_t index = 0; index < host->static_count; index++) {
        shadow_object *object = host->statics[index];
        reach_seen(self, (twin){object->address, shadow_reference(object)},
                   (audit_place){.root = "static object ", .index = index});
    }
    reach_frames(self, false);
}

/* An object with a finalizer stays alive either way. Its finalizer must be queued only if no other
 * such object leads to it, since the other may have been queued first, and then is a root. */
static void reach_finalizable(walk *self, bool settled) {
    oracle *host = self->oracle;
    oracle_finalizer *const end = host->finalizers + host->finalizer_end;
    for (oracle_finalizer *finalizer = host->finalizers; finalizer < end; finalizer++) {
        if (finalizer->object) {
            reach_unseen(self, finalizer->companion);
        }
    }
    drain(self);
    bool unreachable[ORACLE_FINALIZERS_MAX];
    size_t count = host->finalizer_end;
    for (size_t index = 0; index < count; index++) {
        const shadow_object *object = host->finalizers[index].object;
        unreachable[index] = object && !is_reached(self, object);
    }
    for (size_t index = 0; index < count; index++) {
        if (unreachable[index]) {
            reach(self, host->finalizers[index].object, MDN_NONE);
        }
    }
    drain(self);
    for (size_t index = 0; index < count; index++) {
        if (unreachable[index]) {
            host->finalizers[index].may_run = true;
            host->finalizers[index].must_run |= settled && !host->finalizers[index].object->shared;
        }
    }
    host->pauses_weighed = host->pauses;
}

static void settle_ephemerons(walk *self, bool settled) {
    for (size_t index = 0; index < self->reached; index++) {
        const shadow_object *ephemeron = self->oracle->queue[index];
        shadow_object *key = ephemeron->kind == SHADOW_EPHEMERON
                                 ? shadow_target(ephemeron->slots[SHADOW_KEY])
                                 : NULL;
        if (!key || is_reached(self, key)) {
            continue;
        }
        key->waiting = NULL;
        key->dead |= settled;
        if (settled && mdn_is_ref(ephemeron->address) &&
            mdn_ephemeron_read(self->oracle->store, ephemeron->address, NULL, NULL)) {
            oracle_fail(self->oracle,
                        "a full collection left ephemeron %u whole, though its key, object %u, is "
                        "unreachable",
                        ephemeron->number, key->number);
        }
    }
}

static void settle_names(walk *self) {
    for (size_t name = 0; name < ORACLE_NAMES; name++) {
        shadow_object *object = self->oracle->names[name];
        if (!object) {
            continue;
        }
        object->dead = !is_reached(self, object);
        mdn_value found = mdn_store_find(self->oracle->store, object->identity);
        if (!object->dead) {
            reach_seen(self, (twin){found, shadow_reference(object)},
                       (audit_place){.root = "name ", .index = name});
        } else if (mdn_is_ref(found)) {
            oracle_fail(self->oracle,
                        "object %u is unreachable, but can still be found after a full collection",
                        object->number);
        }
    }
}

void audit_walk(oracle *self, shadow_value first, shadow_value last, bool settled) {
    walk state = {.oracle = self};
    state.census.cost = CHECK_REGISTERS + 2 * self->depth + self->handle_end + self->finalizer_end;
    self->audits++;
    reach_readable_roots(&state);
    drain(&state);
    reach_frames(&state, true);
    for (size_t index = 0; index < self->chain_end; index++) {
        reach_unseen(&state, self->chains[index].holder.shadow[0]);
    }
    reach_unseen(&state, first);
    reach_unseen(&state, last);
    reach_finalizable(&state, settled);
    settle_ephemerons(&state, settled);
    if (settled) {
        settle_names(&state);
    }
    self->census = state.census;
    self->credit -= (int64_t)state.census.cost;
    self->pauses_audited = self->pauses;
    oracle_beat(self);
}
