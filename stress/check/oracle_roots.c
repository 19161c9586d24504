/* Operations on frames, handles, parked chains and static objects. Pushed frames go between the
 * two frames that hold the registers. */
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

static twin resume(oracle *self, size_t index) {
    oracle_chain *chain = &self->chains[index];
    if (!chain->parked) {
        return TWIN_NONE;
    }
    mdn_frames_resume(self->store, chain->parked);
    unseal(self, &chain->holder);
    twin value = {chain->holder.real[0], chain->holder.shadow[0]};
    *chain = (oracle_chain){0};
    audit_value(self, value, (audit_place){.root = "parked chain ", .index = index});
    return value;
}

static void swap_chain(oracle *self, unsigned target, size_t index) {
    oracle_chain *chain = &self->chains[index];
    twin value = oracle_get(self, target);
    oracle_set(self, target, resume(self, index));
    chain->holder = (oracle_frame){.link = mdn_frame_of(NULL, chain->holder.real, 1),
                                   .sealed = index % 2,
                                   .real = {value.real}};
    if (chain->holder.sealed) {
        mdn_frame_seal(&chain->holder.link);
    }
    chain->top = mdn_frame_of(&chain->holder.link, NULL, 0);
    chain->parked = mdn_frames_park(self->store, &chain->top);
    if (!chain->parked) {
        oracle_excuse(self, "mdn_frames_park");
        return;
    }
    chain->holder.shadow[0] = value.shadow;
    self->chain_end = index < self->chain_end ? self->chain_end : index + 1;
}

/* As if another coroutine ran for a while. */
static void yield(oracle *self, const check_operation *operation) {
    mdn_parked *parked = mdn_frames_park(self->store, self->roots);
    if (!parked) {
        oracle_excuse(self, "mdn_frames_park");
        return;
    }
    mdn_shape shape = mdn_shape_of(0, 0, operation->bytes);
    for (uint32_t made = 0;
         made < operation->count && mdn_is_ref(oracle_make_unseen(self, NULL, shape, MDN_NONE));) {
        made++;
    }
    mdn_frames_resume(self->store, parked);
}

/* The word may point into an object that lives, that died or moved, or into none. */
static void litter(oracle *self, const check_operation *operation) {
    enum { BEFORE = 64 };
    if (self->on_stack) {
        oracle_words *words = operation->number % 2 ? self->on_stack : &self->in_range;
        words->litter[dice_below(&self->dice, ORACLE_LITTER)] =
            self->stale[operation->number % ORACLE_STALE] + operation->bytes - BEFORE;
    }
}

static void forget(oracle *self) {
    while (self->depth > 0) {
        pop(self, 0, 0);
    }
    while (self->handle_end > 0) {
        release(self, --self->handle_end);
    }
    while (self->chain_end > 0) {
        resume(self, --self->chain_end);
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

void oracle_perform_on_roots(oracle *self, const check_operation *operation, uint32_t round) {
    size_t chain = (operation->number + round) % ORACLE_CHAINS;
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
    case OPERATION_SWAP_CHAIN:
        swap_chain(self, operation->target, chain);
        break;
    case OPERATION_RESUME:
        oracle_set(self, operation->target, resume(self, chain));
        break;
    case OPERATION_YIELD:
        yield(self, operation);
        break;
    case OPERATION_LITTER:
        litter(self, operation);
        break;
    default:
        forget(self);
    }
}
