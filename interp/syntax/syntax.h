/* Data as the reader makes them and macros rewrite them: with positions, and outside the heap. */
#ifndef INTERP_SYNTAX_SYNTAX_H
#define INTERP_SYNTAX_SYNTAX_H

#include "base/word_map.h"
#include "front.h"
#include "interp/instance/keeper.h"
#include "scopes.h"

/* A name. There is one plain identifier for each spelling. Each use of a macro makes a new alias
 * for each name in its template: unless something binds the alias itself, it means what its
 * original meant where the macro was defined. That is all there is to hygiene. */
typedef struct identifier {
    const char *text;
    size_t length;
    struct identifier *plain;        /* itself, unless it is an alias */
    struct identifier *original;     /* NULL unless it is an alias */
    const struct rules_macro *macro; /* that made the alias */
    struct binding *top_level;       /* of an alias that a top-level form defined */
    scopes_name local;
    mdn_value object;   /* of a plain one: what it lies in */
    uint64_t kept_by;   /* see keeper_keep_once */
    bool defined_later; /* by a top-level form of the program being expanded */
} identifier;

/* It keeps no identifier alive, but has `holder` keep each one that it hands out. */
typedef struct identifier_table {
    mdn_store *store;
    escape_route *escape;
    symbol_table names;
    keeper *holder; /* NULL if they are not needed beyond the next collection */
} identifier_table;

typedef enum syntax_kind {
    SYNTAX_IDENTIFIER, /* identifier */
    SYNTAX_SYMBOL,     /* text; a keyword of Racket, or what `read` has instead of identifiers */
    SYNTAX_NUMBER,     /* text */
    SYNTAX_STRING,     /* text */
    SYNTAX_BYTEVECTOR, /* text, holding the bytes */
    SYNTAX_VALUE,      /* value: a boolean, a character, a small integer or an object from `eval` */
    SYNTAX_LIST,       /* items, tail */
    SYNTAX_VECTOR,     /* items */
    SYNTAX_CYCLE       /* target: a labelled datum around this one; or only an origin */
} syntax_kind;

typedef struct syntax {
    syntax_kind kind : 8;
    bool labelled : 1;
    bool braces : 1; /* written with { } */
    uint32_t count;  /* of items, or of the bytes of text */
    source_span span;
    union {
        identifier *identifier;
        const char *text;
        const mdn_value *value;
        struct syntax **items;
        struct syntax *target;
    };
    struct syntax *tail;     /* what follows the dot. Never a list, unless that is labelled. */
    const mdn_value *origin; /* the object that `eval` was given here, while it expands it */
} syntax;

typedef ARENA_LIST(syntax *) syntax_list;

identifier *syntax_intern(identifier_table *table, const char *text, size_t length);

syntax *syntax_make(memory_arena *arena, syntax_kind kind, source_span span);
syntax *syntax_of_identifier(memory_arena *arena, identifier *name, source_span span);
syntax *syntax_of_immediate(memory_arena *arena, mdn_value value, source_span span);
syntax *syntax_of_text(memory_arena *arena, syntax_kind kind, const char *text, size_t length,
                       source_span span);

/* A list that shares `items`, unless `tail`, which may be NULL, is a list to be joined to them. */
syntax *syntax_of_items(memory_arena *arena, syntax **items, size_t count, syntax *tail,
                        source_span span);

/* A list without its first `skipped` items. */
syntax *syntax_drop(memory_arena *arena, const syntax *list, size_t skipped);

static inline bool syntax_is_identifier(const syntax *form) {
    return form->kind == SYNTAX_IDENTIFIER;
}

static inline bool syntax_is_proper_list(const syntax *form) {
    return form->kind == SYNTAX_LIST && !form->tail;
}

/* Whether the form is an identifier with this spelling, whatever it is bound to. */
bool syntax_is_spelled(const syntax *form, const char *text);

/* The form as text, cut short if it is long. For messages. */
const char *syntax_describe(memory_arena *arena, const syntax *form);

#endif
