/* Parameter lists, which several special forms have. */
#ifndef INTERP_SYNTAX_FORMS_PROCEDURE_H
#define INTERP_SYNTAX_FORMS_PROCEDURE_H

#include "interp/syntax/build.h"

typedef struct parameter_list {
    variable_list variables;
    bool has_rest;
} parameter_list;

/* The names in (a b), (a b . rest) or rest. */
syntax_list procedure_names(front_end *front, const syntax *formals);

/* Declares them in the current block. */
parameter_list procedure_declare(front_end *front, const syntax *formals);

/* The procedure whose body is the items of `form` from `first` on. */
core_node *procedure_expand(front_end *front, const syntax *formals, const syntax *form,
                            size_t first);

/* Binds the values of `producer` to the parameters, around `body`. */
core_node *procedure_receive(front_end *front, const syntax *form, core_node *producer,
                             parameter_list parameters, core_node *body);

#endif
