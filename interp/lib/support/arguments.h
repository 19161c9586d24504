/* Checks on the arguments of primitives. Each returns what it has checked, or raises. */
#ifndef INTERP_LIB_SUPPORT_ARGUMENTS_H
#define INTERP_LIB_SUPPORT_ARGUMENTS_H

#include "interp/values/equality.h"
#include "state.h"

/* Defines a primitive of one argument, which `test` sees as `value`. */
#define PREDICATE(name, test)                                                                      \
    PRIMITIVE(name) {                                                                              \
        mdn_value value = arguments[0];                                                            \
        return from_bool(test);                                                                    \
    }

/* Makes the errors of a private primitive bear the name of the procedure that it serves. */
#define SERVE_AS(interp, public_name)                                                              \
    static const primitive served = {.name = (public_name)};                                       \
    (interp)->primitive = &served

MDN_INLINE bool values_equal(mdn_interp *interp, mdn_value left, mdn_value right) {
    verdict result = values_compare(left, right, interp_interrupts(interp));
    if (MDN_UNLIKELY(result == UNDECIDED)) {
        poll_interrupt(interp);
        fail_memory(interp);
    }
    return result == SAME;
}

/* The results of a comparison, as bits, so that a set of them is a relation such as <=. */
typedef enum order { ORDER_NONE = 0, ORDER_LESS = 1, ORDER_EQUAL = 2, ORDER_GREATER = 4 } order;

MDN_INLINE order order_of(intptr_t left, intptr_t right) {
    return left < right ? ORDER_LESS : left == right ? ORDER_EQUAL : ORDER_GREATER;
}

typedef order comparer(mdn_interp *interp, mdn_value left, mdn_value right);

/* Whether each argument is related to the next. All are compared, so that all are checked. */
MDN_INLINE mdn_value compare_arguments(mdn_interp *interp, const mdn_value *arguments, size_t count,
                                       comparer *compare, unsigned relation) {
    bool related = (compare(interp, arguments[0], arguments[count > 1]) & relation) || count == 1;
    for (size_t index = 2; index < count; index++) {
        poll_interrupt(interp);
        related &= (compare(interp, arguments[index - 1], arguments[index]) & relation) != 0;
    }
    return from_bool(related);
}

#define RELATION(name, compare, relation)                                                          \
    PRIMITIVE(name) {                                                                              \
        return compare_arguments(interp, arguments, count, compare, relation);                     \
    }

/* Defines the primitives NAME_equal, NAME_less, NAME_greater, NAME_at_most and NAME_at_least. */
#define RELATIONS(name, compare)                                                                   \
    RELATION(name##_equal, compare, ORDER_EQUAL)                                                   \
    RELATION(name##_less, compare, ORDER_LESS)                                                     \
    RELATION(name##_greater, compare, ORDER_GREATER)                                               \
    RELATION(name##_at_most, compare, ORDER_LESS | ORDER_EQUAL)                                    \
    RELATION(name##_at_least, compare, ORDER_GREATER | ORDER_EQUAL)

/* Their rows, named `prefix`, then = or < and so on, then `suffix`. */
/* clang-format off */
#define RELATION_ROWS(prefix, suffix, name)                                                        \
    {prefix "=" suffix, name##_equal, 1, PRIMITIVE_ANY},                                           \
    {prefix "<" suffix, name##_less, 1, PRIMITIVE_ANY},                                            \
    {prefix ">" suffix, name##_greater, 1, PRIMITIVE_ANY},                                         \
    {prefix "<=" suffix, name##_at_most, 1, PRIMITIVE_ANY},                                        \
    {prefix ">=" suffix, name##_at_least, 1, PRIMITIVE_ANY}
/* clang-format on */

MDN_INLINE mdn_value need_type(mdn_interp *interp, mdn_value value, value_type type,
                               const char *expected) {
    if (MDN_UNLIKELY(!has_type(value, type))) {
        fail_type(interp, value, expected);
    }
    return value;
}

MDN_INLINE mdn_value need_pair(mdn_interp *interp, mdn_value value) {
    return need_type(interp, value, TYPE_PAIR, "a pair");
}

MDN_INLINE mdn_value need_vector(mdn_interp *interp, mdn_value value) {
    return need_type(interp, value, TYPE_VECTOR, "a vector");
}

MDN_INLINE mdn_value need_string(mdn_interp *interp, mdn_value value) {
    return need_type(interp, value, TYPE_STRING, "a string");
}

MDN_INLINE mdn_value need_bytevector(mdn_interp *interp, mdn_value value) {
    return need_type(interp, value, TYPE_BYTEVECTOR, "a bytevector");
}

MDN_INLINE mdn_value need_symbol(mdn_interp *interp, mdn_value value) {
    return need_type(interp, value, TYPE_SYMBOL, "a symbol");
}

MDN_INLINE uint32_t need_character(mdn_interp *interp, mdn_value value) {
    if (MDN_UNLIKELY(!is_character(value))) {
        fail_type(interp, value, "a character");
    }
    return to_character(value);
}

MDN_INLINE uint8_t need_byte(mdn_interp *interp, mdn_value value) {
    if (MDN_UNLIKELY(!is_fixnum(value) || (size_t)to_fixnum(value) > UINT8_MAX)) {
        fail_type(interp, value, "a byte from 0 to 255");
    }
    return (uint8_t)to_fixnum(value);
}

/* A type error in the name of the symbol `who` instead of the running primitive. */
_Noreturn void arguments_fail_for(mdn_interp *interp, mdn_value who, mdn_value actual,
                                  const char *expected);

_Noreturn void arguments_fail_index(mdn_interp *interp, mdn_value index, size_t length);

MDN_INLINE size_t need_index(mdn_interp *interp, mdn_value value, size_t length) {
    if (MDN_UNLIKELY(!is_fixnum(value) || (size_t)to_fixnum(value) >= length)) {
        arguments_fail_index(interp, value, length);
    }
    return (size_t)to_fixnum(value);
}

/* A nonnegative exact integer. One beyond the fixnums counts as the largest of them. */
size_t arguments_count(mdn_interp *interp, mdn_value value);

/* The length of a new sequence whose elements take `size` bytes each. */
size_t arguments_new_length(mdn_interp *interp, mdn_value value, size_t size);

/* The length of a proper list. */
size_t arguments_list_length(mdn_interp *interp, mdn_value list);

typedef struct range {
    size_t start;
    size_t length;
} range;

/* The part of a sequence of `length` that the optional start and end, from `first` on, select. */
range arguments_range(mdn_interp *interp, const mdn_value *arguments, size_t count, size_t first,
                      size_t length);

/* The index at which `needed` elements are to be copied into a sequence of `length`. */
size_t arguments_destination(mdn_interp *interp, mdn_value at, size_t needed, size_t length);

#endif
