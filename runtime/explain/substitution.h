#ifndef RUNTIME_EXPLAIN_SUBSTITUTION_H
#define RUNTIME_EXPLAIN_SUBSTITUTION_H

#include "interp/instance/interp.h"
#include "interp/syntax/front.h"

/* Prints the reduction of each form of a program, or says in `error` why it had to stop. The
 * interpreter only expands the forms and does the arithmetic. */
bool substitution_show(mdn_interp *interp, front_program *program, size_t most_steps,
                       front_error *error);

#endif
