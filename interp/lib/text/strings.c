/* Strings as sequences of characters. */
#include "interp/lib/support/packed.h"

static uint32_t *character_at(mdn_interp *interp, const mdn_value *arguments) {
    size_t length = packed_length(interp, TYPE_STRING, arguments[0]);
    return string_characters(arguments[0]) + need_index(interp, arguments[1], length);
}

static void fill_characters(mdn_value string, range part, uint32_t fill) {
    for (size_t index = 0; index < part.length; index++) {
        string_characters(string)[part.start + index] = fill;
    }
}

static mdn_value set_characters(mdn_interp *interp, mdn_value string, const mdn_value *values) {
    for (size_t index = 0, length = string_length(string); index < length; index++) {
        string_characters(string)[index] = need_character(interp, values[index]);
    }
    return string;
}

PREDICATE(string_test, has_type(value, TYPE_STRING))

PRIMITIVE(string_filled) {
    size_t length = arguments_new_length(interp, arguments[0], sizeof(uint32_t));
    uint32_t fill = count > 1 ? need_character(interp, arguments[1]) : ' ';
    mdn_value string = make_string(interp, length);
    fill_characters(string, (range){0, length}, fill);
    return string;
}

PRIMITIVE(string_of_arguments) {
    return set_characters(interp, make_string(interp, count), arguments);
}

PRIMITIVE(string_count) {
    return from_fixnum((intptr_t)packed_length(interp, TYPE_STRING, arguments[0]));
}

PRIMITIVE(string_ref) {
    return from_character(*character_at(interp, arguments));
}

PRIMITIVE(string_set) {
    uint32_t *place = character_at(interp, arguments);
    *place = need_character(interp, arguments[2]);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(string_copy) {
    return packed_copy(interp, TYPE_STRING, arguments, count);
}

PRIMITIVE(string_copy_into) {
    return packed_copy_into(interp, TYPE_STRING, arguments, count);
}

PRIMITIVE(string_append) {
    return packed_append(interp, TYPE_STRING, arguments, count);
}

PRIMITIVE(string_fill) {
    range part = packed_range(interp, TYPE_STRING, arguments, count, 2);
    fill_characters(arguments[0], part, need_character(interp, arguments[1]));
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(string_to_list) {
    range part = packed_range(interp, TYPE_STRING, arguments, count, 1);
    mdn_value list = VALUE_NULL;
    for (size_t index = part.length; index-- > 0;) {
        poll_interrupt(interp);
        uint32_t code = string_characters(arguments[0])[part.start + index];
        list = make_pair(interp, from_character(code), list);
    }
    return list;
}

PRIMITIVE(list_to_string) {
    size_t length = arguments_list_length(interp, arguments[0]);
    mdn_value string = make_string(interp, length);
    mdn_value rest = arguments[0];
    for (size_t index = 0; index < length; index++, rest = cdr(rest)) {
        poll_interrupt(interp);
        string_characters(string)[index] = need_character(interp, car(rest));
    }
    return string;
}

PRIMITIVE(string_to_vector) {
    range part = packed_range(interp, TYPE_STRING, arguments, count, 1);
    mdn_value vector = make_object(interp, TYPE_VECTOR, part.length, 0, NULL);
    for (size_t index = 0; index < part.length; index++) {
        poll_interrupt(interp);
        uint32_t code = string_characters(arguments[0])[part.start + index];
        set_slot(interp, vector, index, from_character(code));
    }
    return vector;
}

PRIMITIVE(vector_to_string) {
    size_t length = mdn_slot_count(need_vector(interp, arguments[0]));
    range part = arguments_range(interp, arguments, count, 1, length);
    mdn_value string = make_string(interp, part.length);
    return set_characters(interp, string, mdn_slots(arguments[0]) + part.start);
}

const primitive string_primitives[] = {
    {"string?", string_test, 1, 1},
    {"make-string", string_filled, 1, 2},
    {"string", string_of_arguments, 0, PRIMITIVE_ANY},
    {"string-length", string_count, 1, 1},
    {"string-ref", string_ref, 2, 2},
    {"string-set!", string_set, 3, 3},
    {"substring", string_copy, 2, 3},
    {"string-copy", string_copy, 1, 3},
    {"string-copy!", string_copy_into, 3, 5},
    {"string-append", string_append, 0, PRIMITIVE_ANY},
    {"string-fill!", string_fill, 2, 4},
    {"string->list", string_to_list, 1, 3},
    {"list->string", list_to_string, 1, 1},
    {"string->vector", string_to_vector, 1, 3},
    {"vector->string", vector_to_string, 1, 3},
    {0},
};
