/* Operations that work through many slots. With them a few lines make a large heap. */
#include "stress/check/audit.h"

#include <string.h>

static oracle_slot slot_of(oracle *self, unsigned holder, const check_operation *operation,
                           uint32_t round) {
    return oracle_find_slot(oracle_get(self, holder), operation->number, round);
}

/* Steps by a prime that exceeds every count, so successive rounds visit each slot once. */
static oracle_slot any_slot_of(oracle *self, const check_operation *operation, uint32_t round) {
    oracle_slot place = slot_of(self, operation->first, operation, 0);
    if (place.object) {
        uint64_t steps = (uint64_t)operation->number + round;
        place.slot = (uint32_t)(steps * 2654435761U % place.object->slot_count);
    }
    return place;
}

static void grow_bush(oracle *self, const check_operation *operation) {
    check_operation stem = {.kind = OPERATION_NEW, .number = operation->number};
    twin last = oracle_get(self, operation->first);
    oracle_set(self, operation->target, oracle_allocate(self, &stem, last, last));
    for (uint32_t slot = 0; slot + 1 < operation->number && !self->note->refused; slot++) {
        twin leaf = oracle_box(self, TWIN_NONE, operation->bytes);
        oracle_write_slot(self, oracle_find_slot(oracle_get(self, operation->target), slot, 0),
                          leaf);
        oracle_beat(self);
    }
}

static uint32_t slots_from(oracle_slot place) {
    return place.object->slot_count - place.slot;
}

static mdn_status write_range(oracle *self, oracle_slot to, oracle_slot from, twin value,
                              size_t count) {
    return from.object ? mdn_store_copy(self->store, to.real, to.slot, from.real, from.slot, count)
                       : mdn_store_fill(self->store, to.real, to.slot, count, value.real);
}

/* A range that is too long must be refused, and is then cut to fit. */
static void copy_or_fill(oracle *self, const check_operation *operation, oracle_slot to) {
    twin value = oracle_get(self, operation->first);
    bool copies = operation->kind == OPERATION_COPY_SLOTS;
    oracle_slot from = copies ? oracle_find_slot(value, operation->bytes, 0) : (oracle_slot){0};
    if (!to.object || (copies && !from.object)) {
        return;
    }
    uint32_t room = copies && slots_from(from) < slots_from(to) ? slots_from(from) : slots_from(to);
    uint32_t count = operation->count < room ? operation->count : room;
    if ((count < operation->count &&
         write_range(self, to, from, value, operation->count) != MDN_ERROR_USAGE) ||
        write_range(self, to, from, value, count) != MDN_OK) {
        oracle_fail(self, "a range of slots of object %u was judged wrongly", to.object->number);
    }
    shadow_value *slots = to.object->slots + to.slot;
    if (copies) {
        memmove(slots, from.object->slots + from.slot, count * sizeof *slots);
    }
    for (uint32_t index = 0; index < count && !copies; index++) {
        slots[index] = value.shadow;
    }
}

static void exchange(oracle *self, const check_operation *operation, oracle_slot place) {
    if (!place.object) {
        return;
    }
    shadow_value *held = &place.object->slots[place.slot];
    twin expected = oracle_get(self, operation->second);
    twin value = oracle_get(self, operation->first);
    bool matches = held->bits == expected.shadow.bits;
    audit_place where = {.holder = place.object, .index = place.slot};
    if (mdn_store_compare_and_swap(self->store, place.real, place.slot, expected.real,
                                   value.real) != matches) {
        audit_fail_at(self, where, *held, "compare-and-swap says otherwise");
    }
    *held = matches ? value.shadow : *held;
    audit_value(self, (twin){mdn_store_acquire(self->store, place.real, place.slot), *held}, where);
}

static void swap(oracle *self, oracle_slot left, oracle_slot right) {
    if (left.object && right.object) {
        twin moved = oracle_read_slot(self, left);
        oracle_write_slot(self, left, oracle_read_slot(self, right));
        oracle_write_slot(self, right, moved);
    }
}

/* The value refers to the key, which is what sets an ephemeron apart from a weak pair. */
static void tag(oracle *self, const check_operation *operation, uint32_t round) {
    twin key = oracle_read_slot(self, slot_of(self, operation->first, operation, round));
    twin value = oracle_box(self, key, operation->bytes);
    key = oracle_read_slot(self, slot_of(self, operation->first, operation, round));
    twin entry = oracle_allocate(self, &(check_operation){.kind = OPERATION_EPHEMERON}, key, value);
    oracle_write_slot(self, slot_of(self, operation->target, operation, round), entry);
}

static void revive(oracle *self, const check_operation *operation, uint32_t round) {
    twin entry = oracle_read_slot(self, any_slot_of(self, operation, round));
    twin key, value;
    if (oracle_read_ephemeron(self, entry, &key, &value)) {
        oracle_write_slot(self, slot_of(self, operation->target, operation, round), key);
    }
}

void oracle_perform_on_tables(oracle *self, const check_operation *operation, uint32_t round) {
    oracle_slot place = slot_of(self, operation->target, operation, round);
    switch (operation->kind) {
    case OPERATION_BUSH:
        grow_bush(self, operation);
        return;
    case OPERATION_COPY_SLOTS:
    case OPERATION_FILL_SLOTS:
        copy_or_fill(self, operation, place);
        return;
    case OPERATION_EXCHANGE:
        exchange(self, operation, place);
        return;
    case OPERATION_TAG:
        tag(self, operation, round);
        return;
    case OPERATION_REVIVE:
        revive(self, operation, round);
        break;
    case OPERATION_GRAFT:
        swap(self, oracle_find_slot(oracle_read_slot(self, place), 0, 0),
             any_slot_of(self, operation, round));
        break;
    default:
        swap(self, place, any_slot_of(self, operation, round));
    }
    /* Allocation is what brings on the next slice of a cycle. */
    if (operation->bytes > 0 && !self->note->refused) {
        oracle_make_garbage(self, 0, operation->bytes);
    }
}
