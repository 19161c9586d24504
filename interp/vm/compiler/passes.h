/* The compiler's passes, in order. Each takes time in proportion to its input, and escapes when
 * memory runs out. `scratch` holds what is not needed once the code is assembled. */
#ifndef INTERP_VM_COMPILER_PASSES_H
#define INTERP_VM_COMPILER_PASSES_H

#include "tree.h"

/* Builds the unit's tree: inlines, orders the bindings of letrec, and finds loops. */
void translate_unit(vm_state *vm, unit *code, memory_arena *scratch);

/* Finds free variables, and which variables need cells and which functions need closures. */
void analyze_unit(unit *code, memory_arena *scratch);

/* Assigns registers and yields the first of a list of instructions. */
instruction *generate_unit(vm_state *vm, unit *code, memory_arena *scratch);

/* Straightens jumps and drops dead code. If `resumable`, any call may be returned to. */
void optimize_code(instruction *first, bool resumable, memory_arena *scratch);

/* Drops the checks of types that earlier instructions have established. */
void drop_checks(instruction *first, memory_arena *scratch);

void compute_liveness(instruction *first, memory_arena *scratch);

/* Adds a version of the unit's code. */
void assemble_unit(vm_state *vm, unit *code, instruction *first);

#endif
