/* The modules of the built-in library, and the languages that #lang makes of them. A module is a
 * file or folder in lib/modules. Its code may write MODULE:NAME for another's definition. */
#ifndef INTERP_SYNTAX_MODULES_H
#define INTERP_SYNTAX_MODULES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct builtin_module {
    const char *name;
    const char *library; /* what `import` calls it, with slashes between the words; or NULL */
    const char *shares;  /* the names of R7RS that this library exports too */
    const char *extends; /* the modules whose names it sees after its own, and before the core's */
} builtin_module;

/* The first is the core: special forms, primitives and the prelude. A row without a name ends the
 * table. */
extern const builtin_module builtin_modules[];

/* NULL if there is none. */
const builtin_module *module_named(const char *name, size_t length);
const builtin_module *module_of_library(const char *library);

/* The modules that `module` sees, in order: itself at step 0, and NULL after the core. */
const builtin_module *module_seen(const builtin_module *module, size_t step);

typedef struct source_language {
    const char *name; /* what follows #lang */
    const char *module;
    const char *hides; /* the names of the core that it lacks */
    const char *early; /* the top-level forms that are expanded before all others */
    bool folds_case;
    bool provides_all;
} source_language;

/* A row without a name ends the table. */
extern const source_language source_languages[];

/* The module whose names a program sees. Its language is NULL if it has no #lang. */
const builtin_module *language_module(const source_language *language);

/* NULL if Midden lacks it; then language_advice says what to do. */
const source_language *language_named(const char *name);
const char *language_advice(const char *name);

/* Whether `word` is among `words`, each of which is followed by a space. `words` may be NULL. */
bool words_include(const char *words, const char *word);

#endif
