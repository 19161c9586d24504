/* What the built-in libraries export. */
#ifndef INTERP_SYNTAX_STANDARD_LIBRARIES_H
#define INTERP_SYNTAX_STANDARD_LIBRARIES_H

#include <stdbool.h>

typedef struct standard_library {
    const char *name;    /* its words, joined by slashes */
    const char *exports; /* each followed by a space; NULL for every built-in name */
} standard_library;

/* A row without a name ends the table. */
extern const standard_library standard_libraries[];

/* The first of the (scheme ...) libraries that exports the name, or NULL. */
const char *standard_library_with(const char *name);

static inline bool standard_libraries_export(const char *name) {
    return standard_library_with(name);
}

#endif
