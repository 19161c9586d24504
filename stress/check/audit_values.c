/* Comparing one value or one object, and saying what is wrong with it. */
#include "stress/check/audit.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>

enum { PHRASE_BYTES = 160 };

_Noreturn void audit_fail_at(oracle *self, audit_place place, shadow_value expected,
                             const char *complaint) {
    char where[PHRASE_BYTES];
    if (!place.holder) {
        snprintf(where, sizeof where, "%s%zu", place.root, place.index);
    } else if (place.holder->kind == SHADOW_EPHEMERON) {
        snprintf(where, sizeof where, "the %s of ephemeron %u",
                 place.index == SHADOW_KEY ? "key" : "value", place.holder->number);
    } else {
        snprintf(where, sizeof where, "slot %zu of object %u", place.index, place.holder->number);
    }
    if (shadow_target(expected)) {
        oracle_fail(self, "%s should hold object %u, but %s", where,
                    shadow_target(expected)->number, complaint);
    }
    oracle_fail(self, "%s should hold the number %" PRIdPTR ", but %s", where,
                mdn_to_int(mdn_from_bits(expected.bits)), complaint);
}

__attribute__((cold)) _Noreturn static void fail_on_word(oracle *self, twin value,
                                                         audit_place place) {
    char complaint[PHRASE_BYTES];
    snprintf(complaint, sizeof complaint, "holds the word %#" PRIxPTR, value.real.bits);
    audit_fail_at(self, place, value.shadow, complaint);
}

__attribute__((cold)) _Noreturn static void fail_on_header(oracle *self, twin value,
                                                           audit_place place) {
    uint64_t header = *mdn_header(value.real);
    char complaint[PHRASE_BYTES];
    if (header & MDN_HEADER_FORWARDED && header >> MDN_HEADER_SLOTS_SHIFT == 0) {
        audit_fail_at(self, place, value.shadow, "points to where it was before it moved");
    }
    snprintf(complaint, sizeof complaint,
             "points to memory that was freed or overwritten (header %#" PRIx64
             " instead of %#" PRIx64 ")",
             header, mdn_shape_header(shadow_shape(shadow_target(value.shadow))));
    audit_fail_at(self, place, value.shadow, complaint);
}

static bool header_matches(const shadow_object *object, mdn_value real) {
    uint64_t not_ours = UINT16_MAX & ~(MDN_HEADER_FORWARDED | MDN_HEADER_OBJECT);
    return (*mdn_header(real) & ~not_ours) == mdn_shape_header(shadow_shape(object)) &&
           mdn_slot_count(real) == object->slot_count &&
           mdn_byte_count(real) == object->byte_count &&
           mdn_is_unmeasured(real) == !shadow_is_measured(object) &&
           mdn_is_static(real) == (object->kind == SHADOW_STATIC);
}

/* Should the read crash, the report can then say whose memory was gone. */
static void announce(oracle *self, uint32_t object) {
    atomic_signal_fence(memory_order_seq_cst);
    self->outcome->inspecting = object;
    atomic_signal_fence(memory_order_seq_cst);
}

void audit_value(oracle *self, twin value, audit_place place) {
    const shadow_object *object = shadow_target(value.shadow);
    if (!object) {
        if (value.real.bits != value.shadow.bits) {
            fail_on_word(self, value, place);
        }
        return;
    }
    if (value.real.bits % sizeof(uint64_t) != 1) {
        fail_on_word(self, value, place);
    }
    if (object->dead) {
        audit_fail_at(self, place, value.shadow,
                      "a weak reference or a full collection has shown that object dead");
    }
    if (shadow_is_fixed(object) && !mdn_same(value.real, object->address)) {
        audit_fail_at(self, place, value.shadow, "that object must not move, and it has");
    }
    announce(self, object->number);
    if (!header_matches(object, value.real)) {
        fail_on_header(self, value, place);
    }
    announce(self, 0);
}

void audit_bytes(oracle *self, const shadow_object *object, mdn_value real) {
    if (object->kind == SHADOW_EPHEMERON || object->byte_count == 0) {
        return;
    }
    size_t offset = shadow_first_difference(object, mdn_bytes(real));
    if (offset != object->byte_count) {
        oracle_fail(self, "raw byte %zu of the %u of object %u has changed", offset,
                    object->byte_count, object->number);
    }
}
