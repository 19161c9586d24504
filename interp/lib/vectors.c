/* Vectors. */
#include "interp/lib/support/arguments.h"

MDN_INLINE size_t length_of(mdn_interp *interp, mdn_value vector) {
    return mdn_slot_count(need_vector(interp, vector));
}

MDN_INLINE mdn_value blank_vector(mdn_interp *interp, size_t length) {
    return make_object(interp, TYPE_VECTOR, length, 0, NULL);
}

/* The two parts may overlap. */
static void copy_slots(mdn_interp *interp, mdn_value target, size_t at, mdn_value origin,
                       range part) {
    if (at <= part.start) {
        for (size_t index = 0; index < part.length; index++) {
            poll_interrupt(interp);
            set_slot(interp, target, at + index, slot_of(origin, part.start + index));
        }
    } else {
        for (size_t index = part.length; index-- > 0;) {
            poll_interrupt(interp);
            set_slot(interp, target, at + index, slot_of(origin, part.start + index));
        }
    }
}

PREDICATE(vector_test, has_type(value, TYPE_VECTOR))

PRIMITIVE(vector_filled) {
    size_t length = arguments_new_length(interp, arguments[0], sizeof(mdn_value));
    return make_vector(interp, length, count > 1 ? arguments[1] : from_fixnum(0));
}

PRIMITIVE(vector_of_arguments) {
    return make_object(interp, TYPE_VECTOR, count, 0, arguments);
}

PRIMITIVE(vector_length) {
    return from_fixnum((intptr_t)length_of(interp, arguments[0]));
}

PRIMITIVE(vector_ref) {
    return slot_of(arguments[0], need_index(interp, arguments[1], length_of(interp, arguments[0])));
}

PRIMITIVE(vector_set) {
    size_t index = need_index(interp, arguments[1], length_of(interp, arguments[0]));
    set_slot(interp, arguments[0], index, arguments[2]);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(vector_to_list) {
    range part = arguments_range(interp, arguments, count, 1, length_of(interp, arguments[0]));
    mdn_value list = VALUE_NULL;
    for (size_t index = part.length; index-- > 0;) {
        poll_interrupt(interp);
        list = make_pair(interp, slot_of(arguments[0], part.start + index), list);
    }
    return list;
}

static mdn_value vector_of_list(mdn_interp *interp, const mdn_value *list, bool reversed) {
    size_t length = arguments_list_length(interp, *list);
    mdn_value vector = blank_vector(interp, length);
    mdn_value rest = *list;
    for (size_t index = 0; index < length; index++, rest = cdr(rest)) {
        poll_interrupt(interp);
        set_slot(interp, vector, reversed ? length - 1 - index : index, car(rest));
    }
    return vector;
}

PRIMITIVE(list_to_vector) {
    return vector_of_list(interp, arguments, false);
}

PRIMITIVE(reverse_to_vector) {
    return vector_of_list(interp, arguments, true);
}

PRIMITIVE(vector_copy) {
    range part = arguments_range(interp, arguments, count, 1, length_of(interp, arguments[0]));
    /* The original can serve as the fields only if nothing moves. */
    mdn_value copy = mdn_store_try_malloc(interp->store, mdn_shape_of(TYPE_VECTOR, part.length, 0),
                                          mdn_slots(arguments[0]) + part.start);
    if (!mdn_is_ref(copy)) {
        copy = blank_vector(interp, part.length);
        copy_slots(interp, copy, 0, arguments[0], part);
    }
    return copy;
}

PRIMITIVE(vector_copy_into) {
    size_t room = length_of(interp, arguments[0]);
    range part = arguments_range(interp, arguments, count, 3, length_of(interp, arguments[2]));
    size_t at = arguments_destination(interp, arguments[1], part.length, room);
    copy_slots(interp, arguments[0], at, arguments[2], part);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(vector_append) {
    size_t total = 0;
    for (size_t index = 0; index < count; index++) {
        total += length_of(interp, arguments[index]);
    }
    mdn_value joined = blank_vector(interp, total);
    for (size_t index = 0, at = 0; index < count; index++) {
        range whole = {0, mdn_slot_count(arguments[index])};
        copy_slots(interp, joined, at, arguments[index], whole);
        at += whole.length;
    }
    return joined;
}

PRIMITIVE(vector_fill) {
    range part = arguments_range(interp, arguments, count, 2, length_of(interp, arguments[0]));
    mdn_value vector = arguments[0];
    mdn_value fill = arguments[1];
    for (size_t index = 0; index < part.length; index++) {
        poll_interrupt(interp);
        set_slot(interp, vector, part.start + index, fill);
    }
    return VALUE_UNSPECIFIED;
}

const primitive vector_primitives[] = {
    {"vector?", vector_test, 1, 1},
    {"make-vector", vector_filled, 1, 2},
    {"vector", vector_of_arguments, 0, PRIMITIVE_ANY},
    {"vector-length", vector_length, 1, 1},
    {"vector-ref", vector_ref, 2, 2},
    {"vector-set!", vector_set, 3, 3},
    {"vector->list", vector_to_list, 1, 3},
    {"list->vector", list_to_vector, 1, 1},
    {"%reverse->vector", reverse_to_vector, 1, 1},
    {"vector-copy", vector_copy, 1, 3},
    {"vector-copy!", vector_copy_into, 3, 5},
    {"vector-append", vector_append, 0, PRIMITIVE_ANY},
    {"vector-fill!", vector_fill, 2, 4},
    {0},
};
