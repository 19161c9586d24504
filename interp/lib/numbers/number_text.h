/* Numbers from and to text. */
#ifndef INTERP_LIB_NUMBERS_NUMBER_TEXT_H
#define INTERP_LIB_NUMBERS_NUMBER_TEXT_H

#include "interp/values/value.h"

struct mdn_interp;
struct byte_buffer;

typedef enum number_status {
    NUMBER_OK,
    NUMBER_NOT_A_NUMBER, /* the text may be a symbol */
    /* The rest have the syntax of a number, but no value here. */
    NUMBER_COMPLEX,
    NUMBER_ZERO_DENOMINATOR,
    NUMBER_NOT_EXACT,
    NUMBER_NO_MEMORY
} number_status;

/* What number_parse would say, running out of memory aside. Makes nothing. */
number_status number_classify(const char *text, size_t length, int radix);

/* Never raises. A `literal` is made static, which never collects; otherwise this may collect, and
 * `text` must be outside the heap. */
number_status number_parse(struct mdn_interp *interp, const char *text, size_t length, int radix,
                           bool literal, mdn_value *number);

/* Why a status is not NUMBER_OK, such as "complex numbers are not supported". */
const char *number_problem(number_status status);

/* Appends text that reads back as the same number. May raise, but never collects. */
void number_format(struct byte_buffer *text, mdn_value number, int radix);

#endif
