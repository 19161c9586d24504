/* How the language's values sit in the Store's words. By their lowest bits:
 *
 *    1  a reference; the object's type tag says what it is
 *   00  a fixnum of 62 bits
 *  010  a float of everyday magnitude; the others are objects
 *  110  a character or a constant
 *
 * Nothing here allocates: the constructors are in construct.h. */
#ifndef INTERP_VALUES_VALUE_H
#define INTERP_VALUES_VALUE_H

#include <midden/store.h>
#include <string.h>

typedef enum value_type {
    TYPE_PAIR = 1,
    TYPE_VECTOR,
    TYPE_BOX,
    TYPE_STRING,     /* bytes: one uint32_t per character */
    TYPE_BYTEVECTOR, /* bytes */
    TYPE_SYMBOL,     /* see symbol.h */
    TYPE_FLONUM,     /* bytes: a double that has no immediate form */
    TYPE_BIGNUM,
    TYPE_RATNUM,
    TYPE_RECORD, /* slots: its record type, then its fields */
    TYPE_RECORD_TYPE,
    TYPE_VALUES, /* slots: any number of values but one, on their way to a receiver */
    TYPE_ERROR,  /* see failure.h */
    TYPE_PORT,
    TYPE_TABLE,
    TYPE_WEAK_BOX,
    TYPE_EPHEMERON,
    TYPE_ENVIRONMENT, /* slots: its holder; bytes: a front_environment pointer */
    /* Procedures, from here to TYPE_PARAMETER. */
    TYPE_CLOSURE,      /* laid out by the engine */
    TYPE_PRIMITIVE,    /* see primitive.h */
    TYPE_CONTINUATION, /* see control.h */
    TYPE_PARAMETER,    /* slots: current value, converter or #f */
    /* Never seen by a program. */
    TYPE_GLOBAL,
    TYPE_CELL,  /* an assigned variable that closures or continuations share */
    TYPE_FRAME, /* an environment frame, or a frame of a continuation */
    TYPE_THUNK,
    TYPE_INTERNAL,
    /* Later ones come last, since reports and hosts know the numbers above. */
    TYPE_HOST, /* see host_object.h */
    TYPE_COUNT
} value_type;

enum { TAG_FLOAT = 2, TAG_CONSTANT = 0x06, TAG_CHARACTER = 0x0e, FIXNUM_SHIFT = 2 };

#define VALUE_CONSTANT(index) mdn_from_bits((index) << 8 | TAG_CONSTANT)
#define VALUE_FALSE VALUE_CONSTANT(0)
#define VALUE_TRUE VALUE_CONSTANT(1)
#define VALUE_NULL VALUE_CONSTANT(2)
#define VALUE_UNSPECIFIED VALUE_CONSTANT(3)
#define VALUE_EOF VALUE_CONSTANT(4)
#define VALUE_UNBOUND VALUE_CONSTANT(5) /* in a variable that has no value yet */

#define FIXNUM_MAX (INTPTR_MAX >> FIXNUM_SHIFT)
#define FIXNUM_MIN (INTPTR_MIN >> FIXNUM_SHIFT)

MDN_INLINE bool has_type(mdn_value value, value_type type) {
    return mdn_is_ref(value) && mdn_type(value) == type;
}

MDN_INLINE mdn_value slot_of(mdn_value object, size_t slot) {
    return mdn_store_apply(NULL, object, slot);
}

MDN_INLINE mdn_value from_bool(bool truth) {
    return VALUE_CONSTANT((uintptr_t)truth);
}

MDN_INLINE bool is_true(mdn_value value) {
    return !mdn_same(value, VALUE_FALSE);
}

MDN_INLINE bool is_boolean(mdn_value value) {
    return mdn_same(value, VALUE_FALSE) || mdn_same(value, VALUE_TRUE);
}

MDN_INLINE bool is_null(mdn_value value) {
    return mdn_same(value, VALUE_NULL);
}

MDN_INLINE bool is_fixnum(mdn_value value) {
    return (value.bits & 3) == 0;
}

MDN_INLINE bool fits_fixnum(intptr_t number) {
    return number >= FIXNUM_MIN && number <= FIXNUM_MAX;
}

MDN_INLINE mdn_value from_fixnum(intptr_t number) {
    return mdn_from_bits((uintptr_t)number << FIXNUM_SHIFT);
}

MDN_INLINE intptr_t to_fixnum(mdn_value value) {
    return (intptr_t)value.bits >> FIXNUM_SHIFT;
}

MDN_INLINE bool is_character(mdn_value value) {
    return (uint8_t)value.bits == TAG_CHARACTER;
}

MDN_INLINE mdn_value from_character(uint32_t code) {
    return mdn_from_bits((uintptr_t)code << 8 | TAG_CHARACTER);
}

MDN_INLINE uint32_t to_character(mdn_value value) {
    return (uint32_t)(value.bits >> 8);
}

/* Floats tag themselves. Adding this bias and rotating left by five brings three exponent bits to
 * the bottom, and they equal TAG_FLOAT for zero, infinity, NaN and magnitudes from 1e-19 to 1e19.
 * No bit is lost, and each double has exactly one form. */
#define FLOAT_BIAS ((uint64_t)(1 + 2 * TAG_FLOAT) << 58)

MDN_INLINE bool is_small_float(mdn_value value) {
    return (value.bits & 7) == TAG_FLOAT;
}

/* The result is a value only if is_small_float holds for it. */
MDN_INLINE mdn_value try_small_float(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    bits += FLOAT_BIAS;
    return mdn_from_bits(bits << 5 | bits >> 59);
}

MDN_INLINE double small_float_value(mdn_value value) {
    uint64_t bits = (value.bits >> 5 | value.bits << 59) - FLOAT_BIAS;
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

MDN_INLINE bool is_float(mdn_value value) {
    return is_small_float(value) || has_type(value, TYPE_FLONUM);
}

MDN_INLINE double to_float(mdn_value value) {
    return is_small_float(value) ? small_float_value(value) : *(const double *)mdn_bytes(value);
}

MDN_INLINE bool is_pair(mdn_value value) {
    return has_type(value, TYPE_PAIR);
}

MDN_INLINE mdn_value car(mdn_value pair) {
    return slot_of(pair, 0);
}

MDN_INLINE mdn_value cdr(mdn_value pair) {
    return slot_of(pair, 1);
}

MDN_INLINE size_t string_length(mdn_value string) {
    return mdn_byte_count(string) / sizeof(uint32_t);
}

/* Holds until the next allocation. */
MDN_INLINE uint32_t *string_characters(mdn_value string) {
    return (uint32_t *)(mdn_header(string) + 1);
}

MDN_INLINE bool is_procedure(mdn_value value) {
    return mdn_is_ref(value) && mdn_type(value) >= TYPE_CLOSURE &&
           mdn_type(value) <= TYPE_PARAMETER;
}

/* The number of elements of a proper list; -1 for anything else, a circular list included. */
intptr_t value_list_length(mdn_value list);

#endif
