/* Appends instructions and hands out registers, which are used like a stack. */
#ifndef INTERP_VM_COMPILER_EMIT_H
#define INTERP_VM_COMPILER_EMIT_H

#include "instruction.h"

#define NO_REGISTER UINT32_MAX

typedef struct generator {
    vm_state *vm;
    unit *unit;
    memory_arena *scratch;
    instruction *last;
    function *function;
    clause *clause;
    instruction *start; /* of the clause, where a tail call to itself jumps */
    uint32_t top;       /* the first free register */
    uint32_t frame_size;
    uint32_t loop_depth;
} generator;

static inline operand in_register(uint32_t reg) {
    return (operand){.kind = IN_REGISTER, .reg = reg};
}

static inline operand in_code(mdn_value value) {
    return (operand){.kind = IN_CODE, .value = value};
}

static inline operand in_static(mdn_value object) {
    return (operand){.kind = IN_STATIC, .value = object};
}

/* Takes the next register. */
uint32_t emit_reserve(generator *state, const node *tree);

/* Notes that the frame reaches this far. */
void emit_extend_frame(generator *state, uint32_t end);

/* Appends an instruction. Operands that its shape wants in registers are loaded first. */
instruction *emit(generator *state, const node *tree, unsigned code, uint32_t target,
                  const operand *operands);

instruction *emit_new_label(generator *state);
void emit_place(generator *state, instruction *label);
void emit_jump(generator *state, const node *tree, instruction *label);

void emit_move(generator *state, const node *tree, uint32_t target, operand from);

/* Like emit_move. If `from` is a register from `first_temporary` on, which nothing else will
 * read, the instruction that computed it may write the target instead. */
void emit_final_move(generator *state, const node *tree, uint32_t target, operand from,
                     uint32_t first_temporary);

/* Moves the sources to the registers from `first` on as if all at once. */
void emit_parallel_move(generator *state, const node *tree, uint32_t first, operand *sources,
                        uint32_t count, uint32_t first_temporary);

/* Calls a primitive whose arguments are in the registers from `first` on. */
void emit_primitive(generator *state, const node *tree, uint32_t target, const primitive *row,
                    uint32_t first, uint32_t count);

void emit_make(generator *state, const node *tree, uint32_t target, value_type type,
               const operand *fields, uint32_t count);
void emit_list(generator *state, const node *tree, uint32_t target, const operand *items,
               uint32_t count);
void emit_slot(generator *state, const node *tree, uint32_t target, operand object, uint32_t slot);
void emit_set_slot(generator *state, const node *tree, operand object, uint32_t slot,
                   operand value);

#endif
