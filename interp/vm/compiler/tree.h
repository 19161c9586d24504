/* The compiler's own tree. Unlike the core tree it has every decision written into it (what is
 * inlined, what is a loop, what a closure holds), so generating code from it again gives the same
 * registers. */
#ifndef INTERP_VM_COMPILER_TREE_H
#define INTERP_VM_COMPILER_TREE_H

#include "unit.h"

typedef struct node node;
typedef struct function function;
typedef struct instruction instruction;

typedef enum operand_kind {
    IN_REGISTER,
    IN_CODE,  /* a constant */
    IN_STATIC /* slot 0 of the unmoving object `value` */
} operand_kind;

typedef struct operand {
    operand_kind kind;
    uint32_t reg;
    mdn_value value;
} operand;

typedef struct variable {
    const char *name;
    function *function; /* if it is bound to this lambda for good */
    bool assigned;
    bool early; /* it may be read before it has a value */
    bool boxed; /* it lives in a cell */

    /* While translating. */
    node *constant;
    struct group *group; /* the letrec that is still collecting references to it */
    uint32_t index;
    struct variable *shadowed; /* the same core variable in an enclosing inlined call */

    /* While analyzing. */
    function *owner;  /* whose frame holds it */
    function *captor; /* the innermost enclosing function known to capture it */
    size_t calls_before;
    uint32_t uses;

    /* While generating. */
    operand place;
    uint32_t free_slot;
    uint32_t uses_left;
    uint32_t loop_depth;
} variable;

typedef struct clause {
    variable **parameters;
    uint32_t count;
    bool has_rest;
    node *body;
    uint32_t resume;
    instruction *entry;      /* while generating; the label of a loop */
    uint32_t first_register; /* of a loop's parameters */
    const word *address;
} clause;

struct function {
    origin *origin; /* NULL if it counts as part of the procedure around it */
    const char *name;
    clause *clauses;
    uint32_t clause_count;
    bool is_loop;     /* only ever jumped to: it shares its parent's frame */
    bool has_closure; /* it has free variables */
    ARENA_LIST(variable *) free;
    ARENA_LIST(function *) captors; /* the functions in which its variable is free */
    mdn_value closure; /* unmeasured: the closure itself, or the pattern for new ones */
};

typedef enum node_kind {
    NODE_CONSTANT,
    NODE_LOCAL,
    NODE_GLOBAL,
    NODE_SET_LOCAL,
    NODE_SET_GLOBAL,
    NODE_IF,
    NODE_OR,
    NODE_LAMBDA,
    NODE_BLOCK,   /* runs its children and yields the last; the next three bind until its end */
    NODE_BIND,    /* variables, to its children */
    NODE_RECEIVE, /* variables, to the values of its child */
    NODE_FIX,     /* variables, each to its function */
    NODE_LOOPS,   /* variables, whose functions are loops, around its child */
    NODE_CALL,    /* children: operator, operands */
    /* Calls whose operator is a global with an assumed value. */
    NODE_KNOWN,     /* of a top-level procedure */
    NODE_PRIMITIVE, /* of a primitive, directly or as instructions */
    NODE_INLINE     /* variables take the operands, and one more child is the body. Also of a local
                       function. */
} node_kind;

struct node {
    node_kind kind;
    uint32_t count; /* of children */
    uint32_t variable_count;
    uint32_t resume;
    uint32_t position;
    bool has_rest;
    bool keeps_frame; /* no call in it is a tail call */
    bool assigns;     /* there is a SET_LOCAL in it */
    bool bound;       /* the global had a value when it was compiled */
    const source *source;
    const origin *origin;
    union {
        mdn_value constant;
        variable *variable;
        global *global;
        function *function;
        variable **variables;
        procedure_clause *known;
        const primitive *primitive;
    };
    const struct intrinsic *intrinsic;
    const assumption *assumption;
    node *children[];
};

static inline bool clause_takes(uint32_t parameters, bool has_rest, uint32_t arguments) {
    return has_rest ? arguments + 1 >= parameters : arguments == parameters;
}

/* The local function that a call's operator is known to be, or NULL. */
static inline function *called_function(const node *call) {
    const node *callee = call->children[0];
    return call->kind == NODE_CALL && callee->kind == NODE_LOCAL ? callee->variable->function
                                                                 : NULL;
}

#endif
