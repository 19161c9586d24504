/* Owns the units. Code lives as long as the interpreter, except that of a top-level form without
 * lambdas: it is freed some time after it has run, so that a loop around `eval` stays small. */
#ifndef INTERP_VM_COMPILER_REGISTRY_H
#define INTERP_VM_COMPILER_REGISTRY_H

#include "unit.h"

/* A new, empty unit. Escapes when memory runs out. */
unit *registry_add(vm_state *vm, bool optimized);

/* A static closure without free variables, whose entry is yet to be set. Escapes likewise. */
mdn_value registry_closure(vm_state *vm);

/* Frees the forms that have run, if enough have gathered to pay for a walk of the stack. */
void registry_sweep(vm_state *vm);

void registry_destroy(vm_state *vm);

#endif
