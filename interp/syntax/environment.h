/* What identifiers mean: in the local scopes, and else in a top-level environment. */
#ifndef INTERP_SYNTAX_ENVIRONMENT_H
#define INTERP_SYNTAX_ENVIRONMENT_H

#include "modules.h"
#include "name_table.h"
#include "syntax.h"

#define BCFAE_KEYWORDS "with rec fun if0 seqn "

typedef enum binding_kind {
    BINDING_LOCAL,   /* variable */
    BINDING_GLOBAL,  /* global */
    BINDING_MACRO,   /* macro */
    BINDING_SPECIAL, /* special */
    BINDING_BUILTIN  /* builtin: imported from the owner's module, and not looked up yet */
} binding_kind;

typedef struct binding {
    binding_kind kind;
    bool defined; /* rather than only mentioned */
    union {
        core_variable *variable;
        struct global *global;
        const struct rules_macro *macro;
        const struct special_form *special;
        identifier *builtin;
    };
    const front_environment *owner; /* NULL for a local binding */
    mdn_value holder; /* that keeps it and all that it points to valid; MDN_NONE if lasting */
    uint64_t kept_by; /* see keeper_keep_once */
    const syntax *definition; /* from the prelude */
    struct binding *copied;   /* the builtin that a program's variable starts out as */
    bool awaits_copy;
    const builtin_module *offered_by; /* the language's, while the program has only read the copy */
} binding;

struct front_environment {
    name_table bindings;                /* by plain identifier */
    const front_environment *rehearsed; /* the one that it stands in for, whose names it sees too */
    identifier *description;            /* under which `environment` finds it again, or NULL */
    bool interactive;                /* sees every builtin, and may assign its own copy of each */
    bool sees_extras;                /* sees the builtins that no standard library exports */
    const source_language *language; /* from a #lang line, which then decides what it sees */
    const builtin_module *module;    /* if this is part of the built-in library */
};

/* An empty environment that belongs to the current text. */
front_environment *environment_create(front_end *front);

/* What a plain identifier is bound to in the environment itself, or NULL; and binds it there. */
binding *environment_get(front_end *front, const front_environment *environment, identifier *name);
void environment_put(front_end *front, front_environment *environment, identifier *name,
                     binding *meaning);

/* Whether a program's own definition of the name would hold even above its place. */
bool environment_may_yield(front_end *front, identifier *name);

/* What the identifier means here, or in the definition of `macro` if that is not NULL. NULL if it
 * is unbound. */
binding *environment_resolve(front_end *front, identifier *name, const struct rules_macro *macro);

/* Whether the current environment has the plain identifier without defining or importing it. */
bool environment_offers(front_end *front, identifier *name);

/* The variable that an identifier names. An unbound name becomes a global without a value. */
binding *environment_variable(front_end *front, const syntax *name, bool assigning);

/* Whether `form` is the auxiliary keyword, such as `else`, that is spelled `keyword`. */
bool environment_is_keyword(front_end *front, const syntax *form, const char *keyword);

/* Whether an identifier in a macro's use matches one of that macro's literals. */
bool environment_matches(front_end *front, identifier *used, identifier *literal,
                         const struct rules_macro *macro);

/* Binds a name in the current block, or at top level outside all blocks. */
void environment_bind(front_end *front, const syntax *name, binding *meaning);

/* Binds a name in the current block to a new variable. */
binding *environment_declare(front_end *front, const syntax *name);

/* The global for a top-level definition. Unless `replacing`, a builtin's name keeps its value
 * until the definition has run. */
binding *environment_define(front_end *front, identifier *name, bool replacing);

/* A new global that no name is bound to yet. */
binding *environment_make_global(front_end *front, front_environment *owner, const identifier *name,
                                 mdn_value value);

#endif
