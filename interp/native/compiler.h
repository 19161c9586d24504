/* The native compiler of one interpreter, and its records of the code that it has made. */
#ifndef INTERP_NATIVE_COMPILER_H
#define INTERP_NATIVE_COMPILER_H

#include "context.h"
#include "space.h"

#include <stdio.h>

/* How control comes to an instruction, which decides whether code for it may be shared. */
typedef enum arrival {
    STRAIGHT, /* never */
    FORWARD,  /* if paths meet there */
    MEETING,  /* always, since this path is a rare one */
    BACKWARD,
    CALLED
} arrival;

typedef enum exit_kind {
    EXIT_GO_ON,
    EXIT_CALL,   /* its `pc` is the place that holds the callee's entry */
    EXIT_REFILL, /* an allocation has found no room */
    EXIT_WRITE,  /* a write may need the barrier */
    EXIT_POLL    /* the frame pointer is past the limit; this one never gets code */
} exit_kind;

/* A way out of compiled code, which leads to a stub until it is first taken. The VM could always
 * take over there, at the start of the instruction at `pc`. */
typedef struct side_exit {
    const snapshot *state;
    const word *pc;
    const void *code;
    uint8_t kind;
    uint8_t arrival;
    uint8_t taken;   /* before it had code */
    uint8_t attempt; /* how many versions of this instruction have failed on the way here */
    uint8_t undo;    /* ADD or SUBTRACT `second` to `first` to make `state` true; or MOVE */
    location first;  /* for a write: the slot, and the value */
    location second;
    const void *rejoin; /* where a refill, a write or the poll of a call goes back to */
    const snapshot *rejoin_state;
} side_exit;

typedef struct native_unit {
    struct native_unit *next;
    struct unit *unit; /* NULL once that is freed */
    size_t bytes;
    ARENA_LIST(const word *) instructions; /* those whose sites refer to native code */
} native_unit;

enum { RECORD_TYPES_MAX = 256 - FIRST_RECORD_TYPE };

typedef struct native_compiler {
    accelerator base;
    vm_state *vm;
    const word *resume; /* for the VM, when native code has left */
    code_space space;
    switchboard *board;
    routines routines;

    /* These go when the code is discarded. */
    escape_route out_of_memory;
    memory_arena arena;
    size_t stub_count;
    native_unit *units;
    size_t dead_bytes; /* of freed units */
    size_t record_type_count;
    mdn_value record_types[RECORD_TYPES_MAX]; /* their globals */

    FILE *perf_map;
    mdn_native_report report;
} native_compiler;

/* Where a trace begins, and what the program holds there. */
typedef struct trace_start {
    const word *pc;
    arrival arrival;
    const side_exit *exit; /* may be NULL */
    code_context known;
    mdn_value values[MAPPED_REGISTERS];
    const mdn_value *frame;
} trace_start;

/* Compiles from `start` and aims `from` at the result if that is cheap; it may be NULL. Yields NULL
 * if there is no room or memory for it, and then all code must be discarded. */
const void *compiler_add_trace(native_compiler *compiler, const trace_start *start, jump from);

/* Aims the jump of a stub that has been hit at its exit's code. False as above. */
bool compiler_patch(native_compiler *compiler, size_t index);

/* Forgets all code. Whatever is running must depart without returning to it. */
void compiler_discard(native_compiler *compiler);

/* Notes that an instruction's site is about to refer to native code. */
void compiler_touch(native_compiler *compiler, const word *pc);

/* False for an entry that has no code yet, and for a place in code that is out of date. */
static inline bool compiler_can_start_at(const native_compiler *compiler, const word *pc) {
    const handler_table *handlers = &compiler->vm->handlers;
    const void *handler = as_code(code_read(pc));
    return handler != handlers->compile && handler != handlers->stale && site_of(pc)->origin;
}

/* The mapped registers that the instruction, or one after it, will read. */
uint64_t compiler_live_at(const word *pc);

#endif
