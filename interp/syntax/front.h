/* The front end's entry points: from text or data to core trees, one top-level form at a time.
 * Nothing here collects, except front_read. */
#ifndef INTERP_SYNTAX_FRONT_H
#define INTERP_SYNTAX_FRONT_H

#include "core.h"
#include "error.h"

struct mdn_interp;
struct special_form;
typedef struct front_end front_end;
typedef struct front_environment front_environment;
typedef struct front_program front_program;

enum { FRONT_NESTING_LIMIT = 12000 };

/* One expanded top-level form. Run `prelude`, if there is one, before compiling `tree`: it defines
 * the library procedures that this form is the first to mention. */
typedef struct core_unit {
    core_node *prelude;
    core_node *tree;
    struct keeper *keeper; /* of `tree`: root its object before anything collects */
} core_unit;

typedef enum front_result { FRONT_OK, FRONT_END, FRONT_FAILED } front_result;

/* Parses nothing and binds nothing: names are looked up when first met. NULL: out of memory. */
front_end *front_create(struct mdn_interp *interp, const struct special_form *const *special_forms);
void front_destroy(front_end *front);

/* Why the latest failed call failed. */
const front_error *front_last_error(const front_end *front);

/* Raises that as an error of the interpreter. */
_Noreturn void front_fail(const front_end *front);

/* Takes over `text` and checks that all of it can be read. A NULL environment is the interaction
 * environment. Returns NULL on failure. */
front_program *front_open(front_end *front, source *text, front_environment *environment);

/* Expands the next form. Run each before asking for the next, since it may `load` macros. */
front_result front_next(front_program *program, core_unit *unit);

/* What must be rooted for as long as a program or an environment is in use. */
mdn_value front_program_holder(const front_program *program);
mdn_value front_environment_holder(const front_environment *environment);

/* Expands a datum, for `eval`. */
bool front_expand_value(front_end *front, mdn_value datum, front_environment *environment,
                        core_unit *unit);

/* The environment of the list of import sets that `environment` was given, or NULL on failure. */
front_environment *front_environment_of(front_end *front, mdn_value import_sets);

front_environment *front_interaction_environment(front_end *front);

/* The global that `name` means in the interaction environment, or NULL if out of memory. With
 * this a host defines a procedure. */
struct global *front_define(front_end *front, const char *name);

/* Likewise, as an export of the library whose name is in the text `library`: "(app canvas)". */
struct global *front_export(front_end *front, const char *library, const char *name);

/* The global that `name` means there now, or NULL. For dynamic scope, which goes by names. */
struct global *front_find_global(front_end *front, const char *name);

/* Whether the latest top-level form there came from a file with a #lang line. */
bool front_speaks_racket(const front_end *front);

/* The name of a global there that holds the object, or NULL. Allocates nothing. */
const char *front_name_holding(const front_end *front, mdn_value object);

/* Calls `visit` with each name that the interaction environment offers, perhaps twice. */
void front_each_name(front_end *front, void (*visit)(void *context, const char *name),
                     void *context);

/* The feature identifiers of cond-expand, ending in NULL. */
extern const char *const front_features[];

/* Characters for the reader. Both functions yield a code point, or -1 at the end. */
typedef struct front_input {
    int32_t (*peek)(void *context);
    int32_t (*next)(void *context);
    void *context;
    bool fold_case; /* set and cleared by #!fold-case and #!no-fold-case */
} front_input;

/* Reads one datum into the heap, for `read`. It takes all its characters before it allocates. */
front_result front_read(front_end *front, front_input *input, mdn_frame *roots, mdn_value *datum);

#endif
