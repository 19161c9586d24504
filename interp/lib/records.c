/* What define-record-type expands into. Programs cannot name these primitives, so only the record
 * itself needs checking. */
#include "interp/lib/support/arguments.h"
#include "interp/values/record.h"

#include <stdio.h>

static bool is_record_of(mdn_value value, mdn_value type) {
    return has_type(value, TYPE_RECORD) && mdn_same(slot_of(value, 0), type);
}

static bool is_instance_of(mdn_value value, mdn_value type) {
    mdn_value ancestor = has_type(value, TYPE_RECORD) ? slot_of(value, 0) : VALUE_FALSE;
    while (is_true(ancestor) && !mdn_same(ancestor, type)) {
        ancestor = slot_of(ancestor, RECORD_TYPE_PARENT);
    }
    return is_true(ancestor);
}

/* A program can assign to the name of a type, which the accessors then pass on. */
static mdn_value need_record_type(mdn_interp *interp, mdn_value value) {
    return need_type(interp, value, TYPE_RECORD_TYPE, "a record type");
}

/* The slot for the arguments (record type index ... who). */
static size_t field_slot(mdn_interp *interp, const mdn_value *arguments, mdn_value who) {
    if (MDN_UNLIKELY(!is_instance_of(arguments[0], arguments[1]))) {
        size_t length = 0;
        const char *name = record_type_name(need_record_type(interp, arguments[1]), &length);
        char expected[128];
        snprintf(expected, sizeof expected, "%s %.*s",
                 record_type_is_opaque(arguments[1]) ? "a" : "a record of type", (int)length, name);
        arguments_fail_for(interp, who, arguments[0], expected);
    }
    return 1 + need_index(interp, arguments[2], mdn_slot_count(arguments[0]) - 1);
}

PRIMITIVE(record_type_new) {
    mdn_value slots[] = {arguments[0], arguments[1],
                         count > 2 && is_true(arguments[2]) ? need_record_type(interp, arguments[2])
                                                            : VALUE_FALSE,
                         count > 3 ? arguments[3] : VALUE_FALSE};
    return make_object(interp, TYPE_RECORD_TYPE, RECORD_TYPE_SLOTS, 0, slots);
}

/* The type of a record, or #f for anything else. */
PRIMITIVE(record_type_of) {
    return has_type(arguments[0], TYPE_RECORD) ? slot_of(arguments[0], 0) : VALUE_FALSE;
}

PRIMITIVE(record_type_slot) {
    return slot_of(need_record_type(interp, arguments[0]),
                   need_index(interp, arguments[1], RECORD_TYPE_SLOTS));
}

PRIMITIVE(record_new) {
    need_record_type(interp, arguments[0]);
    return make_object(interp, TYPE_RECORD, count, 0, arguments);
}

PREDICATE(record_test, is_record_of(value, arguments[1]))
PREDICATE(instance_test, is_instance_of(value, arguments[1]))

PRIMITIVE(record_ref) {
    return slot_of(arguments[0], field_slot(interp, arguments, arguments[3]));
}

/* Unlike %record-ref, which the engines trust, this takes any index. */
PRIMITIVE(record_field) {
    mdn_value record = need_type(interp, arguments[0], TYPE_RECORD, "a structure");
    size_t slot = 1 + arguments_count(interp, arguments[1]);
    if (slot >= mdn_slot_count(record)) {
        fail_with(interp, ERROR_GENERAL, record, "match: the pattern has more fields than");
    }
    return slot_of(record, slot);
}

PRIMITIVE(record_set) {
    set_slot(interp, arguments[0], field_slot(interp, arguments, arguments[4]), arguments[3]);
    return VALUE_UNSPECIFIED;
}

const primitive record_primitives[] = {
    {"%make-record-type", record_type_new, 2, 4},
    {"%record-type-of", record_type_of, 1, 1},
    {"%record-type-slot", record_type_slot, 2, 2},
    {"%instance?", instance_test, 2, 2},
    {"%record", record_new, 1, PRIMITIVE_ANY},
    {"%record?", record_test, 2, 2},
    {"%record-ref", record_ref, 4, 4},
    {"%record-field", record_field, 2, 2},
    {"%record-set!", record_set, 5, 5},
    {0},
};
