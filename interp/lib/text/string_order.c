/* The order and the case of strings. Order is by code point, whatever the locale. */
#include "interp/lib/support/arguments.h"
#include "interp/values/unicode.h"

/* Yields the characters of a string under a case mapping, one at a time. It must not allocate in
 * between. */
typedef struct mapped_reader {
    mdn_value string;
    unicode_mapping *mapping;
    size_t index;
    size_t taken;
    size_t count;
    uint32_t mapped[UNICODE_EXPANSION_MAX];
} mapped_reader;

/* -1 at the end. */
static intptr_t next_mapped(mapped_reader *reader) {
    if (reader->taken == reader->count) {
        size_t length = string_length(reader->string);
        if (reader->index == length) {
            return -1;
        }
        reader->taken = 0;
        reader->count = reader->mapping(string_characters(reader->string), length, reader->index++,
                                        reader->mapped);
    }
    return reader->mapped[reader->taken++];
}

static mdn_value map_case(mdn_interp *interp, const mdn_value *string, unicode_mapping *mapping) {
    mapped_reader reader = {need_string(interp, *string), .mapping = mapping};
    size_t length = 0;
    while (next_mapped(&reader) >= 0) {
        poll_interrupt(interp);
        length++;
    }
    mdn_value result = make_string(interp, length);
    reader = (mapped_reader){*string, .mapping = mapping};
    for (size_t index = 0; index < length; index++) {
        poll_interrupt(interp);
        string_characters(result)[index] = (uint32_t)next_mapped(&reader);
    }
    return result;
}

PRIMITIVE(string_upcase) {
    return map_case(interp, arguments, unicode_full_upcase);
}

PRIMITIVE(string_downcase) {
    return map_case(interp, arguments, unicode_full_downcase);
}

PRIMITIVE(string_foldcase) {
    return map_case(interp, arguments, unicode_full_foldcase);
}

static order compare_strings(mdn_interp *interp, mdn_value left, mdn_value right) {
    size_t left_length = string_length(need_string(interp, left));
    size_t right_length = string_length(need_string(interp, right));
    size_t common = left_length < right_length ? left_length : right_length;
    for (size_t index = 0; index < common; index++) {
        if (string_characters(left)[index] != string_characters(right)[index]) {
            return order_of(string_characters(left)[index], string_characters(right)[index]);
        }
    }
    return order_of((intptr_t)left_length, (intptr_t)right_length);
}

static order compare_folded(mdn_interp *interp, mdn_value left, mdn_value right) {
    mapped_reader first = {need_string(interp, left), .mapping = unicode_full_foldcase};
    mapped_reader second = {need_string(interp, right), .mapping = unicode_full_foldcase};
    for (;;) {
        poll_interrupt(interp);
        intptr_t code = next_mapped(&first);
        order result = order_of(code, next_mapped(&second));
        if (result != ORDER_EQUAL || code < 0) {
            return result;
        }
    }
}

RELATIONS(strings, compare_strings)
RELATIONS(folded, compare_folded)

const primitive string_order_primitives[] = {
    RELATION_ROWS("string", "?", strings),      RELATION_ROWS("string-ci", "?", folded),
    {"string-upcase", string_upcase, 1, 1},     {"string-downcase", string_downcase, 1, 1},
    {"string-foldcase", string_foldcase, 1, 1}, {0},
};
