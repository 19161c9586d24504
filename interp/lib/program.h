/* Takes top-level forms from the front end to the engine, for the host and for eval and load. */
#ifndef INTERP_LIB_PROGRAM_H
#define INTERP_LIB_PROGRAM_H

#include "interp/instance/interp.h"

/* Runs all the forms of `text`, which it takes over, and yields the last value. May raise. */
mdn_value program_run(mdn_interp *interp, source *text);

/* Has the engine call values[0], outside all of the program's handlers and dynamic-winds. The
 * values are rooted, and the result replaces the first. May raise. */
void program_call(mdn_interp *interp, mdn_value *values, size_t count);

/* The same, but it raises nothing: after a failure, which it has reported, it returns false. */
bool program_try_call(mdn_interp *interp, mdn_value *values, size_t count);

/* (%prepare datum [environment]) yields a thunk. (%open-program path [environment]) yields what
 * (%next-form program) takes to yield a thunk, or #f at the end. */
extern const primitive program_primitives[];

#endif
