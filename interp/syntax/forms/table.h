/* All the special forms, for front_create. */
#ifndef INTERP_SYNTAX_FORMS_TABLE_H
#define INTERP_SYNTAX_FORMS_TABLE_H

#include "interp/syntax/expander.h"

/* Ends in NULL. */
extern const special_form *const special_form_tables[];

#endif
