#include "racket_lexer.h"
#include "scanner.h"

#include "interp/values/number_text.h"
#include "interp/values/unicode.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { SHORT_INTEGER_DIGITS = 17 };

static token atom(syntax *datum) {
    return (token){.kind = TOKEN_ATOM, .span = datum->span, .atom = datum};
}

static token immediate(lexer_state *lexer, uint32_t start, mdn_value value) {
    return atom(syntax_of_immediate(lexer->arena, value, scanner_since(lexer, start)));
}

static token text_atom(lexer_state *lexer, uint32_t start, syntax_kind kind) {
    return atom(syntax_of_text(lexer->arena, kind, lexer->text.items, lexer->text.count,
                               scanner_since(lexer, start)));
}

static syntax *symbol(lexer_state *lexer, uint32_t start, const char *text, size_t length) {
    source_span span = scanner_since(lexer, start);
    if (!lexer->identifiers) {
        return syntax_of_text(lexer->arena, SYNTAX_SYMBOL, text, length, span);
    }
    return syntax_of_identifier(lexer->arena, syntax_intern(lexer->identifiers, text, length),
                                span);
}

static token abbreviation(lexer_state *lexer, uint32_t start, const char *name) {
    syntax *keyword = symbol(lexer, start, name, strlen(name));
    return (token){.kind = TOKEN_ABBREVIATION, .span = keyword->span, .atom = keyword};
}

/* Integers that are certain to be fixnums become values at once, since library names and
 * bytevectors need them. */
static bool is_short_integer(const char *text, size_t length, intptr_t *number) {
    int radix = 10;
    if (text[0] == '#' && text[1] && strchr("bBoOdDxX", text[1])) {
        int letter = text[1] | 0x20;
        radix = letter == 'b' ? 2 : letter == 'o' ? 8 : letter == 'd' ? 10 : 16;
        text += 2;
        length -= 2;
    }
    char *end;
    *number = strtol(text, &end, radix);
    return end == text + length && length <= (radix == 16 ? 15 : SHORT_INTEGER_DIGITS);
}

static token classify_word(lexer_state *lexer, uint32_t start) {
    const char *text = scanner_take_word(lexer);
    size_t length = lexer->text.count;
    if (length == 1 && text[0] == '.') {
        return (token){.kind = TOKEN_DOT, .span = scanner_since(lexer, start)};
    }
    bool may_be_number =
        scanner_is_digit(text[0]) || (length > 1 && text[0] && strchr("+-.#", text[0]));
    number_status status = may_be_number ? number_classify(text, length, 10) : NUMBER_NOT_A_NUMBER;
    intptr_t number;
    if (status == NUMBER_OK) {
        return is_short_integer(text, length, &number)
                   ? immediate(lexer, start, from_fixnum(number))
                   : text_atom(lexer, start, SYNTAX_NUMBER);
    }
    if (status != NUMBER_NOT_A_NUMBER) {
        SCANNER_FAIL(lexer, start, "%s: %s", number_problem(status), text);
    }
    if (lexer->racket && text[0] == '#' && text[1] == ':') {
        return text_atom(lexer, start, SYNTAX_SYMBOL);
    }
    if (text[0] == '#' && !(lexer->source && text[1] == '%')) {
        racket_refuse_notation(lexer, start, text);
        SCANNER_FAIL(lexer, start, "unknown syntax %s", text);
    }
    return atom(symbol(lexer, start, text, length));
}

static token character(lexer_state *lexer, uint32_t start) {
    int32_t code = scanner_take_content(lexer);
    if (code == SCANNER_END) {
        lexer_fail_incomplete(lexer, scanner_since(lexer, start),
                              "the text ends inside a character");
    }
    if (!scanner_is_delimiter(code) && !scanner_is_delimiter(scanner_peek(lexer))) {
        scanner_append_folded(lexer, code);
        const char *name = scanner_take_word(lexer);
        size_t length = lexer->text.count;
        code = (name[0] | 0x20) == 'x' ? scanner_hexadecimal_character(name + 1, length - 1) : -1;
        /* Older programs write #\Space. */
        for (size_t index = 0; index < length; index++) {
            lexer->text.items[index] |= name[index] >= 'A' && name[index] <= 'Z' ? 0x20 : 0;
        }
        code = code < 0 ? unicode_named_character(name, length) : code;
        code = code < 0 && lexer->racket ? racket_named_character(name, length) : code;
        if (code < 0) {
            SCANNER_FAIL(lexer, start, "there is no character #\\%s", name);
        }
    }
    return immediate(lexer, start, from_character((uint32_t)code));
}

static token label(lexer_state *lexer, uint32_t start) {
    uintptr_t number = 0;
    while (scanner_is_digit(scanner_peek(lexer)) && number < UINTPTR_MAX / 16) {
        number = number * 10 + (uintptr_t)(scanner_take(lexer) - '0');
    }
    bool defines = scanner_take_if(lexer, '=');
    if (!defines && !scanner_take_if(lexer, '#')) {
        SCANNER_FAIL(lexer, start, "a datum label is written #1= and referred to as #1#");
    }
    return (token){defines ? TOKEN_LABEL : TOKEN_REFERENCE, scanner_since(lexer, start),
                   .label = number};
}

static bool is_opener(int32_t code) {
    return code == '(' || code == '[' || code == '{';
}

static token bracket(lexer_state *lexer, uint32_t start, token_kind kind) {
    char taken = (char)scanner_take(lexer);
    return (token){kind, scanner_since(lexer, start), .bracket = taken};
}

/* After a # that starts no comment or directive. */
static token sharp(lexer_state *lexer, uint32_t start) {
    if (is_opener(scanner_peek(lexer))) {
        return bracket(lexer, start, TOKEN_OPEN_VECTOR);
    }
    if (scanner_is_digit(scanner_peek(lexer))) {
        return label(lexer, start);
    }
    if (scanner_take_if(lexer, '\\')) {
        return character(lexer, start);
    }
    if (scanner_take_if(lexer, ';')) {
        return (token){.kind = TOKEN_DATUM_COMMENT, .span = scanner_since(lexer, start)};
    }
    scanner_append(lexer, '#');
    const char *word = scanner_take_word(lexer);
    bool is_truth = strcasecmp(word, "#t") == 0 || strcasecmp(word, "#true") == 0;
    if (is_truth || strcasecmp(word, "#f") == 0 || strcasecmp(word, "#false") == 0) {
        return immediate(lexer, start, from_bool(is_truth));
    }
    if (strcasecmp(word, "#u8") == 0 && is_opener(scanner_peek(lexer))) {
        return bracket(lexer, start, TOKEN_OPEN_BYTEVECTOR);
    }
    if (lexer->racket && words_include("#hash #hasheq #hasheqv #rx #px ", word)) {
        char name[sizeof "#%hasheqv"];
        (void)snprintf(name, sizeof name, "#%%%s", word + 1);
        token constructor = abbreviation(lexer, start, name);
        constructor.kind = TOKEN_CONSTRUCTOR;
        return constructor;
    }
    return classify_word(lexer, start);
}

/* The # has been taken. */
static bool takes_language_mark(lexer_state *lexer) {
    const char *rest = lexer->source ? lexer->source->text + lexer->offset : "";
    size_t length = strncmp(rest, "!racket", strlen("!racket")) == 0 ? 1
                    : strncmp(rest, "lang", strlen("lang")) == 0     ? strlen("lang")
                                                                     : 0;
    lexer->offset += (uint32_t)length;
    return length > 0;
}

static void take_directive(lexer_state *lexer, uint32_t start) {
    if (start == 0 && (scanner_peek(lexer) == '/' || scanner_peek(lexer) == ' ')) {
        scanner_skip_line(lexer);
        return;
    }
    const char *word = scanner_take_word(lexer);
    if (strcasecmp(word, "fold-case") == 0 || strcasecmp(word, "no-fold-case") == 0) {
        lexer->fold_case = (word[0] | 0x20) == 'f';
    } else if (strcmp(word, "r7rs") != 0) {
        SCANNER_FAIL(lexer, start, "unknown directive #!%s", word);
    }
}

static void refuse_look_alike(lexer_state *lexer, uint32_t start, int32_t code) {
    if (lexer->source && code >= 0x2018 && code <= 0x201f) {
        SCANNER_FAIL(lexer, start, "this is a typographic quotation mark: write a plain %s",
                     code < 0x201c ? "'" : "\"");
    }
    if (lexer->source && (code < ' ' || code == 0x7f)) {
        SCANNER_FAIL(lexer, start, "the control character U+%04X cannot be part of a program",
                     (unsigned)code);
    }
}

/* The token that starts with `code`, which is neither a space nor a #. */
static token plain_token(lexer_state *lexer, uint32_t start, int32_t code) {
    if (code == SCANNER_END) {
        return (token){.kind = TOKEN_END, .span = scanner_since(lexer, start)};
    }
    if (is_opener(code) || code == ')' || code == ']' || code == '}') {
        return bracket(lexer, start, is_opener(code) ? TOKEN_OPEN : TOKEN_CLOSE);
    }
    if (code == '"' || code == '|') {
        scanner_take_quoted(lexer, start, scanner_take(lexer));
        return code == '"' ? text_atom(lexer, start, SYNTAX_STRING)
                           : atom(symbol(lexer, start, scanner_text(lexer), lexer->text.count));
    }
    if (code == '\'' || code == '`') {
        return abbreviation(lexer, start, scanner_take(lexer) == '`' ? "quasiquote" : "quote");
    }
    if (code == ',') {
        scanner_take(lexer);
        return abbreviation(lexer, start,
                            scanner_take_if(lexer, '@') ? "unquote-splicing" : "unquote");
    }
    refuse_look_alike(lexer, start, code);
    return classify_word(lexer, start);
}

token lexer_next(lexer_state *lexer) {
    for (;;) {
        uint32_t start = lexer->offset;
        int32_t code = scanner_peek(lexer);
        lexer->text.count = 0;
        if (scanner_is_space(code)) {
            scanner_take(lexer);
        } else if (code == ';') {
            scanner_skip_line(lexer);
        } else if (code != '#') {
            return plain_token(lexer, start, code);
        } else if (scanner_take(lexer), scanner_take_if(lexer, '|')) {
            scanner_skip_block_comment(lexer, start);
        } else if (takes_language_mark(lexer)) {
            racket_take_language(lexer, start);
        } else if (scanner_take_if(lexer, '!')) {
            take_directive(lexer, start);
        } else {
            return sharp(lexer, start);
        }
    }
}
