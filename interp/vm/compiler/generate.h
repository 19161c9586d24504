/* What the parts of code generation share.
 *
 * Every version of a unit must have the same values in the same registers wherever a call returns.
 * So whether an assumption is broken may decide what is done with operands, but never how they
 * are evaluated. */
#ifndef INTERP_VM_COMPILER_GENERATE_H
#define INTERP_VM_COMPILER_GENERATE_H

#include "emit.h"

typedef enum destination_kind { FOR_EFFECT, FOR_VALUE, FOR_TEST, FOR_RETURN } destination_kind;

/* What becomes of an expression's value. Only the first two kinds go on to the next instruction. */
typedef struct destination {
    destination_kind kind;
    uint32_t reg; /* A test may have one, only to mirror a value's registers. */
    instruction *yes;
    instruction *no;
    bool occupied; /* `reg` does hold something, which may be read until the value is written */
} destination;

static inline destination for_value(uint32_t reg) {
    return (destination){.kind = FOR_VALUE, .reg = reg};
}

static inline bool is_broken(const node *call) {
    return call->assumption && call->assumption->broken;
}

void generate(generator *state, const node *tree, const destination *to);

/* Evaluates into a new register, unless the value is a constant or sits in one already. If
 * `lasting`, that must stay true even if variables are assigned. */
operand generate_operand(generator *state, const node *tree, bool lasting);

/* Evaluates into a new register in any case. */
operand generate_temporary(generator *state, const node *tree);

/* The register to compute a value in before delivering it. */
uint32_t generate_target(generator *state, const node *tree, const destination *to);
void generate_deliver(generator *state, const node *tree, const destination *to, operand value);

/* Variables and closures. */

/* Where a variable is, if it takes no instruction to read it. */
bool generate_find_variable(generator *state, variable *from, bool lasting, operand *place);
void generate_reference(generator *state, const node *tree, const destination *to);
void generate_assignment(generator *state, const node *tree);
void generate_lambda(generator *state, const node *tree, const destination *to);
void generate_fix(generator *state, const node *tree);

/* Brings a variable into scope at `place`, which for one that needs a cell is its own register. */
void generate_binding(generator *state, const node *tree, variable *bound, operand place);

/* Calls. */

void generate_call(generator *state, const node *call, const destination *to);
void generate_inline(generator *state, const node *call, const destination *to);

/* A plain call of the global that a broken assumption was about. */
void generate_fallback(generator *state, const node *call, const destination *to,
                       const operand *operands, uint32_t count);

#endif
