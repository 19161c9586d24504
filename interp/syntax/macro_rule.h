/* A compiled rule. Matching its pattern fills numbered slots, and its template reads them. The
 * slot of a variable under an ellipsis holds a list with one item for each repetition. */
#ifndef INTERP_SYNTAX_MACRO_RULE_H
#define INTERP_SYNTAX_MACRO_RULE_H

#include "macro.h"

typedef enum rule_part_kind {
    PART_DATUM,    /* the same constant as `form` */
    PART_VARIABLE, /* slot */
    PART_NAME,     /* a literal in a pattern; in a template, the alias in `slot` */
    PART_ANYTHING,
    PART_COMPOUND, /* a list or vector, as `form` is: items, tail */
    PART_REPEATED, /* items[0], under an ellipsis */
    /* Only the library's macros have the rest, each written as a list that begins with its word. */
    PART_IDENTIFIER, /* (%name pattern): only a name matches */
    PART_KEYWORD,    /* (%keyword pattern): only a #:keyword matches */
    PART_JOIN,       /* (%join template ...): the unhygienic name that names and strings spell */
    PART_PLACE,      /* (%place): the list ("file" line column) of the macro's use */
    PART_IF_AMONG,   /* (%if-among name (name ...) template template): chooses by spelling */
    PART_IF_DEFINED, /* (%if-defined name template template) */
    PART_LIBRARY /* (%library template): code that backtraces and explain take for the library's */
} rule_part_kind;

/* On each repetition of a template, the next item of the list in slot `from` goes to slot `to`. */
typedef struct rule_step {
    size_t from;
    size_t to;
} rule_step;

typedef struct rule_part {
    rule_part_kind kind;
    const syntax *form;
    size_t slot;
    size_t slot_end; /* a repeated pattern fills the slots from `slot` to here */
    ARENA_LIST(struct rule_part *) items;
    struct rule_part *tail;
    bool has_repeated; /* among the items */
    ARENA_LIST(rule_step) steps;
} rule_part;

typedef struct macro_rule {
    rule_part *pattern;
    rule_part *template;
    size_t slot_count;
} macro_rule;

#endif
