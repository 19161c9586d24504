#include "scanner.h"

#include "interp/values/unicode.h"

#include <string.h>

enum { REPLACEMENT = 0xfffd };

int32_t scanner_peek(const lexer_state *lexer) {
    if (!lexer->source) {
        return lexer->input->peek(lexer->input->context);
    }
    size_t left = lexer->source->length - lexer->offset;
    const char *next = lexer->source->text + lexer->offset;
    uint32_t code = (uint8_t)*next;
    if (code >= 0x80) {
        unicode_decode(next, left, &code);
    }
    return left ? (int32_t)code : SCANNER_END;
}

int32_t scanner_take(lexer_state *lexer) {
    escape_if_interrupted(lexer->arena->escape);
    if (!lexer->source) {
        return lexer->input->next(lexer->input->context);
    }
    int32_t code = scanner_peek(lexer);
    if (code != SCANNER_END) {
        lexer->offset +=
            code < 0x80 ? 1 : unicode_sequence_length(lexer->source->text[lexer->offset]);
    }
    return code;
}

bool scanner_take_if(lexer_state *lexer, int32_t wanted) {
    return scanner_peek(lexer) == wanted && scanner_take(lexer) == wanted;
}

source_span scanner_since(const lexer_state *lexer, uint32_t start) {
    return (source_span){lexer->source, start, lexer->offset};
}

void lexer_fail_incomplete(lexer_state *lexer, source_span span, const char *message) {
    front_error *error = lexer->arena->escape->details;
    *error = (front_error){.status = MDN_ERROR_PROGRAM, .span = span, .incomplete = true};
    memcpy(error->message, message, strlen(message) + 1);
    escape_with(lexer->arena->escape, ESCAPE_ERROR);
}

bool scanner_is_space(int32_t code) {
    if (code < 0x80) {
        return code == ' ' || (code >= '\t' && code <= '\r');
    }
    return unicode_is_whitespace((uint32_t)code) || code == 0xfeff || code == 0x200b ||
           code == 0x2060;
}

bool scanner_is_delimiter(int32_t code) {
    return code == SCANNER_END || scanner_is_space(code) ||
           (code > 0 && code < 0x80 && strchr("()[]{}\";|,`", code));
}

void scanner_append(lexer_state *lexer, int32_t code) {
    char bytes[UNICODE_UTF8_MAX] = {(char)code};
    size_t size = code < 0x80 ? 1 : unicode_encode((uint32_t)code, bytes);
    for (size_t index = 0; index < size; index++) {
        ARENA_PUSH(lexer->scratch, &lexer->text, bytes[index]);
    }
}

int32_t scanner_take_content(lexer_state *lexer) {
    uint32_t start = lexer->offset;
    int32_t code = scanner_take(lexer);
    if (code == REPLACEMENT && lexer->source && lexer->source->legacy) {
        SCANNER_FAIL(lexer, start,
                     "this is not valid UTF-8: the file seems to be in a legacy encoding such as "
                     "Windows-1252 or Latin-1, so save it as UTF-8");
    }
    return code;
}

void scanner_append_folded(lexer_state *lexer, int32_t code) {
    uint32_t folded[UNICODE_EXPANSION_MAX] = {(uint32_t)code};
    size_t count =
        lexer->fold_case ? unicode_full_foldcase(&(uint32_t){(uint32_t)code}, 1, 0, folded) : 1;
    for (size_t index = 0; index < count; index++) {
        scanner_append(lexer, (int32_t)folded[index]);
    }
}

const char *scanner_text(lexer_state *lexer) {
    scanner_append(lexer, 0);
    lexer->text.count--;
    return lexer->text.items;
}

const char *scanner_take_word(lexer_state *lexer) {
    while (!scanner_is_delimiter(scanner_peek(lexer)) &&
           !(lexer->racket && scanner_peek(lexer) == '\'')) {
        scanner_append_folded(lexer, scanner_take_content(lexer));
    }
    return scanner_text(lexer);
}

int32_t scanner_hexadecimal_character(const char *text, size_t length) {
    intptr_t code = length ? 0 : -1;
    for (size_t index = 0; index < length && code >= 0 && code <= 0x10ffff; index++) {
        int letter = text[index] | 0x20;
        bool is_letter = letter >= 'a' && letter <= 'f';
        code = scanner_is_digit(text[index]) ? code * 16 + text[index] - '0'
               : is_letter                   ? code * 16 + letter - 'a' + 10
                                             : -1;
    }
    return unicode_is_scalar(code) ? (int32_t)code : -1;
}

static void take_hexadecimal_escape(lexer_state *lexer, uint32_t start) {
    size_t base = lexer->text.count;
    while (!scanner_is_delimiter(scanner_peek(lexer))) {
        scanner_append(lexer, scanner_take(lexer));
    }
    int32_t code =
        scanner_hexadecimal_character(scanner_text(lexer) + base, lexer->text.count - base);
    if (code < 0 || !scanner_take_if(lexer, ';')) {
        SCANNER_FAIL(lexer, start,
                     "\\x needs the hexadecimal number of a character and a semicolon");
    }
    lexer->text.count = base;
    scanner_append(lexer, code);
}

static void skip_blanks(lexer_state *lexer) {
    while (scanner_take_if(lexer, ' ') || scanner_take_if(lexer, '\t')) {
    }
}

/* Racket's numeric escapes end after `most` digits, and have no semicolon. */
static void take_digits(lexer_state *lexer, uint32_t start, int32_t radix, size_t most) {
    intptr_t code = 0;
    size_t count = 0;
    for (; count < most && scanner_peek(lexer) > 0 && scanner_peek(lexer) < 0x80; count++) {
        int32_t digit = scanner_hexadecimal_character(&(char){(char)scanner_peek(lexer)}, 1);
        if (digit < 0 || digit >= radix) {
            break;
        }
        code = code * radix + digit;
        scanner_take(lexer);
    }
    if (count == 0 || !unicode_is_scalar(code)) {
        SCANNER_FAIL(lexer, start, "this escape needs the number of a character");
    }
    scanner_append(lexer, (int32_t)code);
}

static bool takes_racket_escape(lexer_state *lexer, uint32_t start) {
    static const char letters[] = "efv'";
    static const char meanings[] = "\033\f\v'";
    int32_t code = scanner_peek(lexer);
    const char *letter = code > 0 && code < 0x80 ? strchr(letters, code) : NULL;
    if (code >= '0' && code <= '7') {
        take_digits(lexer, start, 8, 3);
    } else if (code == 'x' || code == 'u' || code == 'U') {
        scanner_take(lexer);
        take_digits(lexer, start, 16, code == 'x' ? 2 : code == 'u' ? 4 : 8);
    } else if (letter) {
        scanner_take(lexer);
        scanner_append(lexer, meanings[letter - letters]);
    } else {
        return scanner_take_if(lexer, '\n');
    }
    return true;
}

static void take_escape(lexer_state *lexer, uint32_t start) {
    static const char letters[] = "abtnr\"\\|";
    static const char meanings[] = "\a\b\t\n\r\"\\|";
    int32_t code = scanner_peek(lexer);
    const char *letter = code > 0 && code < 0x80 ? strchr(letters, code) : NULL;
    if (letter) {
        scanner_take(lexer);
        scanner_append(lexer, meanings[letter - letters]);
    } else if (scanner_take_if(lexer, 'x') || scanner_take_if(lexer, 'X')) {
        take_hexadecimal_escape(lexer, start);
    } else {
        skip_blanks(lexer);
        bool had_return = scanner_take_if(lexer, '\r');
        if (!scanner_take_if(lexer, '\n') && !had_return && scanner_peek(lexer) != SCANNER_END) {
            SCANNER_FAIL(lexer, start, "unknown escape: a backslash itself is written \\\\");
        }
        skip_blanks(lexer);
    }
}

void scanner_take_quoted(lexer_state *lexer, uint32_t start, int32_t quote) {
    for (;;) {
        uint32_t place = lexer->offset;
        int32_t code = scanner_take_content(lexer);
        if (code == SCANNER_END) {
            lexer_fail_incomplete(lexer, (source_span){lexer->source, start, start + 1},
                                  quote == '"' ? "this string is never closed"
                                               : "this | is never closed");
        }
        if (code == quote) {
            return;
        }
        if (code == '\r' && quote == '"') {
            scanner_take_if(lexer, '\n');
            scanner_append(lexer, '\n');
        } else if (code != '\\') {
            scanner_append(lexer, code);
        } else if (!lexer->racket || !takes_racket_escape(lexer, place)) {
            take_escape(lexer, place);
        }
    }
}

void scanner_skip_line(lexer_state *lexer) {
    for (int32_t code = scanner_peek(lexer); code != SCANNER_END && code != '\n' && code != '\r';
         code = scanner_peek(lexer)) {
        scanner_take(lexer);
    }
}

void scanner_skip_block_comment(lexer_state *lexer, uint32_t start) {
    for (size_t depth = 1; depth > 0;) {
        int32_t code = scanner_take(lexer);
        if (code == SCANNER_END) {
            lexer_fail_incomplete(lexer, (source_span){lexer->source, start, start + 2},
                                  "this comment is never closed: a |# is missing");
        }
        depth += code == '#' && scanner_take_if(lexer, '|');
        depth -= code == '|' && scanner_take_if(lexer, '#');
    }
}
