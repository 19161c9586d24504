/* The fast paths of the instructions that work on data. None of them collects or fails. */
#ifndef INTERP_VM_OPERATIONS_H
#define INTERP_VM_OPERATIONS_H

#include "arithmetic.h"

#define REQUIRE_FAST(condition)                                                                    \
    if (MDN_UNLIKELY(!(condition))) {                                                              \
        return false;                                                                              \
    }

/* As a size, anything but a non-negative fixnum is too large to be an index. */
MDN_INLINE size_t as_index(mdn_value value) {
    return value.bits >> FIXNUM_SHIFT | value.bits << (64 - FIXNUM_SHIFT);
}

OPERATION(same, mdn_value value) {
    *result = value;
    return true;
}

OPERATION(global, mdn_value variable) {
    *result = slot_of(variable, 0);
    return !mdn_same(*result, VALUE_UNBOUND);
}

OPERATION(set_global, mdn_value variable, mdn_value value) {
    REQUIRE_FAST(!mdn_same(slot_of(variable, 0), VALUE_UNBOUND))
    mdn_store_update(store, variable, 0, value);
    return true;
}

/* In these two the compiler vouches for the object, and `index` is a plain number. */
OPERATION(slot, mdn_value object, mdn_value index) {
    *result = slot_of(object, index.bits);
    return true;
}

OPERATION(set_slot, mdn_value object, mdn_value index, mdn_value value) {
    mdn_store_update(store, object, index.bits, value);
    return true;
}

OPERATION(check_bound, mdn_value value, mdn_value name) {
    (void)name;
    return !mdn_same(value, VALUE_UNBOUND);
}

OPERATION(one_value, mdn_value value) {
    *result = value;
    return !has_type(value, TYPE_VALUES);
}

/* Yields an object with one slot for each variable that receives. */
OPERATION(receive, mdn_value values, mdn_value required, mdn_value has_rest) {
    *result = values;
    return has_type(values, TYPE_VALUES) && mdn_slot_count(values) == (size_t)to_fixnum(required) &&
           !is_true(has_rest);
}

OPERATION(make, mdn_value type, size_t count, const mdn_value *fields) {
    *result =
        mdn_store_try_malloc(store, mdn_shape_of((uint16_t)to_fixnum(type), count, 0), fields);
    return mdn_is_ref(*result);
}

#define do_make_fields(store, result, type, ...)                                                   \
    do_make(store, result, type, sizeof(mdn_value[]){__VA_ARGS__} / sizeof(mdn_value),             \
            (mdn_value[]){__VA_ARGS__})

OPERATION(cons, mdn_value first, mdn_value rest) {
    return do_make_fields(store, result, from_fixnum(TYPE_PAIR), first, rest);
}

OPERATION(car, mdn_value pair) {
    REQUIRE_FAST(is_pair(pair))
    *result = car(pair);
    return true;
}

OPERATION(cdr, mdn_value pair) {
    REQUIRE_FAST(is_pair(pair))
    *result = cdr(pair);
    return true;
}

OPERATION(caar, mdn_value pair) {
    return do_car(store, result, pair) && do_car(store, result, *result);
}

OPERATION(cadr, mdn_value pair) {
    return do_cdr(store, result, pair) && do_car(store, result, *result);
}

OPERATION(cdar, mdn_value pair) {
    return do_car(store, result, pair) && do_cdr(store, result, *result);
}

OPERATION(cddr, mdn_value pair) {
    return do_cdr(store, result, pair) && do_cdr(store, result, *result);
}

OPERATION(caddr, mdn_value pair) {
    return do_cddr(store, result, pair) && do_car(store, result, *result);
}

OPERATION(cadddr, mdn_value pair) {
    return do_cdr(store, result, pair) && do_caddr(store, result, *result);
}

OPERATION(set_car, mdn_value pair, mdn_value value) {
    REQUIRE_FAST(is_pair(pair))
    mdn_store_update(store, pair, 0, value);
    return true;
}

OPERATION(set_cdr, mdn_value pair, mdn_value value) {
    REQUIRE_FAST(is_pair(pair))
    mdn_store_update(store, pair, 1, value);
    return true;
}

OPERATION(open_box, mdn_value box) {
    REQUIRE_FAST(has_type(box, TYPE_BOX))
    *result = slot_of(box, 0);
    return true;
}

OPERATION(set_box, mdn_value box, mdn_value value) {
    REQUIRE_FAST(has_type(box, TYPE_BOX))
    mdn_store_update(store, box, 0, value);
    *result = value;
    return true;
}

/* A load of its own is cheaper than shifts of the whole header. */
MDN_INLINE uint16_t header_field(mdn_value object, unsigned shift) {
    unsigned offset = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? shift / 8 : 6 - shift / 8;
    uint16_t field;
    memcpy(&field, (const char *)mdn_header(object) + offset, sizeof field);
    return field;
}

/* The count in the header is never more than the true one. */
MDN_INLINE bool is_element(mdn_value vector, mdn_value index) {
    return mdn_is_ref(vector) && header_field(vector, MDN_HEADER_TYPE_SHIFT) == TYPE_VECTOR &&
           (MDN_LIKELY(as_index(index) < header_field(vector, MDN_HEADER_SLOTS_SHIFT)) ||
            as_index(index) < mdn_slot_count(vector));
}

OPERATION(vector_ref, mdn_value vector, mdn_value index) {
    REQUIRE_FAST(is_element(vector, index))
    *result = slot_of(vector, as_index(index));
    return true;
}

OPERATION(vector_set, mdn_value vector, mdn_value index, mdn_value value) {
    REQUIRE_FAST(is_element(vector, index))
    mdn_store_update(store, vector, as_index(index), value);
    return true;
}

OPERATION(vector_length, mdn_value vector) {
    REQUIRE_FAST(has_type(vector, TYPE_VECTOR))
    *result = from_fixnum((intptr_t)mdn_slot_count(vector));
    return true;
}

OPERATION(string_ref, mdn_value string, mdn_value index) {
    REQUIRE_FAST(has_type(string, TYPE_STRING) && as_index(index) < string_length(string))
    *result = from_character(string_characters(string)[as_index(index)]);
    return true;
}

OPERATION(string_set, mdn_value string, mdn_value index, mdn_value character) {
    REQUIRE_FAST(has_type(string, TYPE_STRING) && as_index(index) < string_length(string) &&
                 is_character(character))
    string_characters(string)[as_index(index)] = to_character(character);
    return true;
}

OPERATION(string_length, mdn_value string) {
    REQUIRE_FAST(has_type(string, TYPE_STRING))
    *result = from_fixnum((intptr_t)string_length(string));
    return true;
}

MDN_INLINE uint8_t *byte_at(mdn_value bytevector, mdn_value index) {
    return (uint8_t *)(mdn_header(bytevector) + 1) + as_index(index);
}

OPERATION(byte_ref, mdn_value bytes, mdn_value index) {
    REQUIRE_FAST(has_type(bytes, TYPE_BYTEVECTOR) && as_index(index) < mdn_byte_count(bytes))
    *result = from_fixnum(*byte_at(bytes, index));
    return true;
}

OPERATION(byte_set, mdn_value bytes, mdn_value index, mdn_value byte) {
    REQUIRE_FAST(has_type(bytes, TYPE_BYTEVECTOR) && as_index(index) < mdn_byte_count(bytes) &&
                 as_index(byte) <= UINT8_MAX)
    *byte_at(bytes, index) = (uint8_t)as_index(byte);
    return true;
}

OPERATION(char_code, mdn_value character) {
    *result = from_fixnum(to_character(character));
    return is_character(character);
}

MDN_INLINE bool is_instance(mdn_value value, mdn_value type) {
    return has_type(value, TYPE_RECORD) && mdn_same(slot_of(value, 0), type);
}

OPERATION(field, mdn_value record, mdn_value type, mdn_value index, mdn_value who) {
    (void)who;
    REQUIRE_FAST(is_instance(record, type))
    *result = slot_of(record, (size_t)to_fixnum(index) + 1);
    return true;
}

OPERATION(set_field, mdn_value record, mdn_value type, mdn_value index, mdn_value value,
          mdn_value who) {
    (void)who;
    REQUIRE_FAST(is_instance(record, type))
    mdn_store_update(store, record, (size_t)to_fixnum(index) + 1, value);
    return true;
}

PREDICATE(record, mdn_value value, mdn_value type) {
    return verdict_of(is_instance(value, type));
}

PREDICATE(eq, mdn_value left, mdn_value right) {
    return verdict_of(mdn_same(left, right));
}

/* Two floats that differ in their bits may both be NaN. */
PREDICATE(eqv, mdn_value left, mdn_value right) {
    if (mdn_same(left, right)) {
        return YES;
    }
    return (mdn_is_ref(left) ? is_number_type(mdn_type(left)) : is_small_float(left)) ? UNDECIDED
                                                                                      : NO;
}

PREDICATE(equal, mdn_value left, mdn_value right) {
    if (mdn_same(left, right)) {
        return YES;
    }
    if (!mdn_is_ref(left)) {
        return is_small_float(left) ? UNDECIDED : NO;
    }
    return mdn_is_ref(right) && mdn_type(left) != TYPE_SYMBOL ? UNDECIDED : NO;
}

PREDICATE(same_char, mdn_value left, mdn_value right) {
    return is_character(left) && is_character(right) ? test_eq(left, right) : UNDECIDED;
}

PREDICATE(char, mdn_value value) {
    return verdict_of(is_character(value));
}

PREDICATE(pair, mdn_value value) {
    return verdict_of(is_pair(value));
}

PREDICATE(type, mdn_value value, mdn_value type) {
    return verdict_of(has_type(value, (value_type)to_fixnum(type)));
}

#endif
