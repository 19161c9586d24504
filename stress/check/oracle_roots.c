/* Operations on frames, handles and static objects. Pushed frames go between the two frames that
 * hold the registers. */
#include "stress/check/audit.h"

static void push(oracle *self, twin first, twin second, bool sealed) {
    if (self->depth == ORACLE_FRAMES_MAX) {
        return;
    }
    oracle_frame *frame = &self->frames[self->depth++];
    *frame = (oracle_frame){.link = mdn_frame_of(self->newest.parent, frame->real, 2),
                            .sealed = sealed,
                            .real = {first.real, second.real},
                            .shadow = {first.shadow, second.shadow}};
    self->newest.parent = &frame->link;
    if (sealed) {
        mdn_frame_seal(&frame->link);
    }
}

static void unseal(oracle *self, oracle_frame *frame) {
    if (frame->sealed) {
        mdn_frame_unseal(self->store, &frame->link);
        frame->sealed = false;
    }
}

void oracle_unseal_frames(oracle *self) {
    for (size_t depth = self->depth; depth-- > 0;) {
        unseal(self, &self->frames[depth]);
    }
}

static twin read_frame(oracle *self, size_t depth, size_t slot) {
    twin value = {self->frames[depth].real[slot], self->frames[depth].shadow[slot]};
    audit_value(self, value, (audit_place){.root = "frame ", .index = depth});
    return value;
}

static void pop(oracle *self, unsigned first, unsigned second) {
    if (self->depth == 0) {
        return;
    }
    oracle_frame *frame = &self->frames[--self->depth];
    unseal(self, frame);
    self->newest.parent = frame->link.parent;
    oracle_set(self, second, read_frame(self, self->depth, 1));
    oracle_set(self, first, read_frame(self, self->depth, 0));
}

static void swap_frame(oracle *self, unsigned target, size_t depth) {
    if (depth >= self->depth || self->frames[depth].sealed) {
        return;
    }
    twin value = oracle_get(self, target);
    oracle_set(self, target, read_frame(self, depth, 0));
    self->frames[depth].real[0] = value.real;
    self->frames[depth].shadow[0] = value.shadow;
}

static twin read_handle(oracle *self, size_t index) {
    if (!self->handles[index]) {
        return TWIN_NONE;
    }
    twin value = {self->handles[index]->value, self->handle_shadows[index]};
    audit_value(self, value, (audit_place){.root = "handle ", .index = index});
    return value;
}

static void swap_handle(oracle *self, unsigned target, size_t index) {
    twin old = read_handle(self, index);
    twin value = oracle_get(self, target);
    if (self->handles[index]) {
        self->handles[index]->value = value.real;
    } else {
        self->handles[index] = mdn_handle_create(self->store, value.real);
    }
    if (!self->handles[index]) {
        oracle_excuse(self, "mdn_handle_create");
        return;
    }
    self->handle_shadows[index] = value.shadow;
    self->handle_end = index < self->handle_end ? self->handle_end : index + 1;
    oracle_set(self, target, old);
}

static twin release(oracle *self, size_t index) {
    twin value = read_handle(self, index);
    if (self->handles[index]) {
        mdn_handle_destroy(self->store, self->handles[index]);
        self->handles[index] = NULL;
    }
    return value;
}

static void forget(oracle *self) {
    while (self->depth > 0) {
        pop(self, 0, 0);
    }
    while (self->handle_end > 0) {
        release(self, --self->handle_end);
    }
    for (size_t index = 0; index < self->static_count; index++) {
        shadow_object *object = self->statics[index];
        for (size_t slot = 0; slot < object->slot_count; slot++) {
            mdn_store_update(self->store, object->address, slot, MDN_NONE);
            object->slots[slot] = SHADOW_NONE;
        }
    }
    for (unsigned index = 0; index < CHECK_REGISTERS; index++) {
        oracle_set(self, index, TWIN_NONE);
    }
    self->note->object = 0;
}

void oracle_perform_on_roots(oracle *self, const check_operation *operation) {
    twin value;
    switch (operation->kind) {
    case OPERATION_PUSH_OPEN:
    case OPERATION_PUSH_SEALED:
        push(self, oracle_get(self, operation->first), oracle_get(self, operation->second),
             operation->kind == OPERATION_PUSH_SEALED);
        oracle_set(self, operation->first, TWIN_NONE);
        break;
    case OPERATION_RECURSE:
        value = oracle_box(self, oracle_get(self, operation->first), operation->bytes);
        push(self, value, oracle_get(self, operation->second), true);
        break;
    case OPERATION_POP:
        pop(self, operation->target, operation->second);
        break;
    case OPERATION_SWAP_FRAME:
        swap_frame(self, operation->target, operation->number);
        break;
    case OPERATION_SWAP_HANDLE:
        swap_handle(self, operation->target, operation->number % ORACLE_HANDLES);
        break;
    case OPERATION_RELEASE:
        oracle_set(self, operation->target, release(self, operation->number % ORACLE_HANDLES));
        break;
    case OPERATION_RECALL:
        if (self->static_count > 0) {
            shadow_object *object = self->statics[operation->number % self->static_count];
            oracle_set(self, operation->target, (twin){object->address, shadow_reference(object)});
        }
        break;
    default:
        forget(self);
    }
}
