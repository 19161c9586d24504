/* Characters. */
#include "interp/lib/support/arguments.h"
#include "interp/values/unicode.h"

static order compare_characters(mdn_interp *interp, mdn_value left, mdn_value right) {
    uint32_t first = need_character(interp, left);
    return order_of(first, need_character(interp, right));
}

static order compare_folded(mdn_interp *interp, mdn_value left, mdn_value right) {
    uint32_t first = unicode_foldcase(need_character(interp, left));
    return order_of(first, unicode_foldcase(need_character(interp, right)));
}

RELATIONS(characters, compare_characters)
RELATIONS(folded, compare_folded)

PREDICATE(character_test, is_character(value))
PREDICATE(alphabetic_test, unicode_is_alphabetic(need_character(interp, value)))
PREDICATE(numeric_test, unicode_is_numeric(need_character(interp, value)))
PREDICATE(whitespace_test, unicode_is_whitespace(need_character(interp, value)))
PREDICATE(upper_case_test, unicode_is_upper_case(need_character(interp, value)))
PREDICATE(lower_case_test, unicode_is_lower_case(need_character(interp, value)))

PRIMITIVE(character_upcase) {
    return from_character(unicode_upcase(need_character(interp, arguments[0])));
}

PRIMITIVE(character_downcase) {
    return from_character(unicode_downcase(need_character(interp, arguments[0])));
}

PRIMITIVE(character_foldcase) {
    return from_character(unicode_foldcase(need_character(interp, arguments[0])));
}

PRIMITIVE(digit_value) {
    int digit = unicode_digit_value(need_character(interp, arguments[0]));
    return digit < 0 ? VALUE_FALSE : from_fixnum(digit);
}

PRIMITIVE(character_to_integer) {
    return from_fixnum(need_character(interp, arguments[0]));
}

PRIMITIVE(integer_to_character) {
    if (!is_fixnum(arguments[0]) || !unicode_is_scalar(to_fixnum(arguments[0]))) {
        fail_type(interp, arguments[0], "a Unicode scalar value");
    }
    return from_character((uint32_t)to_fixnum(arguments[0]));
}

const primitive character_primitives[] = {
    {"char?", character_test, 1, 1},
    RELATION_ROWS("char", "?", characters),
    RELATION_ROWS("char-ci", "?", folded),
    {"char-alphabetic?", alphabetic_test, 1, 1},
    {"char-numeric?", numeric_test, 1, 1},
    {"char-whitespace?", whitespace_test, 1, 1},
    {"char-upper-case?", upper_case_test, 1, 1},
    {"char-lower-case?", lower_case_test, 1, 1},
    {"char-upcase", character_upcase, 1, 1},
    {"char-downcase", character_downcase, 1, 1},
    {"char-foldcase", character_foldcase, 1, 1},
    {"digit-value", digit_value, 1, 1},
    {"char->integer", character_to_integer, 1, 1},
    {"integer->char", integer_to_character, 1, 1},
    {0},
};
