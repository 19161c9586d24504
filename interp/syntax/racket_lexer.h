/* The #lang line, and what Racket's notation has beyond R7RS. */
#ifndef INTERP_SYNTAX_RACKET_LEXER_H
#define INTERP_SYNTAX_RACKET_LEXER_H

#include "lexer.h"

/* Reads by the rules of the language, which may be NULL, from here on. */
void racket_adopt_language(lexer_state *lexer, const source_language *language);

/* Takes the rest of a line that began with #lang at `start`. */
void racket_take_language(lexer_state *lexer, uint32_t start);

/* Fails if `word`, which begins with # and was just taken, is notation that Midden lacks. */
void racket_refuse_notation(lexer_state *lexer, uint32_t start, const char *word);

/* The character of that name, or -1. */
int32_t racket_named_character(const char *name, size_t length);

#endif
