/* The names that the library offers, as the layers below it see them. */
#ifndef INTERP_INSTANCE_BUILTINS_H
#define INTERP_INSTANCE_BUILTINS_H

#include "interp.h"

/* A library procedure or macro that is written in the language. */
typedef struct prelude_definition {
    const char *name;
    const char *text; /* one define or define-syntax form, followed by a NUL */
    size_t length;
} prelude_definition;

typedef struct builtin_table {
    const primitive *const *primitives; /* tables of rows, ending in NULL */
    const prelude_definition *prelude;  /* sorted by name */
    const size_t *prelude_count;
    /* Puts the `write` or `display` form of a value into `buffer`, cut to fit and ending in NUL.
     * Neither collects nor raises. */
    void (*describe)(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size);
} builtin_table;

/* Both yield NULL if there is none of that name. */
const primitive *builtin_primitive(const mdn_interp *interp, const char *name);
const prelude_definition *builtin_definition(const mdn_interp *interp, const char *name);

/* Leaves out the private names, which begin with %. */
void builtin_each_name(const mdn_interp *interp, void (*visit)(void *context, const char *name),
                       void *context);

#endif
