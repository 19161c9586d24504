#include "arguments.h"

void arguments_fail_index(mdn_interp *interp, mdn_value index, size_t length) {
    if (!is_fixnum(index)) {
        fail_type(interp, index, "an index");
    }
    fail(interp, "index %td is out of range for length %zu", to_fixnum(index), length);
}

size_t arguments_count(mdn_interp *interp, mdn_value value) {
    if (!is_exact_integer(value) || exact_sign(value) < 0) {
        fail_type(interp, value, "a nonnegative exact integer");
    }
    return (size_t)(is_fixnum(value) ? to_fixnum(value) : FIXNUM_MAX);
}

size_t arguments_new_length(mdn_interp *interp, mdn_value value, size_t size) {
    size_t length = arguments_count(interp, value);
    /* For the others the Store's own error says more. */
    if (length > UINT32_MAX) {
        library_check_room(interp, length, size);
    }
    return length;
}

size_t arguments_list_length(mdn_interp *interp, mdn_value list) {
    intptr_t length = value_list_length(list);
    if (length < 0) {
        fail_type(interp, list, "a list");
    }
    return (size_t)length;
}

/* Unlike an index, a position may be at the very end. */
static size_t need_position(mdn_interp *interp, mdn_value value, size_t length) {
    return mdn_same(value, from_fixnum((intptr_t)length)) ? length
                                                          : need_index(interp, value, length);
}

range arguments_range(mdn_interp *interp, const mdn_value *arguments, size_t count, size_t first,
                      size_t length) {
    size_t start = count > first ? need_position(interp, arguments[first], length) : 0;
    size_t end = count > first + 1 ? need_position(interp, arguments[first + 1], length) : length;
    if (start > end) {
        fail(interp, "the start, %zu, is after the end, %zu", start, end);
    }
    return (range){start, end - start};
}

size_t arguments_destination(mdn_interp *interp, mdn_value at, size_t needed, size_t length) {
    size_t start = need_position(interp, at, length);
    if (needed > length - start) {
        fail(interp, "%zu elements do not fit at index %zu of %zu", needed, start, length);
    }
    return start;
}

void arguments_fail_for(mdn_interp *interp, mdn_value who, mdn_value actual, const char *expected) {
    fail_with(interp, ERROR_GENERAL, actual, "%s: expected %s, got",
              symbol_name_of(need_symbol(interp, who))->text, expected);
}
