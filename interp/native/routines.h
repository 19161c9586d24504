/* The fixed pieces of machine code between compiled code and C. They are never discarded.
 *
 * The VM's stack is the truth: every frame has its return address into bytecode. The processor's
 * stack only holds a second return address for the newest frames, which makes returns predictable,
 * and may be emptied at any time. A frame without one returns through the door of the instruction
 * after its call. */
#ifndef INTERP_NATIVE_ROUTINES_H
#define INTERP_NATIVE_ROUTINES_H

#include "interp/vm/state/vm.h"
#include "machine.h"

/* The limit is kept this near to the frame pointer, which bounds the processor's stack too. */
enum { WINDOW_BYTES = 1 << 16 };

/* Why compiled code has left. */
typedef enum departure {
    LEFT_TO_GO_ON,     /* at the given place, natively if there is code */
    LEFT_TO_INTERPRET, /* the instruction at the given place */
    LEFT_TO_ENTER,     /* the procedure at the given place, on a stack that may be full */
    LEFT_TO_APPLY,     /* the call in the current frame */
    LEFT_TO_DELIVER    /* the given result of a primitive, which did more than return it */
} departure;

/* The data that machine code uses. It lies within reach of it. */
typedef struct switchboard {
    uint64_t registers[REGISTER_COUNT]; /* while C runs for `resolve` or `update` */
    const void **returns; /* the newest return address on the processor's stack, for `resolve` */
    uint64_t float_bias;
    uint64_t discards;
    mdn_value updated; /* the object for `update` */
} switchboard;

/* A call that needs no departure: of the code that takes `count` arguments in registers, or with
 * NULL of whatever the frame now holds. */
typedef struct prepared_call {
    const void *code;
    size_t count; /* SIZE_MAX if it does need one after all; vm->at.count then has the count */
} prepared_call;

/* The C side. The first two yield the code to go on with; NULL from `depart` ends `enter`. */
typedef struct callbacks {
    void *context;
    const void *(*depart)(void *context, departure reason, uintptr_t given);
    const void *(*resolve)(void *context, const uint8_t *stub_end);
    void (*update)(void *context, mdn_value *place, mdn_value value);
    prepared_call (*prepare)(vm_state *vm, mdn_value *fp, size_t count);
} callbacks;

typedef struct routines {
    void (*enter)(const void *door); /* for C, with vm->at.fp set */
    const void *depart;              /* jump here with the reason in SCRATCH and more in SPARE */
    const void *resolve;             /* what every stub calls */
    const void *underflow;           /* a stub that stands in for the return out of a segment */
    /* Called with a primitive's row in SCRATCH, the number of arguments in SPARE and their address
     * in RESULT, once vm->at.pc is set. It keeps no register, and returns in RESULT. */
    const void *primitive;
    /* Entered like a procedure, but with all in the frame and the number of arguments in SPARE. */
    const void *apply;
    /* The slow path of a write, called with the place in SCRATCH and the value in SPARE. It keeps
     * the general registers, and the second one those for floats too. */
    const void *update[2];
} routines;

#define VM_FIELD(field) at(VM, offsetof(vm_state, field))
#define STORE_FIELD(field) at(STORE, offsetof(mdn_store, field))

routines routines_emit(assembler *code, vm_state *vm, switchboard *board, callbacks calls);

/* A field of an object that a register refers to. */
static inline location slot_at(reg object, size_t slot) {
    return at(object, (int64_t)((slot + 1) * sizeof(mdn_value)) - 1);
}

static inline location header_part(reg object, unsigned shift) {
    return narrow(2, at(object, (int64_t)shift / 8 - 1));
}

#endif
