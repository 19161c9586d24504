/* Numbers from text. */
#ifndef INTERP_VALUES_NUMBER_TEXT_H
#define INTERP_VALUES_NUMBER_TEXT_H

#include "exact.h"

typedef enum number_status {
    NUMBER_OK,
    NUMBER_NOT_A_NUMBER, /* the text may be a symbol */
    /* The rest have the syntax of a number, but no value here. */
    NUMBER_COMPLEX,
    NUMBER_ZERO_DENOMINATOR,
    NUMBER_NOT_EXACT,
    NUMBER_NO_MEMORY /* or an interrupt */
} number_status;

/* What number_parse would say, running out of memory aside. Makes nothing. */
number_status number_classify(const char *text, size_t length, int radix);

/* Unless it makes a literal, this may collect, and `text` must be outside the heap. */
number_status number_parse(const number_maker *maker, const char *text, size_t length, int radix,
                           mdn_value *number);

/* Why a status is not NUMBER_OK, such as "complex numbers are not supported". */
const char *number_problem(number_status status);

#endif
