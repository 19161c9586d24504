/* Makes core nodes. Those that take a `form` stand for no text of their own: they are `derived`,
 * and borrow its position. */
#ifndef INTERP_SYNTAX_BUILD_H
#define INTERP_SYNTAX_BUILD_H

#include "expander.h"

/* Stands for the two arguments `children, count`. */
#define NODES(...)                                                                                 \
    (core_node *[]){__VA_ARGS__}, sizeof((core_node *[]){__VA_ARGS__}) / sizeof(core_node *[1])

core_node *build_node(front_end *front, core_kind kind, source_span span,
                      core_node *const *children, size_t count);

/* A LAMBDA, LET or LETREC, which becomes the binder of its variables. */
core_node *build_binder(front_end *front, core_kind kind, source_span span,
                        core_variable *const *variables, size_t variable_count,
                        core_node *const *children, size_t count);

/* A SEQUENCE or OR, or its only child. Without children, the unspecified value. */
core_node *build_series(front_end *front, core_kind kind, source_span span,
                        core_node *const *children, size_t count);

/* It is `introduced` until the caller says otherwise. */
core_variable *build_variable(front_end *front, const char *name);

core_node *build_local(front_end *front, source_span span, core_variable *variable);
core_node *build_reference(front_end *front, source_span span, binding *variable);

/* A DEFINE or SET_GLOBAL. */
core_node *build_global_write(front_end *front, core_kind kind, source_span span, binding *variable,
                              core_node *value);

/* The constant that a datum denotes. */
core_node *build_literal(front_end *front, const syntax *datum);

core_node *build_immediate(front_end *front, const syntax *form, mdn_value value);
core_node *build_if(front_end *front, const syntax *form, core_node *test, core_node *consequent,
                    core_node *alternative);
core_node *build_lambda(front_end *front, const syntax *form, core_variable *const *parameters,
                        size_t count, core_node *body);
core_node *build_let(front_end *front, const syntax *form, core_variable *variable,
                     core_node *value, core_node *body);
core_node *build_call(front_end *front, const syntax *form, core_node *procedure,
                      core_node *const *operands, size_t count);

/* Calls the library's own procedure of that name, whatever the program has bound the name to. */
core_node *build_builtin_call(front_end *front, const syntax *form, const char *name,
                              core_node *const *operands, size_t count);

/* Gives a procedure without a name the name of the variable that it is bound to. */
core_node *build_named(core_node *value, const char *name);

#endif
