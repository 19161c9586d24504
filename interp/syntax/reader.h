/* Builds data from tokens, with a stack of its own instead of recursion. */
#ifndef INTERP_SYNTAX_READER_H
#define INTERP_SYNTAX_READER_H

#include "lexer.h"

/* The next datum, in the lexer's arena, or NULL at the end. Clears the lexer's scratch arena.
 * Source text may nest FRONT_NESTING_LIMIT deep, and data from a port to any depth. */
syntax *reader_next(lexer_state *lexer);

#endif
