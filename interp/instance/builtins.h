/* The names that the library offers, as the layers below it see them. */
#ifndef INTERP_INSTANCE_BUILTINS_H
#define INTERP_INSTANCE_BUILTINS_H

#include "interp.h"

/* The procedures and macros that are written in the language. An entry is three strings in a row:
 * its module, its name, and its define or define-syntax form. Offsets, unlike pointers, cost
 * nothing when the program is loaded. */
typedef struct prelude_table {
    const char *text;
    const uint32_t *offsets; /* of the entries, sorted by module and name */
    size_t count;
} prelude_table;

typedef struct builtin_table {
    const primitive *const *primitives; /* tables of rows, ending in NULL */
    const prelude_table *prelude;
    /* Puts the `write` or `display` form of a value into `buffer`, cut to fit and ending in NUL.
     * Neither collects nor raises. */
    void (*describe)(mdn_interp *interp, mdn_value value, bool write, char *buffer, size_t size);
} builtin_table;

/* Both yield NULL if there is none of that name. */
const primitive *builtin_primitive(const mdn_interp *interp, const char *name);
const char *builtin_definition(const mdn_interp *interp, const char *module, const char *name);

/* These two leave out the private names, which begin with %. */
typedef void name_visitor(void *context, const char *name);
void builtin_each_primitive(const mdn_interp *interp, name_visitor *visit, void *context);
void builtin_each_definition(const mdn_interp *interp, const char *module, name_visitor *visit,
                             void *context);

#endif
