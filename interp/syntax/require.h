/* Racket's modules: files with a #lang line, `require` and `provide`. */
#ifndef INTERP_SYNTAX_REQUIRE_H
#define INTERP_SYNTAX_REQUIRE_H

#include "library.h"

/* A module's macros and imports hold in all of it, so its forms are expanded in turns. */
typedef enum module_turn { TURN_EARLY, TURN_BODY, TURN_MAIN, TURN_NEVER } module_turn;

module_turn require_turn_of(const source_language *language, const syntax *form);

/* The procedure that prints the values of a module's expressions, or NULL if it has none. */
binding *require_printer(front_end *front, const source_language *language);

/* The module in the file that the string `name` names. It is expanded when first asked for. */
known_library *require_file(front_end *front, const syntax *name);

/* The definition_scanners of `require` and `provide`. */
void require_scan(front_end *front, const syntax *form, scanned_body *body);
void provide_scan(front_end *front, const syntax *form, scanned_body *body);

#endif
