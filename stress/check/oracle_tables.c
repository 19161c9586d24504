/* Operations that, repeated, work through whole tables. With them a few lines make a large heap. */
#include "stress/check/audit.h"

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
        self->outcome->heartbeat++;
    }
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
