#ifndef RUNTIME_EXPLAIN_FREE_VARIABLES_H
#define RUNTIME_EXPLAIN_FREE_VARIABLES_H

#include "interp/syntax/core.h"

/* Visits the first mention of each variable that `code` uses and does not bind, in order. */
void free_variables_each(const core_node *code,
                         void (*visit)(void *context, const core_node *mention), void *context);

#endif
