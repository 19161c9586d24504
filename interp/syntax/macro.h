/* Macros written with syntax-rules. */
#ifndef INTERP_SYNTAX_MACRO_H
#define INTERP_SYNTAX_MACRO_H

#include "expander.h"

typedef struct rules_macro {
    front_environment *environment;
    size_t depth;           /* of the block that defined it; every use is inside that block */
    const syntax *ellipsis; /* NULL for the usual one */
    struct macro_rule *rules;
    size_t rule_count;
} rules_macro;

/* Checks and compiles a (syntax-rules ...) form. */
binding *macro_define(front_end *front, const syntax *transformer, front_environment *environment,
                      size_t depth);

/* What one use rewrites to. */
const syntax *macro_apply(front_end *front, const rules_macro *macro, const syntax *use);

#endif
