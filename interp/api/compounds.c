/* Pairs, lists, vectors, boxes, multiple values and error objects, to and from C. */
#include "host.h"
#include "interp/instance/buffer.h"

static mdn_value make_slots(mdn_interp *interp, ingredients given) {
    value_type type = *(const value_type *)given.extra;
    if (given.data) {
        return make_object(interp, type, given.count, 0, given.data);
    }
    mdn_shape shape = mdn_shape_of(type, given.count, 0);
    return must_allocate(interp,
                         mdn_store_malloc_filled(interp->store, interp->roots, shape, VALUE_FALSE));
}

static mdn_status from_slots(mdn_interp *interp, mdn_frame *roots, value_type type,
                             const mdn_value *items, size_t count, mdn_value *value) {
    return host_make(interp, roots, make_slots, (ingredients){items, count, &type}, value);
}

static bool to_slot(mdn_value object, value_type type, size_t slot, mdn_value *part) {
    if (part && has_type(object, type)) {
        *part = slot_of(object, slot);
    }
    return has_type(object, type);
}

mdn_status mdn_interp_from_pair(mdn_interp *interp, mdn_frame *roots, mdn_value first,
                                mdn_value rest, mdn_value *value) {
    return from_slots(interp, roots, TYPE_PAIR, (mdn_value[]){first, rest}, 2, value);
}

bool mdn_interp_to_pair(mdn_value value, mdn_value *first, mdn_value *rest) {
    return to_slot(value, TYPE_PAIR, 0, first) && to_slot(value, TYPE_PAIR, 1, rest);
}

mdn_status mdn_interp_from_box(mdn_interp *interp, mdn_frame *roots, mdn_value content,
                               mdn_value *value) {
    return from_slots(interp, roots, TYPE_BOX, &content, 1, value);
}

bool mdn_interp_to_box(mdn_value value, mdn_value *content) {
    return to_slot(value, TYPE_BOX, 0, content);
}

mdn_status mdn_interp_from_vector(mdn_interp *interp, mdn_frame *roots, const mdn_value *items,
                                  size_t count, mdn_value *value) {
    return from_slots(interp, roots, TYPE_VECTOR, items, count, value);
}

mdn_status mdn_interp_from_values(mdn_interp *interp, mdn_frame *roots, const mdn_value *items,
                                  size_t count, mdn_value *value) {
    if (count == 1) {
        *value = items ? items[0] : VALUE_FALSE;
        return MDN_OK;
    }
    return from_slots(interp, roots, TYPE_VALUES, items, count, value);
}

/* The items may or may not be roots already, so it roots a copy. */
static mdn_value make_items(mdn_interp *interp, ingredients given) {
    const mdn_value *items = given.data;
    BUFFER(interp, copies);
    for (size_t index = 0; items && index < given.count; index++) {
        buffer_append(&copies, &items[index], sizeof *items);
    }
    ROOT_SLOTS(interp, scope, (mdn_value *)copies.bytes, copies.length / sizeof *items);
    mdn_value list = VALUE_NULL;
    for (size_t index = given.count; index-- > 0;) {
        list = make_pair(interp, items ? scope.frame.slots[index] : VALUE_FALSE, list);
    }
    return list;
}

mdn_status mdn_interp_from_list(mdn_interp *interp, mdn_frame *roots, const mdn_value *items,
                                size_t count, mdn_value *value) {
    return host_make(interp, roots, make_items, (ingredients){items, count, NULL}, value);
}

static mdn_value make_error(mdn_interp *interp, ingredients given) {
    ROOTED(interp, irritants, make_items(interp, given));
    mdn_value error =
        failure_make_error(interp, ERROR_GENERAL, given.extra, strlen(given.extra), VALUE_UNBOUND);
    set_slot(interp, error, ERROR_SLOT_IRRITANTS, irritants);
    return error;
}

mdn_status mdn_interp_from_error(mdn_interp *interp, mdn_frame *roots, const char *message,
                                 const mdn_value *irritants, size_t count, mdn_value *value) {
    mdn_status status = host_check_name(interp, __func__, message);
    ingredients given = {irritants, count, message};
    return status ? status : host_make(interp, roots, make_error, given, value);
}

bool mdn_interp_to_error(mdn_value value, mdn_value *message, mdn_value *irritants) {
    return to_slot(value, TYPE_ERROR, ERROR_SLOT_MESSAGE, message) &&
           to_slot(value, TYPE_ERROR, ERROR_SLOT_IRRITANTS, irritants);
}

static bool has_items_in_slots(mdn_value value) {
    return has_type(value, TYPE_VECTOR) || has_type(value, TYPE_BOX) ||
           has_type(value, TYPE_VALUES) || has_type(value, TYPE_HOST);
}

static mdn_status measure(mdn_interp *interp, const char *function, mdn_value value,
                          size_t *length) {
    intptr_t count =
        has_items_in_slots(value) ? (intptr_t)mdn_slot_count(value) : value_list_length(value);
    if (count < 0) {
        return host_wrong_type(interp, function,
                               "a list, a vector, a box, multiple values or a host object", value);
    }
    *length = (size_t)count;
    return MDN_OK;
}

mdn_status mdn_interp_length(mdn_interp *interp, mdn_value value, size_t *length) {
    return measure(interp, __func__, value, length);
}

/* Turns a value and the index of an item into the object and slot that hold it. */
static mdn_status locate(mdn_interp *interp, const char *function, mdn_value *value,
                         size_t *index) {
    size_t length = 0;
    mdn_status status = measure(interp, function, *value, &length);
    if (status == MDN_OK && *index >= length) {
        return host_misuse(interp, function, "index %zu is out of range for %zu item%s", *index,
                           length, length == 1 ? "" : "s");
    }
    for (; status == MDN_OK && is_pair(*value) && *index > 0; --*index) {
        *value = cdr(*value);
    }
    return status;
}

mdn_status mdn_interp_get(mdn_interp *interp, mdn_value value, size_t index, mdn_value *item) {
    mdn_status status = locate(interp, __func__, &value, &index);
    if (status == MDN_OK) {
        *item = slot_of(value, index);
    }
    return status;
}

mdn_status mdn_interp_set(mdn_interp *interp, mdn_value value, size_t index, mdn_value item) {
    mdn_status status = locate(interp, __func__, &value, &index);
    if (status == MDN_OK) {
        set_slot(interp, value, index, item);
    }
    return status;
}
