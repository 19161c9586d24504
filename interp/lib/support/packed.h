/* What strings and bytevectors have in common: both are raw bytes, in elements of one size. Each
 * function is the body of a primitive, for a `type` that is one of the two. */
#ifndef INTERP_LIB_SUPPORT_PACKED_H
#define INTERP_LIB_SUPPORT_PACKED_H

#include "arguments.h"

MDN_INLINE size_t packed_element_size(value_type type) {
    return type == TYPE_STRING ? sizeof(uint32_t) : 1;
}

MDN_INLINE size_t packed_length(mdn_interp *interp, value_type type, mdn_value sequence) {
    need_type(interp, sequence, type, type == TYPE_STRING ? "a string" : "a bytevector");
    return mdn_byte_count(sequence) / packed_element_size(type);
}

/* Holds until the next allocation. */
MDN_INLINE char *packed_at(value_type type, mdn_value sequence, size_t index) {
    return (char *)(mdn_header(sequence) + 1) + index * packed_element_size(type);
}

/* The part of arguments[0] that the optional start and end, from `first` on, select. */
MDN_INLINE range packed_range(mdn_interp *interp, value_type type, const mdn_value *arguments,
                              size_t count, size_t first) {
    return arguments_range(interp, arguments, count, first,
                           packed_length(interp, type, arguments[0]));
}

/* `sequence` is a root. */
MDN_INLINE mdn_value packed_slice(mdn_interp *interp, value_type type, const mdn_value *sequence,
                                  range part) {
    size_t bytes = part.length * packed_element_size(type);
    mdn_value copy = make_object(interp, type, 0, bytes, NULL);
    memcpy(packed_at(type, copy, 0), packed_at(type, *sequence, part.start), bytes);
    return copy;
}

MDN_INLINE mdn_value packed_copy(mdn_interp *interp, value_type type, const mdn_value *arguments,
                                 size_t count) {
    return packed_slice(interp, type, arguments, packed_range(interp, type, arguments, count, 1));
}

MDN_INLINE mdn_value packed_copy_into(mdn_interp *interp, value_type type,
                                      const mdn_value *arguments, size_t count) {
    size_t room = packed_length(interp, type, arguments[0]);
    range part = packed_range(interp, type, arguments + 2, count - 2, 1);
    size_t at = arguments_destination(interp, arguments[1], part.length, room);
    memmove(packed_at(type, arguments[0], at), packed_at(type, arguments[2], part.start),
            part.length * packed_element_size(type));
    return VALUE_UNSPECIFIED;
}

MDN_INLINE mdn_value packed_append(mdn_interp *interp, value_type type, const mdn_value *arguments,
                                   size_t count) {
    size_t total = 0;
    for (size_t index = 0; index < count; index++) {
        total += packed_length(interp, type, arguments[index]);
    }
    mdn_value joined = make_object(interp, type, 0, total * packed_element_size(type), NULL);
    char *end = packed_at(type, joined, 0);
    for (size_t index = 0; index < count; index++) {
        poll_interrupt(interp);
        end = mempcpy(end, packed_at(type, arguments[index], 0), mdn_byte_count(arguments[index]));
    }
    return joined;
}

/* The contents start unspecified. */
MDN_INLINE mdn_value make_bytevector(mdn_interp *interp, size_t length) {
    return make_object(interp, TYPE_BYTEVECTOR, 0, length, NULL);
}

/* These two convert part of a rooted sequence. Decoding raises if the bytes are not UTF-8. */
mdn_value bytevector_encode(mdn_interp *interp, const mdn_value *string, range part);
mdn_value bytevector_decode(mdn_interp *interp, const mdn_value *bytevector, range part);

#endif
