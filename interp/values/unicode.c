#include "unicode.h"
#include "unicode_properties.h"

#include <string.h>
#include <utf8proc.h>

enum {
    CASE_DISTANCE = 'a' - 'A',
    NEXT_LINE = 0x85,
    SHARP_S = 0xdf,
    DOTTED_CAPITAL_I = 0x130,
    COMBINING_DOT_ABOVE = 0x307,
    CAPITAL_SIGMA = 0x3a3,
    FINAL_SIGMA = 0x3c2
};

#define CATEGORY(name) (1U << UTF8PROC_CATEGORY_##name)
#define CASED (CATEGORY(LU) | CATEGORY(LL) | CATEGORY(LT))
#define SEPARATORS (CATEGORY(ZS) | CATEGORY(ZL) | CATEGORY(ZP))

static bool in_categories(uint32_t code, uint32_t categories) {
    return (categories >> utf8proc_category((int32_t)code) & 1) != 0;
}

bool unicode_is_alphabetic(uint32_t code) {
    if (code < UNICODE_ASCII_END) {
        return (code | CASE_DISTANCE) - 'a' < 26;
    }
    return in_categories(code, CASED | CATEGORY(LM) | CATEGORY(LO) | CATEGORY(NL)) ||
           unicode_is_other_alphabetic(code);
}

bool unicode_is_numeric(uint32_t code) {
    return code < UNICODE_ASCII_END ? code - '0' < 10 : in_categories(code, CATEGORY(ND));
}

bool unicode_is_whitespace(uint32_t code) {
    if (code < UNICODE_ASCII_END) {
        return code == ' ' || (code >= '\t' && code <= '\r');
    }
    return code == NEXT_LINE || in_categories(code, SEPARATORS);
}

bool unicode_is_upper_case(uint32_t code) {
    return in_categories(code, CATEGORY(LU)) ||
           (code >= UNICODE_ASCII_END && unicode_is_other_upper_case(code));
}

bool unicode_is_lower_case(uint32_t code) {
    return in_categories(code, CATEGORY(LL)) ||
           (code >= UNICODE_ASCII_END && unicode_is_other_lower_case(code));
}

bool unicode_is_graphic(uint32_t code) {
    if (code < UNICODE_ASCII_END) {
        return code > ' ' && code <= '~';
    }
    return !in_categories(code,
                          SEPARATORS | CATEGORY(CC) | CATEGORY(CF) | CATEGORY(CN) | CATEGORY(CO));
}

/* Unicode promises that decimal digits come in runs from 0 to 9. */
int unicode_digit_value(uint32_t code) {
    int before = -1;
    for (; unicode_is_numeric(code); code--) {
        before++;
    }
    return before < 0 ? -1 : before % 10;
}

uint32_t unicode_upcase(uint32_t code) {
    if (code < UNICODE_ASCII_END) {
        return code - 'a' < 26 ? code - CASE_DISTANCE : code;
    }
    /* utf8proc gives the sharp s a capital that Unicode's own mapping does not. */
    return code == SHARP_S ? code : (uint32_t)utf8proc_toupper((int32_t)code);
}

uint32_t unicode_downcase(uint32_t code) {
    if (code < UNICODE_ASCII_END) {
        return code - 'A' < 26 ? code + CASE_DISTANCE : code;
    }
    return (uint32_t)utf8proc_tolower((int32_t)code);
}

static size_t fold(uint32_t code, uint32_t *folded) {
    if (code < UNICODE_ASCII_END) {
        folded[0] = unicode_downcase(code);
        return 1;
    }
    return (size_t)utf8proc_decompose_char((int32_t)code, (int32_t *)folded, UNICODE_EXPANSION_MAX,
                                           UTF8PROC_CASEFOLD, NULL);
}

uint32_t unicode_foldcase(uint32_t code) {
    uint32_t folded[UNICODE_EXPANSION_MAX];
    if (fold(code, folded) == 1) {
        return folded[0];
    }
    return code == DOTTED_CAPITAL_I ? code : unicode_downcase(code);
}

size_t unicode_full_foldcase(const uint32_t *text, size_t length, size_t index, uint32_t *mapped) {
    (void)length;
    return fold(text[index], mapped);
}

/* The characters whose capital is several letters are those that fold to several. */
size_t unicode_full_upcase(const uint32_t *text, size_t length, size_t index, uint32_t *mapped) {
    size_t count = unicode_full_foldcase(text, length, index, mapped);
    if (count == 1 || unicode_is_upper_case(text[index])) {
        mapped[0] = unicode_upcase(text[index]);
        return 1;
    }
    for (size_t letter = 0; letter < count; letter++) {
        mapped[letter] = unicode_upcase(mapped[letter]);
    }
    return count;
}

static bool is_cased(uint32_t code) {
    return in_categories(code, CASED) || unicode_is_upper_case(code) || unicode_is_lower_case(code);
}

static bool is_case_ignorable(uint32_t code) {
    return in_categories(code, CATEGORY(MN) | CATEGORY(ME) | CATEGORY(CF) | CATEGORY(LM) |
                                   CATEGORY(SK)) ||
           unicode_is_other_case_ignorable(code);
}

/* Whether the next letter in the direction of `step` has case; accents and the like aside. */
static bool is_beside_cased(const uint32_t *text, size_t length, size_t index, int step) {
    do {
        index += (size_t)step;
    } while (index < length && is_case_ignorable(text[index]));
    return index < length && is_cased(text[index]);
}

size_t unicode_full_downcase(const uint32_t *text, size_t length, size_t index, uint32_t *mapped) {
    bool ends_word = text[index] == CAPITAL_SIGMA && is_beside_cased(text, length, index, -1) &&
                     !is_beside_cased(text, length, index, 1);
    mapped[0] = ends_word ? FINAL_SIGMA : unicode_downcase(text[index]);
    if (text[index] == DOTTED_CAPITAL_I) {
        mapped[1] = COMBINING_DOT_ABOVE;
        return 2;
    }
    return 1;
}

size_t unicode_encode_wide(uint32_t code, char *bytes) {
    return (size_t)utf8proc_encode_char((int32_t)code, (uint8_t *)bytes);
}

size_t unicode_decode_wide(const char *bytes, size_t length, uint32_t *code) {
    ptrdiff_t used = utf8proc_iterate((const uint8_t *)bytes, (ptrdiff_t)length, (int32_t *)code);
    return used > 0 ? (size_t)used : 0;
}

size_t unicode_sequence_length(char first) {
    size_t length = (size_t)utf8proc_utf8class[(uint8_t)first];
    return length ? length : 1;
}

/* The names of R7RS, which are printed, then older ones that are only read. */
static const struct {
    char name[10];
    uint8_t code;
} names[] = {{"alarm", '\a'},   {"backspace", '\b'}, {"delete", 0x7f},   {"escape", 0x1b},
             {"newline", '\n'}, {"null", 0},         {"return", '\r'},   {"space", ' '},
             {"tab", '\t'},     {"nul", 0},          {"linefeed", '\n'}, {"page", '\f'}};

enum { NAME_COUNT = sizeof names / sizeof names[0], STANDARD_NAME_COUNT = 9 };

const char *unicode_character_name(uint32_t code) {
    for (size_t index = 0; index < STANDARD_NAME_COUNT; index++) {
        if (names[index].code == code) {
            return names[index].name;
        }
    }
    return NULL;
}

int32_t unicode_named_character(const char *name, size_t length) {
    for (size_t index = 0; index < NAME_COUNT; index++) {
        if (strlen(names[index].name) == length && memcmp(names[index].name, name, length) == 0) {
            return names[index].code;
        }
    }
    return -1;
}
