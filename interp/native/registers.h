/* Allocates the processor's registers, and emits the moves that keep a context true. */
#ifndef INTERP_NATIVE_REGISTERS_H
#define INTERP_NATIVE_REGISTERS_H

#include "context.h"

typedef struct allocator {
    assembler code;
    code_context now;
    const switchboard *board;
    uint32_t locked; /* those that the current instruction uses */
    uint32_t clock;
    uint32_t used_at[REGISTER_COUNT];
} allocator;

typedef struct transfer {
    binding from;
    reg to;
} transfer;

/* Locks a register of `set` that holds none of `needed`, `wanted` if possible. It may have to put
 * the one that was used longest ago into the frame. */
reg registers_take(allocator *state, uint32_t set, uint64_t needed, reg wanted);

/* Bring a value into a register and lock that. The second is for a small float. */
reg registers_load(allocator *state, binding *value, reg wanted);
reg registers_load_float(allocator *state, binding *value);

/* A constant as it is, anything else in a register. */
location registers_source(allocator *state, binding *value);

/* Copies a value and leaves the context alone. May use SCRATCH. */
void registers_copy(allocator *state, location to, const binding *value);

/* Notes the type of a value, and of the copies in its register. */
void registers_learn(allocator *state, binding *value, known_type type);

/* Gives a register of the VM a new value. */
void registers_define(allocator *state, uint32_t index, binding value);

/* Sees that the frame has these; and forgets what the processor's registers hold, as after a call.
 */
void registers_store(allocator *state, uint64_t which);
void registers_forget(allocator *state);

/* Makes all the transfers as if at once. */
void registers_shuffle(allocator *state, transfer *moves, size_t count);

/* Puts every value where `wanted` has it. */
void registers_conform(allocator *state, const code_context *wanted);

#endif
