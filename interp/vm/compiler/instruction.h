/* Instructions before assembly: a doubly linked list, with registers as numbers. */
#ifndef INTERP_VM_COMPILER_INSTRUCTION_H
#define INTERP_VM_COMPILER_INSTRUCTION_H

#include "passes.h"

/* These take no handler. An entry becomes the header of its clause. */
enum { OP_LABEL = OPCODE_COUNT, OP_ENTRY };

struct instruction {
    instruction *previous;
    instruction *next;
    instruction *jump; /* where it may go; the entry that a known call enters */
    uint16_t opcode;
    bool swapped;
    bool marked; /* for one pass at a time */
    uint32_t
        target; /* the register it writes, which for a call is where the callee's frame begins */
    uint32_t top;
    uint32_t first_read; /* it reads these registers besides its operands */
    uint32_t read_count;
    uint32_t arguments; /* of a call */
    uint32_t position;  /* in the list, and later in the code */
    uint64_t live;      /* before it */
    const node *node;   /* what it was generated for */
    union {
        const primitive *primitive;
        procedure_clause *known;
        function *function; /* of an entry, whose target is the index of its clause */
    };
    struct predecessor *jumpers;   /* for liveness */
    struct knowledge *known_types; /* what the jumps to it have in common */
    uintptr_t operands[];
};

static inline bool instruction_is_real(const instruction *item) {
    return item->opcode < OPCODE_COUNT;
}

static inline bool instruction_is_call(const instruction *item) {
    return item->opcode == OP_CALL || item->opcode == OP_CALL_KNOWN;
}

static inline bool instruction_is_branch(const instruction *item) {
    return instruction_is_real(item) && (opcode_table[item->opcode].kind == KIND_IF ||
                                         opcode_table[item->opcode].kind == KIND_UNLESS);
}

static inline bool instruction_jumps(const instruction *item) {
    return item->opcode == OP_JUMP || instruction_is_branch(item);
}

static inline bool instruction_falls_through(const instruction *item) {
    return item->opcode != OP_JUMP && item->opcode != OP_RETURN && item->opcode != OP_RETURN_K &&
           item->opcode != OP_TAIL_CALL && item->opcode != OP_TAIL_KNOWN;
}

/* Whether it does nothing but compute `target`, perhaps with an effect, and go on. */
static inline bool instruction_computes(const instruction *item) {
    return instruction_is_real(item) &&
           (opcode_table[item->opcode].kind == KIND_STEP ||
            opcode_table[item->opcode].kind == KIND_VALUE || item->opcode == OP_PRIMITIVE);
}

instruction *instruction_create(memory_arena *scratch, unsigned code);
instruction *instruction_copy(memory_arena *scratch, const instruction *original);
void instruction_insert_after(instruction *place, instruction *item);
void instruction_remove(instruction *item);

/* The mapped registers among `count` from `first`, and those that an instruction reads. */
uint64_t instruction_register_range(uint32_t first, uint32_t count);
uint64_t instruction_reads(const instruction *item);

#endif
