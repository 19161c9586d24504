/* Text to numbers. A float is first read as an exact ratio and then rounded once, so the result is
 * the nearest float whatever the radix, the number of digits or the locale. */
#include "number_text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
    EXACT_POWERS_OF_TEN = 22, /* those that a float holds exactly */
    FLOAT_DIGITS_MAX = 400    /* a decimal exponent beyond this gives zero or infinity */
};

#define EXPONENT_CEILING (INT64_C(1) << 40) /* larger ones all come to the same */

typedef struct digit_run {
    const char *start;
    size_t count;
} digit_run;

/* The parts of a real number's text: whole/denominator, or whole.fraction and an exponent. */
typedef struct numeral {
    const char *at;
    const char *end;
    int radix;
    char exactness; /* 'e', 'i', or 0 if the text does not say */
    bool has_sign;
    bool negative;
    bool is_decimal;
    double special; /* infinity or NaN; otherwise 0 */
    digit_run whole;
    digit_run fraction;
    digit_run denominator;
    int64_t exponent;
} numeral;

static int lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

/* Larger than any radix if it is no digit. */
static int digit_of(char digit) {
    int letter = lower(digit);
    return letter >= '0' && letter <= '9'   ? letter - '0'
           : letter >= 'a' && letter <= 'z' ? letter - 'a' + 10
                                            : INT_MAX;
}

/* Takes the next character if it is one of `letters`, and returns it in lower case; else 0. */
static int take_one_of(numeral *text, const char *letters) {
    for (; text->at < text->end && *letters; letters++) {
        if (lower(*text->at) == *letters) {
            text->at++;
            return *letters;
        }
    }
    return 0;
}

static bool take_word(numeral *text, const char *word) {
    const char *at = text->at;
    for (; *word; word++, at++) {
        if (at == text->end || lower(*at) != *word) {
            return false;
        }
    }
    text->at = at;
    return true;
}

static digit_run take_digits(numeral *text) {
    const char *start = text->at;
    while (text->at < text->end && digit_of(*text->at) < text->radix) {
        text->at++;
    }
    return (digit_run){start, (size_t)(text->at - start)};
}

static bool take_prefixes(numeral *text) {
    int radix = 0;
    while (take_one_of(text, "#")) {
        int letter = take_one_of(text, "eibodx");
        bool is_exactness = letter == 'e' || letter == 'i';
        if (!letter || (is_exactness ? text->exactness : radix)) {
            return false;
        }
        if (is_exactness) {
            text->exactness = (char)letter;
        } else {
            radix = letter == 'b' ? 2 : letter == 'o' ? 8 : letter == 'd' ? 10 : 16;
        }
    }
    text->radix = radix ? radix : text->radix;
    return true;
}

/* Older reports have s, f, d and l for precisions; all mean e here. */
static bool take_exponent(numeral *text) {
    if (text->radix != 10 || !take_one_of(text, "esfdl")) {
        return true;
    }
    int sign = take_one_of(text, "+-") == '-' ? -1 : 1;
    digit_run digits = take_digits(text);
    for (size_t index = 0; index < digits.count && text->exponent < EXPONENT_CEILING; index++) {
        text->exponent = text->exponent * 10 + digit_of(digits.start[index]);
    }
    text->exponent *= sign;
    text->is_decimal = true;
    return digits.count > 0;
}

static bool take_real(numeral *text) {
    int sign = take_one_of(text, "+-");
    text->has_sign = sign != 0;
    text->negative = sign == '-';
    text->special = !sign                      ? 0
                    : take_word(text, "inf.0") ? HUGE_VAL
                    : take_word(text, "nan.0") ? NAN
                                               : 0;
    if (text->special != 0) {
        return true;
    }
    text->whole = take_digits(text);
    if (take_one_of(text, "/")) {
        text->denominator = take_digits(text);
        return text->whole.count > 0 && text->denominator.count > 0;
    }
    text->is_decimal = take_one_of(text, ".");
    text->fraction = take_digits(text);
    return text->whole.count + text->fraction.count > 0 && take_exponent(text);
}

/* Whether the rest of the text is an imaginary part, such as +i or -2.5i. */
static bool is_imaginary(const numeral *text) {
    numeral rest = {text->at, text->end, .radix = text->radix};
    bool is_unit = rest.end - rest.at == 2 && take_one_of(&rest, "+-");
    return (is_unit || (take_real(&rest) && rest.has_sign)) && take_one_of(&rest, "i") &&
           rest.at == rest.end;
}

static bool is_zero(digit_run digits) {
    size_t index = 0;
    while (index < digits.count && digits.start[index] == '0') {
        index++;
    }
    return index == digits.count;
}

static number_status scan(numeral *text) {
    if (!take_prefixes(text)) {
        return NUMBER_NOT_A_NUMBER;
    }
    numeral start = *text;
    bool is_real = take_real(text);
    if (is_real && text->at == text->end) {
        if (text->denominator.count > 0 && is_zero(text->denominator)) {
            return NUMBER_ZERO_DENOMINATOR;
        }
        return text->special != 0 && text->exactness == 'e' ? NUMBER_NOT_EXACT : NUMBER_OK;
    }
    bool is_complex =
        is_imaginary(&start) || (is_real && is_imaginary(text)) ||
        (is_real && take_one_of(text, "@") && take_real(text) && text->at == text->end);
    return is_complex ? NUMBER_COMPLEX : NUMBER_NOT_A_NUMBER;
}

number_status number_classify(const char *text, size_t length, int radix) {
    return scan(&(numeral){text, text + length, .radix = radix});
}

static const char *digit_at(digit_run first, digit_run second, size_t index) {
    return index < first.count ? first.start + index : second.start + (index - first.count);
}

/* The digits of both runs as one word; false if they do not fit a fixnum. */
static bool word_of(const numeral *text, digit_run first, digit_run second, intptr_t *word) {
    *word = 0;
    for (size_t index = 0; index < first.count + second.count; index++) {
        if (__builtin_mul_overflow(*word, text->radix, word) || *word > FIXNUM_MAX - text->radix) {
            return false;
        }
        *word += digit_of(*digit_at(first, second, index));
    }
    return true;
}

/* The text is the digits of the numerator and those of the denominator, if any, each ending in NUL.
 * Without the latter, `number` is the exponent. */
static void read_ratio(exact_job *job) {
    mpz_ptr numerator = mpq_numref(job->result);
    mpz_ptr denominator = mpq_denref(job->result);
    const char *below = job->text + strlen(job->text) + 1;
    mpz_set_str(numerator, job->text, job->radix);
    if (*below) {
        mpz_set_str(denominator, below, job->radix);
    } else {
        mpz_ui_pow_ui(denominator, (unsigned long)job->radix, (unsigned long)labs(job->number));
    }
    if (job->number > 0) {
        mpz_mul(numerator, numerator, denominator);
        mpz_set_ui(denominator, 1);
    }
}

static void read_lowest_terms(exact_job *job) {
    read_ratio(job);
    mpq_canonicalize(job->result);
}

static char *append_digits(char *end, digit_run digits) {
    return digits.count ? mempcpy(end, digits.start, digits.count) : end;
}

/* Leaves the number, without its sign, in the scratch number. False if it is too large. */
static bool ratio_of(const number_maker *maker, const numeral *text, bool inexact) {
    size_t above = text->whole.count + text->fraction.count;
    int64_t exponent = is_zero(text->whole) && is_zero(text->fraction) ? 0 : text->exponent;
    if (inexact) {
        int64_t reach = FLOAT_DIGITS_MAX + (int64_t)above;
        exponent = exponent > reach ? reach : exponent < -reach ? -reach : exponent;
    }
    exponent -= (int64_t)text->fraction.count;
    size_t digits = above + text->denominator.count;
    size_t bits = (size_t)((double)(digits + (size_t)llabs(exponent)) * log2(text->radix));
    exact_job job = {inexact ? read_ratio : read_lowest_terms,
                     bits,
                     bits,
                     maker->scratch,
                     .text = calloc(digits + 2, 1),
                     .radix = text->radix,
                     .number = exponent};
    if (!job.text) {
        return false;
    }
    append_digits(append_digits(append_digits(job.text, text->whole), text->fraction) + 1,
                  text->denominator);
    bool done = exact_job_run(&job, maker->interrupted);
    free(job.text);
    return done && (!inexact || exact_has_room(bits));
}

/* When the digits and the power of ten are both exact floats, one operation rounds correctly. */
static bool quick_float_of(const numeral *text, double *number) {
    intptr_t digits = 0;
    int64_t exponent = text->exponent - (int64_t)text->fraction.count;
    if (text->radix != 10 || text->denominator.count > 0 || llabs(exponent) > EXACT_POWERS_OF_TEN ||
        !word_of(text, text->whole, text->fraction, &digits) || digits >> DBL_MANT_DIG != 0) {
        return false;
    }
    double power = 1;
    for (int64_t left = llabs(exponent); left > 0; left--) {
        power *= 10;
    }
    *number = exponent < 0 ? (double)digits / power : (double)digits * power;
    return true;
}

/* The NaN that this processor's arithmetic makes, so that a computed one is eqv? to +nan.0. */
static double machine_nan(void) {
    volatile double infinity = HUGE_VAL;
    return infinity * 0;
}

static bool make_inexact(const number_maker *maker, const numeral *text, mdn_value *number) {
    double size = text->special;
    if (size == 0 && !quick_float_of(text, &size)) {
        if (!ratio_of(maker, text, true)) {
            return false;
        }
        size = exact_ratio_to_double(maker->scratch);
    }
    double inexact = isnan(size) ? machine_nan() : text->negative ? -size : size;
    *number = try_small_float(inexact);
    if (is_small_float(*number)) {
        return true;
    }
    *number = number_try_object(maker, mdn_shape_of(TYPE_FLONUM, 0, sizeof inexact), NULL);
    if (mdn_is_ref(*number)) {
        memcpy(mdn_bytes(*number), &inexact, sizeof inexact);
    }
    return mdn_is_ref(*number);
}

static bool make_exact(const number_maker *maker, const numeral *text, mdn_value *number) {
    intptr_t word = 0;
    if (!text->is_decimal && text->denominator.count == 0 &&
        word_of(text, text->whole, text->fraction, &word)) {
        *number = from_fixnum(text->negative ? -word : word);
        return true;
    }
    mpq_ptr ratio = maker->scratch;
    if (!ratio_of(maker, text, false)) {
        return false;
    }
    if (text->negative) {
        mpq_neg(ratio, ratio);
    }
    return exact_try_ratio(maker, number);
}

number_status number_parse(const number_maker *maker, const char *text, size_t length, int radix,
                           mdn_value *number) {
    numeral parts = {text, text + length, .radix = radix};
    number_status status = scan(&parts);
    if (status != NUMBER_OK) {
        return status;
    }
    bool inexact =
        parts.exactness ? parts.exactness == 'i' : parts.is_decimal || parts.special != 0;
    bool made = (inexact ? make_inexact : make_exact)(maker, &parts, number);
    return made ? NUMBER_OK : NUMBER_NO_MEMORY;
}

const char *number_problem(number_status status) {
    switch (status) {
    case NUMBER_COMPLEX:
        return "complex numbers are not supported";
    case NUMBER_ZERO_DENOMINATOR:
        return "division by zero in a number";
    case NUMBER_NOT_EXACT:
        return "there is no exact number for infinity or NaN";
    case NUMBER_NO_MEMORY:
        return "out of memory: there is no room for this number";
    default:
        return "not a number";
    }
}
