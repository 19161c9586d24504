/* Expressions as substitution sees them: variables are only names. Terms never change, so they
 * share their parts. */
#ifndef RUNTIME_EXPLAIN_TERM_H
#define RUNTIME_EXPLAIN_TERM_H

#include "interp/instance/interp.h"
#include "interp/syntax/syntax.h"

#include <stdio.h>

/* These bound the recursion of everything that walks a term, and the time it takes. */
enum { TERM_HEIGHT_LIMIT = 1000, TERM_SIZE_LIMIT = 10000 };

typedef enum term_kind {
    TERM_CONSTANT,
    TERM_VARIABLE,
    TERM_ASSIGNMENT, /* parts: the variable, the value */
    TERM_IF,
    TERM_IF0,
    TERM_OR,
    TERM_SEQUENCE,
    TERM_CALL,
    TERM_FUNCTION, /* these three bind names, and their last part is the body */
    TERM_WITH,
    TERM_REC
} term_kind;

typedef struct term {
    term_kind kind;
    source_span span;
    const mdn_value *constant;
    const char *name;     /* of a variable: one pointer for each spelling */
    const global *global; /* what the variable means if nothing binds it */
    const char **names;
    size_t name_count;
    const struct term **parts;
    size_t count;
    size_t size;
    size_t height;
} term;

/* Failures jump along the escape route. */
typedef struct term_world {
    mdn_interp *interp;
    escape_route escape;
    front_error error;
    memory_arena arena;
    identifier_table spellings; /* every name in use */
    const char *renamed[2];     /* the latest name changed to avoid a capture, and its new one */
} term_world;

/* A copy of `model` with these parts. */
const term *term_make(term_world *world, const term *model, const term *const *parts, size_t count);

const term *term_from_core(term_world *world, const core_node *node);

const char *term_name(term_world *world, const char *text);

/* A name like `text` that nothing uses yet. */
const char *term_fresh_name(term_world *world, const char *text);

/* Replaces the free uses of each name by its value, all at once. A binder that would capture a
 * variable of a value is renamed first. */
const term *term_substitute(term_world *world, const term *within, const char *const *names,
                            const term *const *values, size_t count);

void term_print(const term_world *world, FILE *out, const term *shown);

#endif
