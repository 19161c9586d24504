/* The library's own environment: special forms, primitives and the prelude. It fills as names are
 * looked up, so starting costs nothing and a program pays only for what it mentions. */
#ifndef INTERP_SYNTAX_BUILTINS_H
#define INTERP_SYNTAX_BUILTINS_H

#include "expander.h"
#include "interp/instance/builtins.h"

void builtins_add_special_forms(front_end *front);

/* These three yield NULL if there is no such name: in the core; among all that a module sees; and
 * for the module's own code, which may also write MODULE:NAME. */
binding *builtins_find(front_end *front, identifier *name);
binding *builtins_find_in(front_end *front, const builtin_module *module, identifier *name);
binding *builtins_resolve(front_end *front, const builtin_module *module, identifier *name);

front_environment *builtins_environment(front_end *front, const builtin_module *module);

/* Notes that the current form mentions a global, which may have to be defined first. */
void builtins_want(front_end *front, binding *variable);

/* The definitions that were wanted, each after those it mentions; NULL if there are none. */
core_node *builtins_take_wanted(front_end *front);

/* Visits the public names that the module itself defines. */
void builtins_each_name(const front_end *front, const builtin_module *module, name_visitor *visit,
                        void *context);

#endif
