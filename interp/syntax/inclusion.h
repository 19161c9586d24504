/* The forms that stand for other forms: include, include-ci and cond-expand. */
#ifndef INTERP_SYNTAX_INCLUSION_H
#define INTERP_SYNTAX_INCLUSION_H

#include "expander.h"

/* `path`, taken from the folder of the file `beside`, which may be NULL. */
const char *inclusion_path(front_end *front, const char *beside, const char *path);

/* The path of the file that a string in a source file names. */
const char *inclusion_beside(front_end *front, const syntax *name);

/* Appends the forms of a file, which `form` asked for. Returns what its #lang line says, or NULL.
 */
const source_language *inclusion_read(front_end *front, const syntax *form, const char *path,
                                      bool fold_case, syntax_list *forms);

/* The list of the forms in the files that an include form names. */
const syntax *inclusion_of_files(front_end *front, const syntax *form, bool fold_case);

/* The list of the forms in the clause that a cond-expand form chooses. */
const syntax *inclusion_of_choice(front_end *front, const syntax *form);

#endif
