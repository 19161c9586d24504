/* Procedures written in C. A primitive never calls back into the language: what must, such as
 * `map`, is in the prelude. */
#ifndef INTERP_VALUES_PRIMITIVE_H
#define INTERP_VALUES_PRIMITIVE_H

#include "value.h"

struct mdn_interp;

/* The caller has checked the count. The arguments are roots, so they are still right after an
 * allocation, and the primitive may overwrite them. */
typedef mdn_value primitive_function(struct mdn_interp *interp, mdn_value *arguments, size_t count);

/* Declares a primitive's function with the usual parameter names. */
#define PRIMITIVE(name)                                                                            \
    static mdn_value name(__attribute__((unused)) struct mdn_interp *interp,                       \
                          __attribute__((unused)) mdn_value *arguments,                            \
                          __attribute__((unused)) size_t count)

#define PRIMITIVE_ANY UINT32_MAX

/* One row of a table. A row without a name ends the table. */
typedef struct primitive {
    const char *name;
    primitive_function *function; /* NULL for those that each engine carries out: control.h */
    uint32_t minimum;
    uint32_t maximum; /* or PRIMITIVE_ANY */
} primitive;

/* A new procedure for a row, outside the measured heap. Never collects; MDN_NONE when out of
 * memory. */
mdn_value primitive_create(mdn_store *store, const primitive *row);

MDN_INLINE const primitive *primitive_of(mdn_value procedure) {
    return *(const primitive *const *)(mdn_header(procedure) + 1);
}

#endif
