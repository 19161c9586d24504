/* The core tree: what every program is expanded to, and all that an evaluator has to know.
 * Variables are resolved, and children are evaluated from first to last. */
#ifndef INTERP_SYNTAX_CORE_H
#define INTERP_SYNTAX_CORE_H

#include "interp/values/source.h"

struct global;
struct keeper;
typedef struct core_node core_node;

/* One local variable. Every mention of it points here, so its name is only for show. */
typedef struct core_variable {
    const char *name;  /* lives as long as the tree; one pointer per spelling */
    core_node *binder; /* the LAMBDA, LET or LETREC that has it at variables[index] */
    uint32_t index;
    uint32_t references; /* the number of LOCAL nodes that read it */
    bool assigned;       /* some SET_LOCAL writes it */
    bool introduced;     /* by a macro or a derived form: the user's text cannot name it */
    void *backend;       /* NULL at first; the evaluator's to use */
} core_variable;

typedef enum core_kind {
    CORE_CONSTANT,    /* constant */
    CORE_LOCAL,       /* variable */
    CORE_GLOBAL,      /* global */
    CORE_SET_LOCAL,   /* variable; children: value */
    CORE_SET_GLOBAL,  /* global, which must be bound already; children: value */
    CORE_DEFINE,      /* global; children: value. Never inside a LAMBDA. */
    CORE_IF,          /* children: test, consequent, alternative */
    CORE_OR,          /* children: two or more; yields the first that is true, or the last */
    CORE_SEQUENCE,    /* children: two or more */
    CORE_CALL,        /* children: operator, operands */
    CORE_LAMBDA,      /* variables, has_rest, name; children: body */
    CORE_CASE_LAMBDA, /* name; children: LAMBDAs, of which a call takes the first that fits */
    CORE_LET,         /* variables; children: one value for each, then the body */
    /* Like LET with the meaning of letrec*: the values see all the variables and are stored in
     * order, and reading a variable before that is an error. An expression between two internal
     * definitions is the value of a variable that is `introduced` and has no references. */
    CORE_LETREC
} core_kind;

struct core_node {
    core_kind kind;
    uint32_t height; /* of this subtree. Wide forms make it exceed the nesting limit. */
    struct keeper *keeper;
    source_span span;
    union {
        /* Mostly an immediate or an unmeasured object. If it can move, this points at a slot. */
        const mdn_value *constant;
        core_variable *variable;
        struct global *global;
        core_variable **variables;
    };
    const char *name; /* of a procedure, or NULL; of the global. Lives like a variable's name. */
    void *backend;    /* NULL at first; the evaluator's to use */
    uint32_t variable_count;
    uint32_t child_count;
    bool has_rest; /* the last variable takes a list of the remaining arguments */
    bool
        stores_again; /* a LETREC stores all its values once more before the body, as letrec must */
    bool derived;     /* made up by a derived form, such as the loop of `do` */
    core_node *children[];
};

/* The body of a LAMBDA, LET or LETREC. */
static inline core_node *core_body(const core_node *node) {
    return node->children[node->child_count - 1];
}

#endif
