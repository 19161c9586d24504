/* The state of the virtual machine.
 *
 * The stack grows upwards. A frame is a window of registers: fp[-1] is the return address, fp[0]
 * the closure, and the arguments follow. The caller builds the callee's frame at the top of its
 * own, and finds the result in the register where the return address was. */
#ifndef INTERP_VM_STATE_VM_H
#define INTERP_VM_STATE_VM_H

#include "base/word_map.h"
#include "code.h"
#include "interp/instance/failure.h"

/* Where one run from C stands. The loop keeps this in registers, and stores it here before
 * anything that may collect or fail. */
typedef struct vm_position {
    mdn_value *fp;
    const word *pc;        /* NULL while a call is being made: then only fp[0..count] are live */
    size_t count;          /* of that call's arguments */
    const site *tail_site; /* of that call, if it has replaced its caller's frame */
    struct segment *segment;
    size_t unsealed;     /* segments under that one */
    void *machine_stack; /* where the calls that native code makes begin */
} vm_position;

/* A return address that is not in compiled code. */
typedef struct return_stub {
    site site;
    word code[CALL_TAIL_WORDS + WORD_OPERANDS + 1];
} return_stub;

/* The addresses of the loop's handlers. */
typedef struct handler_table {
    const void *const *plain;
    const void *const *fused;
    const void *compile;   /* the entry of a procedure that has no code yet */
    const void *stale;     /* an entry or return address in code whose assumptions have failed */
    const void *underflow; /* the return address at the bottom of a segment */
    const void *gate;      /* an entry or the head of a loop, where native code may take over */
} handler_table;

/* A compiler of native code, as the VM sees it. */
typedef struct accelerator {
    unsigned threshold; /* the heat at which it takes over */
    /* Runs from `pc` and vm->at.fp, and yields where the VM goes on: NULL at the end of the run. */
    const word *(*run)(struct accelerator *self, const word *pc);
    void (*discard)(struct accelerator *self); /* all its code, since an assumption has failed */
    void (*release)(struct accelerator *self, struct unit *code); /* which is about to be freed */
    void (*destroy)(struct accelerator *self);
} accelerator;

typedef struct vm_state {
    /* A call or jump with its frame pointer above this takes the slow path, so one comparison
     * serves for overflow and, when this is zero, for interrupts and finalizers. */
    atomic_uintptr_t limit;
    mdn_interp *interp;
    vm_position at;
    const struct suspended_run *outer;
    size_t depth; /* the number of runs */

    struct segment *spare;
    size_t spare_count;
    size_t segment_slots;
    size_t stack_bytes;

    handler_table handlers;
    accelerator *native; /* may be NULL */
    return_stub underflow;
    return_stub escape; /* the register holds the token of an escape continuation */
    return_stub failed; /* the registers hold the site that failed, or 0, and its keeper */
    intptr_t tokens;
    mdn_handle *first_copy; /* the ends of the chain of frames that call/cc is building */
    mdn_handle *last_copy;

    mdn_handle *running; /* the keeper of the code at `at`, as of the latest collection */

    escape_route compiler_escape;
    memory_arena permanent;
    word_map assumptions; /* the first on each global */
    mdn_value nothing;    /* a thunk that does nothing */
    mdn_value refuse;     /* a case-lambda without clauses */
    mdn_value define;     /* the procedure that top-level definitions call */
} vm_state;

typedef struct suspended_run {
    vm_position at;
    const struct suspended_run *outer;
} suspended_run;

MDN_INLINE const word *stub_address(const return_stub *stub) {
    return stub->code + CALL_TAIL_WORDS;
}

/* Runs from `pc` and vm->at.fp until the run's first frame returns, with the result in its fp[-1].
 * Given no `pc`, it only fills in vm->handlers. */
void vm_loop(vm_state *vm, const word *pc);

/* The handler for `code` when `next` follows it, which is OPCODE_COUNT if nothing does. */
const void *vm_handler(const vm_state *vm, opcode code, opcode next);

/* The next four return where to go on, or NULL when the run is over. */

/* Carries out the instruction at vm->at.pc, whose fast path gave up. */
const word *vm_slow(vm_state *vm);

/* Ends that instruction with what its primitive returned. */
const word *vm_complete(vm_state *vm, mdn_value result);

/* Calls fp[0] with the vm->at.count arguments after it. */
const word *vm_apply(vm_state *vm);

/* Enters a procedure whose arguments are in place. */
const word *vm_enter(vm_state *vm, const word *entry);

/* Sees to interrupts and finalizers if vm->limit asks for it, and says whether it did. */
bool vm_attend(vm_state *vm);

#endif
