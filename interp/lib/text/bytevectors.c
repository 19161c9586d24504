/* Bytevectors. */
#include "interp/lib/support/packed.h"
#include "interp/values/unicode.h"

static uint8_t *byte_at(mdn_interp *interp, const mdn_value *arguments) {
    size_t length = packed_length(interp, TYPE_BYTEVECTOR, arguments[0]);
    return (uint8_t *)mdn_bytes(arguments[0]) + need_index(interp, arguments[1], length);
}

PREDICATE(bytevector_test, has_type(value, TYPE_BYTEVECTOR))

PRIMITIVE(bytevector_filled) {
    size_t length = arguments_new_length(interp, arguments[0], 1);
    uint8_t fill = count > 1 ? need_byte(interp, arguments[1]) : 0;
    mdn_value bytevector = make_bytevector(interp, length);
    memset(mdn_bytes(bytevector), fill, length);
    return bytevector;
}

PRIMITIVE(bytevector_of_arguments) {
    mdn_value bytevector = make_bytevector(interp, count);
    for (size_t index = 0; index < count; index++) {
        ((uint8_t *)mdn_bytes(bytevector))[index] = need_byte(interp, arguments[index]);
    }
    return bytevector;
}

PRIMITIVE(bytevector_length) {
    return from_fixnum((intptr_t)packed_length(interp, TYPE_BYTEVECTOR, arguments[0]));
}

PRIMITIVE(bytevector_ref) {
    return from_fixnum(*byte_at(interp, arguments));
}

PRIMITIVE(bytevector_set) {
    uint8_t *place = byte_at(interp, arguments);
    *place = need_byte(interp, arguments[2]);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(bytevector_copy) {
    return packed_copy(interp, TYPE_BYTEVECTOR, arguments, count);
}

PRIMITIVE(bytevector_copy_into) {
    return packed_copy_into(interp, TYPE_BYTEVECTOR, arguments, count);
}

PRIMITIVE(bytevector_append) {
    return packed_append(interp, TYPE_BYTEVECTOR, arguments, count);
}

mdn_value bytevector_encode(mdn_interp *interp, const mdn_value *string, range part) {
    size_t length = 0;
    char spare[UNICODE_UTF8_MAX];
    for (size_t index = 0; index < part.length; index++) {
        poll_interrupt(interp);
        length += unicode_encode(string_characters(*string)[part.start + index], spare);
    }
    mdn_value bytevector = make_bytevector(interp, length);
    char *end = mdn_bytes(bytevector);
    for (size_t index = 0; index < part.length; index++) {
        poll_interrupt(interp);
        end += unicode_encode(string_characters(*string)[part.start + index], end);
    }
    return bytevector;
}

mdn_value bytevector_decode(mdn_interp *interp, const mdn_value *bytevector, range part) {
    const char *bytes = packed_at(TYPE_BYTEVECTOR, *bytevector, part.start);
    size_t length = 0;
    for (size_t offset = 0; offset < part.length; length++) {
        poll_interrupt(interp);
        size_t used = unicode_decode(bytes + offset, part.length - offset, &(uint32_t){0});
        if (used == 0) {
            fail(interp, "the bytes at index %zu are not UTF-8", part.start + offset);
        }
        offset += used;
    }
    mdn_value string = make_string(interp, length);
    bytes = packed_at(TYPE_BYTEVECTOR, *bytevector, part.start);
    for (size_t index = 0, offset = 0; index < length; index++) {
        poll_interrupt(interp);
        offset +=
            unicode_decode(bytes + offset, part.length - offset, &string_characters(string)[index]);
    }
    return string;
}

PRIMITIVE(string_to_utf8) {
    return bytevector_encode(interp, arguments,
                             packed_range(interp, TYPE_STRING, arguments, count, 1));
}

PRIMITIVE(utf8_to_string) {
    return bytevector_decode(interp, arguments,
                             packed_range(interp, TYPE_BYTEVECTOR, arguments, count, 1));
}

const primitive bytevector_primitives[] = {
    {"bytevector?", bytevector_test, 1, 1},
    {"make-bytevector", bytevector_filled, 1, 2},
    {"bytevector", bytevector_of_arguments, 0, PRIMITIVE_ANY},
    {"bytevector-length", bytevector_length, 1, 1},
    {"bytevector-u8-ref", bytevector_ref, 2, 2},
    {"bytevector-u8-set!", bytevector_set, 3, 3},
    {"bytevector-copy", bytevector_copy, 1, 3},
    {"bytevector-copy!", bytevector_copy_into, 3, 5},
    {"bytevector-append", bytevector_append, 0, PRIMITIVE_ANY},
    {"string->utf8", string_to_utf8, 1, 3},
    {"utf8->string", utf8_to_string, 1, 3},
    {0},
};
