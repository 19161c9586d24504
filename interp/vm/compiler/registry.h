/* Hands units and procedures to their keepers, and keeps the lists by which a global finds the code
 * that relies on it, and a procedure its callers. These lists keep nothing alive: a unit leaves
 * them when it is freed. Whatever allocates here escapes when memory runs out. */
#ifndef INTERP_VM_COMPILER_REGISTRY_H
#define INTERP_VM_COMPILER_REGISTRY_H

#include "unit.h"

unit *registry_add_unit(keeper *owner);
procedure *registry_add_procedure(keeper *owner, uint32_t clause_count);

/* A closure without free variables, outside the measured heap, whose entry is yet to be set. */
mdn_value registry_closure(keeper *owner);

/* Notes that the unit relies on a global's value. NULL if that can never change. */
assumption *registry_assume(vm_state *vm, unit *code, const global *target);

/* Takes all assumptions off a global, and returns the first. */
assumption *registry_take_assumptions(vm_state *vm, const global *target);

known_call *registry_add_call(unit *code, procedure_clause *callee);

#endif
