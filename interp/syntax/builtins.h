/* The library's own environment: special forms, primitives and the prelude. It fills as names are
 * looked up, so starting costs nothing and a program pays only for what it mentions. */
#ifndef INTERP_SYNTAX_BUILTINS_H
#define INTERP_SYNTAX_BUILTINS_H

#include "expander.h"

void builtins_add_special_forms(front_end *front);

/* NULL if the library has no such name. */
binding *builtins_find(front_end *front, identifier *name);

/* Notes that the current form mentions a global, which may have to be defined first. */
void builtins_want(front_end *front, binding *variable);

/* The definitions that were wanted, each after those it mentions; NULL if there are none. */
core_node *builtins_take_wanted(front_end *front);

void builtins_each_name(const front_end *front, void (*visit)(void *context, const char *name),
                        void *context);

#endif
