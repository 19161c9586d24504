/* Bodies and the top level. Both are first scanned for their definitions, and only then expanded,
 * so that each definition is visible throughout. */
#ifndef INTERP_SYNTAX_BODY_H
#define INTERP_SYNTAX_BODY_H

#include "expander.h"

/* Expands one definition's value, or one expression, once the scan is over. */
typedef core_node *body_maker(front_end *front, const syntax *form, void *context);

typedef struct body_item {
    binding *defined; /* NULL for an expression */
    body_maker *make;
    const syntax *form;
    void *context;
} body_item;

/* Starts zeroed. */
struct scanned_body {
    ARENA_LIST(body_item) items;
};

void body_scan(front_end *front, const syntax *form, scanned_body *body);

/* Scans a list's items, from `first` on. */
void body_scan_each(front_end *front, const syntax *list, size_t first, scanned_body *body);

/* Binds a name to a variable that `body_add` must then give a value. */
binding *body_declare(front_end *front, const syntax *name);

/* The same, for a variable that the program cannot name. */
binding *body_declare_hidden(front_end *front, const char *description);

void body_add(front_end *front, scanned_body *body, body_item item);

/* The body_maker that expands `form` as an expression. */
core_node *body_make_expression(front_end *front, const syntax *form, void *context);

/* Expands what was scanned at top level. */
core_node *body_finish_top_level(front_end *front, const scanned_body *body, source_span span);

/* Scans and expands a form's items from `first` on, in a block of their own. */
core_node *body_expand(front_end *front, const syntax *form, size_t first);

/* The same for the actions of a conditional, which may be none. */
core_node *body_expand_clause(front_end *front, const syntax *form, size_t first);

#endif
