#include "table.h"

extern const special_form basic_forms[], binding_forms[], conditional_forms[], control_forms[],
    definition_forms[], quasiquote_forms[], record_forms[];

const special_form *const special_form_tables[] = {
    basic_forms,     binding_forms, conditional_forms, control_forms, definition_forms,
    inclusion_forms, library_forms, quasiquote_forms,  record_forms,  NULL};
