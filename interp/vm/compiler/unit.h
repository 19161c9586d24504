/* When code is compiled, and what happens when its assumptions fail.
 *
 * A unit is a top-level form, or a top-level procedure with all that is nested in it. A procedure
 * is compiled at its first call, when the globals it uses have their values. Its code assumes that
 * a global in operator position keeps that value, unless a set! of it has been seen. When such a
 * global changes after all:
 *
 *   - the procedure goes back to having no code, and its next call compiles it afresh;
 *   - the old code may still have frames and closures, so its entries and return addresses are
 *     marked stale. They lead to a new version, generated from the same tree with the same
 *     registers, in which whatever relied on that global is an ordinary call. */
#ifndef INTERP_VM_COMPILER_UNIT_H
#define INTERP_VM_COMPILER_UNIT_H

#include "interp/instance/keeper.h"
#include "interp/syntax/core.h"
#include "interp/vm/state/vm.h"

typedef struct assumption {
    struct unit *unit;
    const global *target;
    struct assumption *previous; /* on the same global, until it is broken */
    struct assumption *next;
    struct assumption *next_of_unit;
    bool broken;
} assumption;

/* The operand of a known call, which holds the callee's entry. */
typedef struct known_call {
    word *place;              /* NULL until the code is written */
    struct known_call **link; /* what points here; NULL once the callee has been freed */
    struct known_call *next;  /* of the same callee */
    struct known_call *next_of_unit;
} known_call;

/* One clause of a top-level procedure. */
typedef struct procedure_clause {
    entry_header header;
    word stub[2]; /* the entry while there is no code */
    const word *entry;
    known_call *callers;
} procedure_clause;

typedef struct procedure {
    keeper_duty duty;
    keeper *keeper;
    core_node *tree;
    mdn_value closure; /* unmeasured */
    struct unit *unit; /* NULL while there is no code */
    uint32_t clause_count;
    procedure_clause clauses[];
} procedure;

typedef struct code_block {
    struct code_block *older;
    site sites[]; /* and then the code */
} code_block;

typedef struct unit {
    keeper_duty duty;
    keeper *keeper; /* of the tree: it holds all that the code refers to */
    core_node *tree;
    procedure *procedure; /* NULL for a top-level form */
    memory_arena memory;  /* of `functions` and `resumes`; kept only if there are assumptions */
    ARENA_LIST(struct function *) functions; /* the first is the whole unit's */
    word **resumes;                          /* in the newest version, by site.resume */
    uint32_t resume_count;
    code_block *blocks;
    struct native_unit *native; /* NULL while it has no native code */
    assumption *assumptions;
    known_call *calls;
    origin origin;
    bool optimized; /* false for a form that runs through only once */
    bool stale;
} unit;

static inline const core_node *core_clause(const core_node *lambda, uint32_t index) {
    return lambda->kind == CORE_LAMBDA ? lambda : lambda->children[index];
}

static inline uint32_t core_clause_count(const core_node *lambda) {
    return lambda->kind == CORE_LAMBDA ? 1 : lambda->child_count;
}

static inline bool core_is_lambda(const core_node *tree) {
    return tree->kind == CORE_LAMBDA || (tree->kind == CORE_CASE_LAMBDA && tree->child_count > 0);
}

bool unit_initialize(vm_state *vm);

/* The engine's `prepare` and `forget`. */
mdn_value unit_prepare(mdn_interp *interp, core_node *tree, keeper *owner);
void unit_forget(mdn_interp *interp, global *target);

/* Where to go on from a procedure's stub, and from a stale entry or return address. */
const word *unit_compile_entry(vm_state *vm, const word *stub);
const word *unit_resume(vm_state *vm, const word *address);

/* The rest is for the compiler's passes, and escapes when memory runs out. */

/* The closure of a new top-level procedure. */
mdn_value unit_add_procedure(vm_state *vm, keeper *owner, core_node *lambda);

#endif
