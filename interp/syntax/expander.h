/* What the parts of the expander share. A form is expanded by looking up its first word: a macro
 * rewrites it and the expander looks again, a special form builds core nodes from it, and anything
 * else makes it a call. */
#ifndef INTERP_SYNTAX_EXPANDER_H
#define INTERP_SYNTAX_EXPANDER_H

#include "environment.h"

typedef ARENA_LIST(core_node *) node_list;
typedef ARENA_LIST(core_variable *) variable_list;
typedef struct scanned_body scanned_body;

/* What holds only while one top-level form is expanded. */
typedef struct expansion {
    front_environment *environment;
    keeper *text; /* of its names, literals and libraries, and of all that it mentions; or NULL */
    keeper *own_form;        /* of its trees and macros, or NULL */
    keeper *form;            /* that, or the root while the prelude's definitions are expanded */
    syntax_list with_origin; /* see literal_to_syntax */
    name_table *rehearsal; /* if it is only to learn which names the text defines: its libraries */
    bool only_imports;     /* standard names are visible only if the program imported them */
    bool keeps_forms;      /* a top-level macro was defined, which refers to this form's syntax */
    bool imported_standard;
    const struct library_draft *draft; /* the library being defined */
    struct module_draft *module;       /* the file being required */
    binding *printer;                  /* of the values of top-level expressions, or NULL */
    size_t depth;
    size_t stack_end; /* the depth that the present C stack has room for */
    size_t procedure_depth;
    size_t steps;
    size_t allowance; /* the bytes that it may use: see expand_spend */
    syntax_list stack;
} expansion;

struct front_end {
    struct mdn_interp *interp;
    mdn_store *store;
    const struct special_form *const *special_forms;
    escape_route escape;
    front_error error;
    memory_arena permanent;
    memory_arena forms;   /* the syntax of the current form, and the expander's notes on it */
    memory_arena scratch; /* the reader's */
    identifier_table identifiers;
    scope_stack scopes;
    expansion now;
    front_environment system; /* what the prelude and the derived forms see */
    word_map modules;         /* the environments of the library's other modules */
    front_environment interaction;
    const source_language *standing_language; /* from a text that held only a #lang line */
    source_cursor located;
    front_environment host;       /* owns what a host exports */
    ARENA_LIST(binding *) wanted; /* mentioned, and waiting to be defined by a unit's prelude */
    name_table libraries;         /* by their paths */
    word_map module_libraries;
    mdn_handle *started;      /* a chain of the keepers of the next */
    node_list library_bodies; /* imported, and waiting to run before the next form */
    name_table environments;  /* by their import sets, so that asking again takes no memory */
    const char *main_file;

    memory_arena data; /* what `read` is reading */
};

/* Runs `work` in an environment, which is the interaction environment if NULL. It then forgets all
 * syntax that no macro refers to. `text` may be NULL. */
bool front_perform(front_end *front, front_environment *environment, keeper *text,
                   void (*work)(void *), void *argument);

/* Makes `text` the current one, and returns the one that was. */
keeper *front_switch_text(front_end *front, keeper *text);

/* Gives the current form its keeper. */
void front_begin_form(front_end *front);

core_unit front_expand_form(front_end *front, const syntax *form);

/* Has the current text keep a source from malloc. */
void front_adopt_source(front_end *front, source *text);

/* A record of the front end's, outside the measured heap. Nothing holds it yet. */
static inline mdn_value front_make_object(front_end *front, size_t slots, size_t bytes,
                                          const mdn_value *fields) {
    return make_unmeasured(front->store, &front->escape, mdn_shape_of(TYPE_INTERNAL, slots, bytes),
                           fields);
}

typedef core_node *expression_expander(front_end *front, const syntax *form);
typedef void definition_scanner(front_end *front, const syntax *form, scanned_body *body);

/* One row of a table of special forms. A row without a name ends the table. */
typedef struct special_form {
    const char *name;
    const char *usage;           /* NULL for a word like `else`, which is only part of a form */
    size_t minimum;              /* of operands, which the expander checks */
    size_t maximum;              /* or OPERANDS_ANY */
    expression_expander *expand; /* NULL if it cannot be an expression */
    definition_scanner *scan;    /* NULL if it defines nothing */
} special_form;

#define OPERANDS_ANY SIZE_MAX

extern const special_form inclusion_forms[], library_forms[];

core_node *expand_expression(front_end *front, const syntax *form);

/* Appends the expansions of a list's items, from `first` on. */
void expand_each(front_end *front, const syntax *list, size_t first, node_list *nodes);

/* A list's items from `first` on, as a sequence of expressions. */
core_node *expand_sequence(front_end *front, const syntax *list, size_t first);

/* Rewrites `*form` until it is no macro use. Returns its special form, if it is one. */
const special_form *expand_macros(front_end *front, const syntax **form);

/* Every recursion on the user's syntax goes through here, which bounds it and finds it stack. */
typedef void *expand_step(front_end *front, const syntax *form, void *context);
void *expand_deeper(front_end *front, expand_step *step, const syntax *form, void *context);

/* Counts one step of work, and fails once the form has used up its allowance. */
void expand_spend(front_end *front, const syntax *form);

/* Raises the allowance in proportion to the `bytes` of syntax that were just read. */
void expand_allow(front_end *front, size_t bytes);

#define EXPAND_FAIL(front, form, ...) escape_raise(&(front)->escape, (form)->span, __VA_ARGS__)

/* Fails at `part` of the special form `form`, showing how that is written. */
_Noreturn void expand_fail_usage(front_end *front, const syntax *form, const syntax *part);

static inline void expand_require(front_end *front, bool holds, const syntax *form,
                                  const syntax *part) {
    if (!holds) {
        expand_fail_usage(front, form, part);
    }
}

/* Requires `part` to be a proper list of `minimum` to `maximum` items. */
static inline void expand_require_list(front_end *front, const syntax *form, const syntax *part,
                                       size_t minimum, size_t maximum) {
    expand_require(front,
                   syntax_is_proper_list(part) && part->count >= minimum && part->count <= maximum,
                   form, part);
}

static inline const char *expand_describe(front_end *front, const syntax *form) {
    return syntax_describe(&front->forms, form);
}

#endif
