/* The lexer's lower half: takes characters, and gathers the text of a token. */
#ifndef INTERP_SYNTAX_SCANNER_H
#define INTERP_SYNTAX_SCANNER_H

#include "lexer.h"

enum { SCANNER_END = -1 };

#define SCANNER_FAIL(lexer, start, ...)                                                            \
    escape_raise((lexer)->arena->escape, scanner_since(lexer, start), __VA_ARGS__)

static inline bool scanner_is_digit(int32_t code) {
    return code >= '0' && code <= '9';
}

int32_t scanner_peek(const lexer_state *lexer);
int32_t scanner_take(lexer_state *lexer);
bool scanner_take_if(lexer_state *lexer, int32_t wanted);
source_span scanner_since(const lexer_state *lexer, uint32_t start);

/* Besides Unicode's spaces, the invisible marks that editors and web pages leave behind. */
bool scanner_is_space(int32_t code);

bool scanner_is_delimiter(int32_t code);
void scanner_append(lexer_state *lexer, int32_t code);

/* Takes a character that will be part of a datum. */
int32_t scanner_take_content(lexer_state *lexer);

void scanner_append_folded(lexer_state *lexer, int32_t code);

/* The text so far, followed by a NUL that its count leaves out. */
const char *scanner_text(lexer_state *lexer);

const char *scanner_take_word(lexer_state *lexer);

/* -1 unless the text is the hexadecimal number of a character. */
int32_t scanner_hexadecimal_character(const char *text, size_t length);

/* The rest of a string or of a |symbol|. */
void scanner_take_quoted(lexer_state *lexer, uint32_t start, int32_t quote);

void scanner_skip_line(lexer_state *lexer);
void scanner_skip_block_comment(lexer_state *lexer, uint32_t start);

#endif
