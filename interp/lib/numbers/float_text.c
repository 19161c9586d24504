/* Every real between the midpoints to a float's two neighbours reads back as that float. Both
 * midpoints are scaled, exactly, by a power of ten that makes them fit a word; then the answer is
 * the number between them that ends in the most zeros. */
#include "float_text.h"

#include <float.h>
#include <gmp.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum {
    LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG,
    POSITIONAL_LEAST = -5, /* the places of the point that are written without an exponent */
    POSITIONAL_MOST = 21
};

typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

typedef struct scaled {
    uint64_t floor;
    bool exact;
} scaled;

/* number * 2^twos / 10^tens, where `fives` is 5^|tens|. */
static scaled scale(uint64_t number, int twos, int tens, const mpz_t fives, mpz_t work) {
    scaled result = {0, true};
    int shift = twos - tens;
    mpz_set_ui(work, number);
    if (tens < 0) {
        mpz_mul(work, work, fives);
    }
    if (shift >= 0) {
        mpz_mul_2exp(work, work, (mp_bitcnt_t)shift);
    } else {
        result.exact = mpz_divisible_2exp_p(work, (mp_bitcnt_t)-shift);
        mpz_tdiv_q_2exp(work, work, (mp_bitcnt_t)-shift);
    }
    if (tens > 0) {
        result.exact = result.exact && mpz_divisible_p(work, fives);
        mpz_tdiv_q(work, work, fives);
    }
    result.floor = mpz_get_ui(work);
    return result;
}

/* Of the roundest numbers from `least` to `most`, the nearest to `middle`. At least ten numbers
 * lie between the two. */
static decimal roundest_between(uint64_t least, scaled middle, uint64_t most, int exponent) {
    uint64_t unit = 1;
    do {
        least = (least + 9) / 10;
        most /= 10;
        unit *= 10;
        exponent++;
    } while ((least + 9) / 10 <= most / 10);
    uint64_t digits = middle.floor / unit;
    uint64_t rest = middle.floor % unit;
    digits += rest > unit / 2 || (rest == unit / 2 && (!middle.exact || digits % 2 == 1));
    return (decimal){digits < least ? least : digits > most ? most : digits, exponent};
}

static decimal shortest_decimal(double positive) {
    int twos = ilogb(positive) - (DBL_MANT_DIG - 1);
    twos = twos < LEAST_EXPONENT ? LEAST_EXPONENT : twos;
    uint64_t mantissa = (uint64_t)ldexp(positive, -twos);
    bool lower_is_nearer = mantissa == UINT64_C(1) << (DBL_MANT_DIG - 1) && twos > LEAST_EXPONENT;
    bool owns_midpoints = mantissa % 2 == 0; /* reading rounds ties to even */

    twos -= 2; /* in quarters, so that the midpoints are whole */
    int tens = (int)floor(twos * (M_LN2 / M_LN10)) - 1;
    mpz_t fives;
    mpz_t work;
    mpz_inits(fives, work, NULL);
    mpz_ui_pow_ui(fives, 5, (unsigned long)(tens < 0 ? -tens : tens));
    scaled low = scale(4 * mantissa - (lower_is_nearer ? 1 : 2), twos, tens, fives, work);
    scaled middle = scale(4 * mantissa, twos, tens, fives, work);
    scaled high = scale(4 * mantissa + 2, twos, tens, fives, work);
    mpz_clears(fives, work, NULL);
    return roundest_between(low.floor + !(low.exact && owns_midpoints), middle,
                            high.floor - (high.exact && !owns_midpoints), tens);
}

static size_t lay_out(decimal number, char *text, size_t room) {
    static const char zeros[] = "000000000000000000000";
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%llu", (unsigned long long)number.digits);
    int point = count + number.exponent;
    int length = 0;
    if (point < POSITIONAL_LEAST || point > POSITIONAL_MOST) {
        length =
            snprintf(text, room, "%c.%se%d", digits[0], count > 1 ? digits + 1 : "0", point - 1);
    } else if (point <= 0) {
        length = snprintf(text, room, "0.%.*s%s", -point, zeros, digits);
    } else if (point >= count) {
        length = snprintf(text, room, "%s%.*s.0", digits, point - count, zeros);
    } else {
        length = snprintf(text, room, "%.*s.%s", point, digits, digits + point);
    }
    return (size_t)length;
}

size_t float_text_write(double number, char *text) {
    if (!isfinite(number)) {
        const char *name = isnan(number) ? "+nan.0" : number > 0 ? "+inf.0" : "-inf.0";
        return (size_t)(stpcpy(text, name) - text);
    }
    size_t length = 0;
    if (signbit(number)) {
        text[length++] = '-';
    }
    decimal digits = number == 0 ? (decimal){0, 0} : shortest_decimal(fabs(number));
    return length + lay_out(digits, text + length, FLOAT_TEXT_MAX - length);
}
