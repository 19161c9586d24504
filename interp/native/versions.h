/* Where paths meet, an instruction has a few versions of code, each for one set of known types.
 * So a type is tested once and not again, in later rounds of a loop and in callees too. */
#ifndef INTERP_NATIVE_VERSIONS_H
#define INTERP_NATIVE_VERSIONS_H

#include "trace.h"

/* Comes to the current instruction. False if that ends the trace with a jump to a version that
 * exists; otherwise a new one begins here. */
bool versions_arrive(trace *self);

/* The code of a version that needs no move to be entered from `known`, or NULL. */
const void *versions_find(const word *pc, const code_context *known);

#endif
