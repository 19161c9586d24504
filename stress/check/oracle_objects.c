/* Operations that make, read and write objects. */
#include "stress/check/audit.h"

#include <string.h>

/* Between the first and the last slot stand numbers that differ from object to object. */
static void prepare_fields(oracle *self, operation_kind kind, shadow_object *object, twin first,
                           twin last) {
    size_t count = object->slot_count;
    if (kind == OPERATION_EPHEMERON) {
        object->slots[SHADOW_KEY] = first.shadow;
        object->slots[SHADOW_VALUE] = last.shadow;
    } else if (kind == OPERATION_FILLED) {
        for (size_t slot = 0; slot < count; slot++) {
            object->slots[slot] = first.shadow;
        }
    } else if (kind != OPERATION_BLANK && count > 0) {
        for (size_t slot = 1; slot < count - 1; slot++) {
            self->fields[slot] = mdn_from_int((intptr_t)(object->number + slot));
            object->slots[slot].bits = self->fields[slot].bits;
        }
        self->fields[count - 1] = last.real;
        object->slots[count - 1] = last.shadow;
        self->fields[0] = first.real;
        object->slots[0] = first.shadow;
    }
}

/* The greatest power of two within the request, up to 64. */
static size_t alignment_of(const check_operation *operation) {
    return operation->count >= 64 ? 64 : (size_t)1 << (31 - __builtin_clz(operation->count | 1));
}

static mdn_value call_store(oracle *self, const check_operation *operation, mdn_shape shape,
                            mdn_value first, mdn_value last) {
    operation_kind kind = operation->kind;
    switch (kind) {
    case OPERATION_PINNED:
        return mdn_store_malloc_pinned(self->store, self->roots, shape, self->fields);
    case OPERATION_STATIC:
        return mdn_store_malloc_static(self->store, shape, self->fields);
    case OPERATION_UNMEASURED:
        return mdn_store_malloc_unmeasured(self->store, shape, self->fields);
    case OPERATION_ALIGNED:
        return mdn_store_malloc_aligned(self->store, self->roots, shape, self->fields,
                                        alignment_of(operation));
    case OPERATION_FILLED:
        return mdn_store_malloc_filled(self->store, self->roots, shape, first);
    case OPERATION_EPHEMERON:
        return mdn_ephemeron_create(self->store, self->roots, shape.type, first, last);
    default:
        return mdn_store_malloc(self->store, self->roots, shape,
                                kind == OPERATION_BLANK ? NULL : self->fields);
    }
}

static shadow_object *create_shadow(oracle *self, const check_operation *operation) {
    shadow_kind kind = SHADOW_PLAIN;
    switch (operation->kind) {
    case OPERATION_EPHEMERON:
        return shadow_create(&self->graph, SHADOW_EPHEMERON, 0, 0);
    case OPERATION_STATIC:
        if (self->static_count == ORACLE_STATICS_MAX) {
            return NULL;
        }
        kind = SHADOW_STATIC;
        break;
    case OPERATION_UNMEASURED:
        kind = SHADOW_UNMEASURED;
        break;
    case OPERATION_ALIGNED:
    case OPERATION_PINNED:
        kind = SHADOW_PINNED;
        break;
    default:
        break;
    }
    return shadow_create(&self->graph, kind, operation->number, operation->bytes);
}

static void count_allocation(oracle *self, mdn_shape shape) {
    self->allocated_bytes += mdn_shape_size(shape);
    self->credit += (int64_t)(mdn_shape_size(shape) / 32);
    self->outcome->totals.objects++;
}

twin oracle_adopt(oracle *self, shadow_object *object, mdn_value real) {
    if (object->kind != SHADOW_EPHEMERON) {
        shadow_scribble(object, mdn_bytes(real));
    }
    object->address = real;
    self->outcome->shadows = self->graph.objects;
    self->note->object = object->number;
    self->note->made = true;
    return (twin){real, shadow_reference(object)};
}

twin oracle_allocate(oracle *self, const check_operation *operation, twin first, twin last) {
    shadow_object *object = create_shadow(self, operation);
    if (!object) {
        return TWIN_NONE;
    }
    prepare_fields(self, operation->kind, object, first, last);
    mdn_value real = call_store(self, operation, shadow_shape(object), first.real, last.real);
    if (!mdn_is_ref(real)) {
        if (!shadow_is_measured(object)) {
            oracle_excuse(self, "an allocation outside the measured heap");
        } else {
            size_t fields = object->kind == SHADOW_EPHEMERON ? 2 : object->slot_count;
            bool uses_first = fields > 0 || operation->kind == OPERATION_FILLED;
            audit_refusal(self, shadow_shape(object), uses_first ? first.shadow : SHADOW_NONE,
                          fields > 1 ? last.shadow : SHADOW_NONE);
        }
        return TWIN_NONE;
    }
    if (operation->kind == OPERATION_ALIGNED &&
        (uintptr_t)mdn_bytes(real) % alignment_of(operation)) {
        oracle_fail(self, "the bytes of object %u are not aligned to %zu", object->number,
                    alignment_of(operation));
    }
    if (object->kind == SHADOW_EPHEMERON) {
        object->byte_count = (uint32_t)mdn_byte_count(real);
    } else if (object->kind == SHADOW_STATIC) {
        self->statics[self->static_count++] = object;
    }
    if (shadow_is_measured(object)) {
        count_allocation(self, shadow_shape(object));
    } else {
        self->unmeasured_bytes += mdn_shape_size(shadow_shape(object));
    }
    return oracle_adopt(self, object, real);
}

mdn_value oracle_make_unseen(oracle *self, mdn_frame *roots, mdn_shape shape, mdn_value fill) {
    mdn_value object = mdn_same(fill, MDN_NONE)
                           ? mdn_store_malloc(self->store, roots, shape, NULL)
                           : mdn_store_malloc_filled(self->store, roots, shape, fill);
    if (mdn_is_ref(object)) {
        memset(mdn_bytes(object), 0xff, shape.bytes);
        count_allocation(self, shape);
    }
    oracle_beat(self);
    return object;
}

void oracle_make_garbage(oracle *self, uint32_t slots, uint32_t bytes) {
    mdn_shape shape = mdn_shape_of(0, slots, bytes);
    if (!mdn_is_ref(oracle_make_unseen(self, self->roots, shape, MDN_NONE))) {
        audit_refusal(self, shape, SHADOW_NONE, SHADOW_NONE);
    }
}

static void audit_cloned_bytes(oracle *self, const shadow_object *original, mdn_value clone) {
    const char *bytes = mdn_bytes(clone);
    size_t count = mdn_byte_count(clone);
    shadow_object shared = *original;
    shared.byte_count = count < original->byte_count ? (uint32_t)count : original->byte_count;
    size_t offset = shadow_first_difference(&shared, bytes);
    while (offset >= shared.byte_count && offset < count && bytes[offset] == 0) {
        offset++;
    }
    if (offset < count) {
        oracle_fail(self, "raw byte %zu of a clone of object %u is wrong", offset,
                    original->number);
    }
}

/* As with the other allocations, the call alone may be what keeps the original alive. */
static void clone_into_register(oracle *self, const check_operation *operation) {
    twin source = oracle_get(self, operation->first);
    const shadow_object *original = shadow_target(source.shadow);
    shadow_object *object =
        original && original->kind != SHADOW_EPHEMERON ? create_shadow(self, operation) : NULL;
    if (!object) {
        return;
    }
    object->type = original->type;
    for (size_t slot = 0; slot < object->slot_count && slot < original->slot_count; slot++) {
        object->slots[slot] = original->slots[slot];
    }
    oracle_set(self, operation->target, TWIN_NONE);
    mdn_value real = mdn_store_clone(self->store, self->roots, source.real, object->slot_count,
                                     object->byte_count);
    if (!mdn_is_ref(real)) {
        audit_refusal(self, shadow_shape(object), source.shadow, SHADOW_NONE);
        return;
    }
    audit_cloned_bytes(self, original, real);
    count_allocation(self, shadow_shape(object));
    oracle_set(self, operation->target, oracle_adopt(self, object, real));
}

/* The target is cleared first, so a field that came from it is kept alive by malloc alone. */
static void allocate_into_register(oracle *self, const check_operation *operation) {
    twin first =
        operation->kind == OPERATION_BLANK ? TWIN_NONE : oracle_get(self, operation->first);
    bool has_last = operation->kind != OPERATION_BLANK && operation->kind != OPERATION_FILLED;
    twin last = has_last ? oracle_get(self, operation->second) : TWIN_NONE;
    oracle_set(self, operation->target, TWIN_NONE);
    oracle_set(self, operation->target, oracle_allocate(self, operation, first, last));
}

twin oracle_box(oracle *self, twin field, uint32_t bytes) {
    check_operation box = {.kind = OPERATION_NEW, .number = 1, .bytes = bytes};
    return oracle_allocate(self, &box, field, TWIN_NONE);
}

oracle_slot oracle_find_slot(twin holder, uint32_t index, uint32_t round) {
    shadow_object *object = shadow_target(holder.shadow);
    if (!object || object->slot_count == 0) {
        return (oracle_slot){0};
    }
    uint32_t slot = index < object->slot_count ? index : object->slot_count - 1;
    return (oracle_slot){holder.real, object, round ? (slot + round) % object->slot_count : slot};
}

twin oracle_read_slot(oracle *self, oracle_slot place) {
    if (!place.object) {
        return TWIN_NONE;
    }
    twin value = {mdn_store_apply(self->store, place.real, place.slot),
                  place.object->slots[place.slot]};
    audit_value(self, value, (audit_place){.holder = place.object, .index = place.slot});
    return value;
}

void oracle_write_slot(oracle *self, oracle_slot place, twin value) {
    if (place.object) {
        mdn_store_update(self->store, place.real, place.slot, value.real);
        place.object->slots[place.slot] = value.shadow;
    }
}

static void load(oracle *self, const check_operation *operation) {
    oracle_slot place = oracle_find_slot(oracle_get(self, operation->first), operation->number, 0);
    if (!place.object) {
        return;
    }
    twin value = oracle_read_slot(self, place);
    if (operation->kind == OPERATION_TAKE) {
        oracle_write_slot(self, place, TWIN_NONE);
    }
    oracle_set(self, operation->target, value);
}

static void store(oracle *self, const check_operation *operation, uint32_t round) {
    oracle_slot place =
        oracle_find_slot(oracle_get(self, operation->target), operation->number, round);
    if (!place.object) {
        return;
    }
    twin value = oracle_get(self, operation->first);
    if (operation->kind == OPERATION_SPROUT) {
        value = oracle_box(self, value, operation->bytes);
        place.real = oracle_get(self, operation->target).real;
    }
    oracle_write_slot(self, place, value);
    if (operation->kind == OPERATION_GIVE) {
        oracle_set(self, operation->first, TWIN_NONE);
    }
}

static void scribble(oracle *self, twin value) {
    shadow_object *object = shadow_target(value.shadow);
    if (object && object->kind != SHADOW_EPHEMERON) {
        audit_bytes(self, object, value.real);
        shadow_scribble(object, mdn_bytes(value.real));
    }
}

void oracle_perform_on_objects(oracle *self, const check_operation *operation, uint32_t round) {
    mdn_value number = mdn_from_int(operation->number);
    switch (operation->kind) {
    case OPERATION_CLONE:
        clone_into_register(self, operation);
        break;
    case OPERATION_GARBAGE:
        oracle_make_garbage(self, operation->number, operation->bytes);
        break;
    case OPERATION_NUMBER:
        oracle_set(self, operation->target, (twin){number, {number.bits}});
        break;
    case OPERATION_COPY:
        oracle_set(self, operation->target, oracle_get(self, operation->first));
        break;
    case OPERATION_LOAD:
    case OPERATION_TAKE:
        load(self, operation);
        break;
    case OPERATION_STORE:
    case OPERATION_GIVE:
    case OPERATION_SPROUT:
        store(self, operation, round);
        break;
    case OPERATION_SCRIBBLE:
        scribble(self, oracle_get(self, operation->target));
        break;
    default:
        allocate_into_register(self, operation);
    }
}
