/* Programs take the keywords that no standard has, such as BCFAE's, for free names, and may call a
 * procedure of such a name above its definition. So a text is searched for its definitions before
 * any of it is expanded: they set `defined_later`. */
#ifndef INTERP_SYNTAX_OWN_NAMES_H
#define INTERP_SYNTAX_OWN_NAMES_H

#include "expander.h"

/* Sees to a plain `define`. */
void own_names_note_definition(const syntax *form);

/* Whether a form mentions such a keyword, or a file that might, so that all other ways to define a
 * name have to be tried. `examined` starts zeroed, and lives in the front end's `data`. */
bool own_names_are_in_doubt(front_end *front, const source_language *language, const syntax *form,
                            word_map *examined);

#endif
