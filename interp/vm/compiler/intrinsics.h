/* The primitives that become instructions. */
#ifndef INTERP_VM_COMPILER_INTRINSICS_H
#define INTERP_VM_COMPILER_INTRINSICS_H

#include "generate.h"

typedef struct intrinsic intrinsic;

/* Whether a primitive may be called without a frame: it runs no code and compiles none. */
bool intrinsic_is_plain(const vm_state *vm, const primitive *row);

/* NULL if this call of a primitive has no instructions of its own. */
const intrinsic *intrinsic_find(const node *call);

/* Whether a node is an instruction that yields a boolean. */
bool intrinsic_is_test(const node *call);

void intrinsic_generate(generator *state, const node *call, const destination *to);

#endif
