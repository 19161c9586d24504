/* Numbers to text. */
#include "float_text.h"
#include "interp/instance/buffer.h"
#include "number.h"

#include <math.h>
#include <stdlib.h>

static const char digit_names[] = "0123456789abcdefghijklmnopqrstuvwxyz";

MDN_INLINE void format_word(byte_buffer *text, intptr_t word, size_t radix) {
    char digits[64];
    char *start = digits + sizeof digits;
    size_t rest = (size_t)labs(word);
    do {
        *--start = digit_names[rest % radix];
        rest /= radix;
    } while (rest > 0);
    if (word < 0) {
        *--start = '-';
    }
    buffer_append(text, start, (size_t)(digits + sizeof digits - start));
}

static void write_digits(exact_job *job) {
    mpz_get_str(job->text, job->radix, mpq_numref(job->left));
}

static void format_big(byte_buffer *text, mpq_srcptr integer, int radix) {
    size_t bits = mpz_sizeinbase(mpq_numref(integer), 2);
    size_t room = mpz_sizeinbase(mpq_numref(integer), radix) + sizeof "-";
    char *start = buffer_reserve(text, room);
    exact_job job = {write_digits,         bits,          bits, .left = integer,
                     .text = malloc(room), .radix = radix};
    if (!job.text) {
        fail_memory(text->interp);
    }
    exact_perform(text->interp, &job);
    text->length += (size_t)(stpcpy(start, job.text) - start);
    free(job.text);
}

/* In a radix that is a power of two, every float has an expansion that ends. */
static void format_binary_float(byte_buffer *text, double number, int radix) {
    double whole = 0;
    double fraction = modf(fabs(number), &whole);
    mpq_ptr integer = text->interp->scratch;
    mpq_set_d(integer, whole);
    buffer_append(text, "-", signbit(number) != 0);
    format_big(text, integer, radix);
    buffer_append_byte(text, '.');
    do {
        fraction = modf(fraction * radix, &whole);
        buffer_append_byte(text, digit_names[(int)whole]);
    } while (fraction > 0);
}

void number_format(byte_buffer *text, mdn_value number, int radix) {
    exact_view view;
    if (is_fixnum(number) && radix == 10) {
        format_word(text, to_fixnum(number), 10); /* a constant divisor is far cheaper */
    } else if (is_fixnum(number)) {
        format_word(text, to_fixnum(number), (size_t)radix);
    } else if (has_type(number, TYPE_BIGNUM)) {
        format_big(text, exact_view_ratio(&view, number), radix);
    } else if (has_type(number, TYPE_RATNUM)) {
        number_format(text, slot_of(number, 0), radix);
        buffer_append_byte(text, '/');
        number_format(text, slot_of(number, 1), radix);
    } else if (radix == 10 || !isfinite(to_float(number))) {
        char *start = buffer_reserve(text, FLOAT_TEXT_MAX);
        exact_need_workspace(text->interp, 0);
        text->length += float_text_write(to_float(number), start);
    } else {
        format_binary_float(text, to_float(number), radix);
    }
}
