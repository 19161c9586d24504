/* The numeric tower: fixnums, big integers, ratios and floats.
 *
 * GMP reads operands where they lie in the Store and writes into the interpreter's scratch number,
 * which is then copied. So nothing collects while GMP holds an address, and a failure leaks
 * nothing. */
#ifndef INTERP_LIB_NUMBERS_NUMBER_H
#define INTERP_LIB_NUMBERS_NUMBER_H

#include "interp/instance/buffer.h"
#include "interp/lib/support/arguments.h"

/* In order of contagion. */
typedef enum number_kind { KIND_FIXNUM, KIND_BIGNUM, KIND_RATNUM, KIND_FLOAT } number_kind;

MDN_INLINE number_kind need_number(mdn_interp *interp, mdn_value value) {
    if (is_fixnum(value)) {
        return KIND_FIXNUM;
    }
    if (is_float(value)) {
        return KIND_FLOAT;
    }
    if (has_type(value, TYPE_BIGNUM)) {
        return KIND_BIGNUM;
    }
    need_type(interp, value, TYPE_RATNUM, "a number");
    return KIND_RATNUM;
}

MDN_INLINE number_kind need_numbers(mdn_interp *interp, mdn_value left, mdn_value right) {
    number_kind first = need_number(interp, left);
    number_kind second = need_number(interp, right);
    return first > second ? first : second;
}

/* Whether the value is an integer, exact or not. */
bool number_is_integer(mdn_value value);

/* Raises if the value is no integer. */
bool number_is_odd(mdn_interp *interp, mdn_value integer);

/* These check their operands, may collect, and keep the operands alive themselves. */
typedef mdn_value number_operation(mdn_interp *interp, mdn_value left, mdn_value right);
number_operation number_add, number_subtract, number_multiply, number_divide;

/* Exact even between a float and an exact number. ORDER_NONE if either is NaN. */
order number_compare(mdn_interp *interp, mdn_value left, mdn_value right);

/* Combines the arguments from the left; `identity` is the result for none. */
MDN_INLINE mdn_value number_fold(mdn_interp *interp, const mdn_value *arguments, size_t count,
                                 number_operation *operation, intptr_t identity) {
    mdn_value result = count > 0 ? arguments[0] : from_fixnum(identity);
    need_number(interp, result);
    for (size_t index = 1; index < count; index++) {
        poll_interrupt(interp);
        result = operation(interp, result, arguments[index]);
    }
    return result;
}

mdn_value number_negate(mdn_interp *interp, mdn_value number);
mdn_value number_to_exact(mdn_interp *interp, mdn_value number);

/* The nearest float. Never collects. */
double number_to_double(mdn_interp *interp, mdn_value number);

/* Whether `nearest`, the number's float, has lost it to overflow or underflow. */
MDN_INLINE bool number_is_beyond_floats(mdn_value number, double nearest) {
    return !__builtin_isnormal(nearest) && !is_float(number) && exact_sign(number) != 0;
}

MDN_INLINE mdn_value number_to_inexact(mdn_interp *interp, mdn_value number) {
    return is_float(number) ? number : make_float(interp, number_to_double(interp, number));
}

_Noreturn void number_fail_division(mdn_interp *interp);

/* Raises unless exact_has_room. */
void exact_need_workspace(mdn_interp *interp, size_t bits);

/* Runs a job on the scratch number. If that fails, frees the job's text and raises. */
void exact_perform(mdn_interp *interp, exact_job *job);

/* The value of the scratch number, or of its numerator alone. */
mdn_value exact_from_scratch(mdn_interp *interp);
mdn_value exact_from_scratch_integer(mdn_interp *interp);

/* The result of a GMP function. The sizes are as for a job. */
mdn_value exact_on_integers(mdn_interp *interp, integer_function *function, mdn_value left,
                            mdn_value right, size_t bits, size_t lesser_bits);
mdn_value exact_on_ratios(mdn_interp *interp, ratio_function *function, mdn_value left,
                          mdn_value right);

MDN_INLINE size_t exact_lesser_bits(mdn_value left, mdn_value right) {
    size_t bits[] = {exact_bits(left), exact_bits(right)};
    return bits[bits[1] < bits[0]];
}

mdn_value exact_from_word(mdn_interp *interp, intptr_t word);

/* Appends text that reads back as the same number. May raise, but never collects. */
void number_format(byte_buffer *text, mdn_value number, int radix);

#endif
