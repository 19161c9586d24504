/* What the parts of the translation share. */
#ifndef INTERP_VM_COMPILER_TRANSLATE_H
#define INTERP_VM_COMPILER_TRANSLATE_H

#include "passes.h"

/* Expressions with the same continuation share a context; NULL is one that no other shares. The
 * body of a function joins the context around it when the function turns out to be a loop. */
typedef struct tail_context {
    struct tail_context *joined;
} tail_context;

typedef struct translator {
    vm_state *vm;
    unit *unit;
    memory_arena *memory;
    memory_arena *scratch;
    const origin *origin;
    const source_span *span; /* if set, the place of every node: inside an inlined accessor */
    tail_context own_tail;   /* of the unit's procedure */
    uint32_t lambda_depth;
    uint32_t scope_depth;
    uint32_t inline_depth;
    size_t calls; /* of unknown code, outside nested lambdas */
    size_t nodes;
    size_t inlined_nodes;
} translator;

node *translate(translator *state, core_node *tree, tail_context *context);
node *translate_node(translator *state, node_kind kind, const core_node *tree, uint32_t children);
node *translate_constant(translator *state, const core_node *tree, mdn_value value);

/* Opens and closes the scope of the variables of a LAMBDA, LET or LETREC. */
variable **translate_enter(translator *state, const core_node *binder);
void translate_leave(translator *state, const core_node *binder);

/* `caller` is NULL unless the lambda is being inlined. */
origin *translate_origin(translator *state, const core_node *lambda, const origin *caller,
                         source_span call);

/* The body of the first clause is translated in `context`. */
function *translate_function(translator *state, const core_node *lambda, tail_context *context);

/* Binds the variables of `binder` to `values` around its body, as LET does, and as LETREC does. */
node *translate_let(translator *state, const core_node *binder, core_node *const *values,
                    tail_context *context);
node *translate_letrec(translator *state, const core_node *binder, core_node *const *values,
                       tail_context *context);

/* Tells a letrec of a reference to its variable, as the operator of `call` unless that is NULL. */
void translate_note_reference(translator *state, variable *target, const core_node *call,
                              tail_context *context);

/* The lambda that a variable of an enclosing letrec is bound to for good, or NULL. */
const core_node *translate_local_lambda(const variable *target);

node *translate_call(translator *state, core_node *tree, tail_context *context);

/* Lets references to a variable that is bound to a constant be that constant. */
void translate_propagate(variable *target, node *value);

#endif
