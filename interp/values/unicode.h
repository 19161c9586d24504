/* Classes and case of code points, and UTF-8. */
#ifndef INTERP_VALUES_UNICODE_H
#define INTERP_VALUES_UNICODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    UNICODE_ASCII_END = 0x80,
    UNICODE_UTF8_MAX = 4,     /* bytes in one encoded character */
    UNICODE_EXPANSION_MAX = 3 /* characters that one can become when its case changes */
};

static inline bool unicode_is_scalar(intptr_t code) {
    return code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

bool unicode_is_alphabetic(uint32_t code);
bool unicode_is_numeric(uint32_t code);
bool unicode_is_whitespace(uint32_t code);
bool unicode_is_upper_case(uint32_t code);
bool unicode_is_lower_case(uint32_t code);

/* Whether the character leaves a mark when printed. */
bool unicode_is_graphic(uint32_t code);

/* -1 if the character is not a decimal digit. */
int unicode_digit_value(uint32_t code);

uint32_t unicode_upcase(uint32_t code);
uint32_t unicode_downcase(uint32_t code);
uint32_t unicode_foldcase(uint32_t code);

/* A full case mapping: writes what `text[index]` becomes in its context and returns how many
 * characters that is. */
typedef size_t unicode_mapping(const uint32_t *text, size_t length, size_t index, uint32_t *mapped);
unicode_mapping unicode_full_upcase, unicode_full_downcase, unicode_full_foldcase;

size_t unicode_encode_wide(uint32_t code, char *bytes);
size_t unicode_decode_wide(const char *bytes, size_t length, uint32_t *code);

/* Returns the number of bytes written. */
static inline size_t unicode_encode(uint32_t code, char *bytes) {
    *bytes = (char)code;
    return code < UNICODE_ASCII_END ? 1 : unicode_encode_wide(code, bytes);
}

/* Returns the number of bytes read, or 0 if they do not start with a whole valid character. */
static inline size_t unicode_decode(const char *bytes, size_t length, uint32_t *code) {
    if (length > 0 && (uint8_t)*bytes < UNICODE_ASCII_END) {
        *code = (uint8_t)*bytes;
        return 1;
    }
    return unicode_decode_wide(bytes, length, code);
}

/* The length of the longest beginning of the bytes that is UTF-8. */
static inline size_t unicode_valid_length(const char *bytes, size_t length) {
    size_t valid = 0;
    uint32_t code = 0;
    for (size_t used = 1; used > 0 && valid < length; valid += used) {
        used = unicode_decode(bytes + valid, length - valid, &code);
    }
    return valid;
}

/* The length of the sequence that this byte starts; 1 for a byte that starts none. */
size_t unicode_sequence_length(char first);

/* The name after #\ for a character that has one, else NULL. */
const char *unicode_character_name(uint32_t code);

/* The character of that name, or -1. */
int32_t unicode_named_character(const char *name, size_t length);

#endif
