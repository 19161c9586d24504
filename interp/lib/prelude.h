/* The library procedures that are written in the language. The build cuts the files in prelude/
 * into their definitions, so that a program compiles only those that it mentions. */
#ifndef INTERP_LIB_PRELUDE_H
#define INTERP_LIB_PRELUDE_H

#include <stddef.h>

typedef struct prelude_definition {
    const char *name;
    const char *text; /* one define or define-syntax form, followed by a NUL */
    size_t length;
} prelude_definition;

/* Sorted by name. */
extern const prelude_definition prelude_definitions[];
extern const size_t prelude_definition_count;

/* The text that defines the name, or NULL. */
const char *prelude_find(const char *name, size_t length, size_t *text_length);

#endif
