/* Compiles one trace: the instructions that a stopped program is about to run, up to a return or
 * to code that exists. Every other way is left as a side exit, to be compiled if it is ever taken.
 *
 * Each instruction is compiled for the types that it is expected to see, behind guards. When one
 * fails, the next attempt is compiled for what is there then. The last attempt calls the primitive
 * that the instruction stands for, as the VM's slow path does. */
#ifndef INTERP_NATIVE_TRACE_H
#define INTERP_NATIVE_TRACE_H

#include "compiler.h"
#include "preview.h"
#include "registers.h"

enum {
    LAST_ATTEMPT = 5,
    TRACE_OPERANDS_MAX = 24 /* counting the arguments of a primitive that is done inline */
};

typedef struct trace {
    allocator machine;
    assembler *code; /* the machine's */
    native_compiler *compiler;
    preview ahead;
    const void *address; /* where it begins, which may turn out to be in older code */
    bool has_label;      /* something besides its own exit relies on its first address */
    size_t last_branch;  /* 1 + the stub of a branch that may still be turned round */

    /* The current instruction. */
    const word *pc;
    const word *next;
    opcode opcode; /* of a test, that of its VALUE */
    opcode_kind kind;
    const primitive *primitive; /* that is being done inline */
    uint32_t target;
    uint64_t live_after;
    unsigned attempt;
    arrival arrival; /* at the instruction that its lowering returns */
    size_t operand_count;
    binding *operands[TRACE_OPERANDS_MAX];
    binding outsiders[TRACE_OPERANDS_MAX]; /* operands that the context does not hold */
} trace;

/* Emits through `code`. With `falls_in`, the result must be the address where that stands now. */
const void *trace_compile(native_compiler *compiler, const trace_start *start, assembler *code,
                          bool falls_in);

/* Makes a register of the VM the next operand. */
binding *trace_add_operand(trace *self, uint64_t index);

/* An exit from the present state to the next attempt at this instruction. */
side_exit *trace_exit(trace *self, exit_kind kind);
void trace_link(trace *self, jump from, side_exit *exit);

/* Leaves for the next attempt if the condition holds. */
side_exit *trace_leave_if(trace *self, condition holds);

/* Ends the trace with a jump to compiled code. */
void trace_jump(trace *self, const void *target);

/* The register that the result is best left in, or NO_REG. */
reg trace_wanted(const trace *self, bool is_float);

/* A register for the result. The first may be an operand's, so it is written last of all. */
reg trace_result(trace *self);
reg trace_fresh(trace *self, bool is_float);

/* Ends the instruction with its result, and yields the next. */
const word *trace_yield(trace *self, binding result);
const word *trace_yield_in(trace *self, reg result, known_type type);

/* The type that an operand has, or else is likely to have, or ANY_TYPE. */
known_type trace_expected_type(const trace *self, const binding *value);

#endif
