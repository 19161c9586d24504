/* Splits characters into the tokens of R7RS. */
#ifndef INTERP_SYNTAX_LEXER_H
#define INTERP_SYNTAX_LEXER_H

#include "modules.h"
#include "syntax.h"

typedef enum token_kind {
    TOKEN_END,
    TOKEN_ATOM,            /* atom */
    TOKEN_OPEN,            /* bracket */
    TOKEN_OPEN_VECTOR,     /* bracket */
    TOKEN_OPEN_BYTEVECTOR, /* bracket */
    TOKEN_CLOSE,           /* bracket */
    TOKEN_DOT,
    TOKEN_ABBREVIATION, /* atom: quote, quasiquote, unquote or unquote-splicing */
    TOKEN_CONSTRUCTOR,  /* atom: the macro that makes Racket's #hash or #rx from the next datum */
    TOKEN_DATUM_COMMENT,
    TOKEN_LABEL,    /* label */
    TOKEN_REFERENCE /* label */
} token_kind;

typedef struct token {
    token_kind kind;
    source_span span;
    union {
        syntax *atom;
        char bracket;
        uintptr_t label;
    };
} token;

/* Reads either `source`, from `offset`, or `input`. */
typedef struct lexer_state {
    const source *source;
    uint32_t offset;
    front_input *input;
    bool fold_case;
    bool racket;    /* its notation holds where the two differ */
    bool has_begun; /* so that it is too late for #lang */
    const source_language *language;
    identifier_table *identifiers; /* NULL: make symbols instead */
    memory_arena *arena;           /* for the atoms */
    memory_arena *scratch;         /* for `text` */
    ARENA_LIST(char) text;
} lexer_state;

token lexer_next(lexer_state *lexer);

/* Fails because the text ended inside what starts at `span`. */
_Noreturn void lexer_fail_incomplete(lexer_state *lexer, source_span span, const char *message);

#endif
