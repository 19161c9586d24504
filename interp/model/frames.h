/* Frames, and the search for a variable in them. Lexical and dynamic scope differ only here: in
 * which frame becomes a call's parent, and in whether a variable is known by its declaration or
 * only by its name. */
#ifndef INTERP_MODEL_FRAMES_H
#define INTERP_MODEL_FRAMES_H

#include "machine.h"

/* The parent for the frame of a call of `lambda`, whose closure has `environment`. */
mdn_value frames_parent_of_call(const model_machine *machine, const core_node *lambda,
                                mdn_value environment);

/* Makes a frame the current environment. Pops its parent and its values, the last on top. */
void frames_enter(model_machine *machine, const core_node *binder);

/* The value, or the thunk, of the variable that `mention` names in the current environment. */
mdn_value frames_get(model_machine *machine, const core_node *mention);

void frames_assign(model_machine *machine, const core_node *mention, mdn_value value);

#endif
