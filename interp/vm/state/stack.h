/* The call stack: a chain of segments, each one frame of the Store's roots.
 *
 * Dead registers are cleared when the Store is about to read the roots. Every segment but the top
 * one is sealed then, or once it is far below the top, so a collection costs the same at any depth
 * and a recursion that is over before the next one costs nothing. Below the frames of a segment may
 * lie frames that call/cc has moved to the heap, which come back one at a time. */
#ifndef INTERP_VM_STATE_STACK_H
#define INTERP_VM_STATE_STACK_H

#include "vm.h"

enum {
    SMALL_FRAME = 96, /* a procedure with more registers than this makes room for itself */
    STACK_SLACK = 128 /* slots above the limit */
};

/* The slots of a frame in the heap. */
enum { COPY_NEXT, COPY_ADDRESS, COPY_REGISTERS };

typedef struct segment {
    mdn_frame frame;
    struct segment *previous;  /* NULL for the first of a run */
    mdn_value *suspended;      /* the frame pointer of the call that went on in the next segment */
    const void *native_return; /* out of it, while the processor's stack has a stand-in for that */
    size_t size;
    mdn_value slots[]; /* the frames in the heap or MDN_NONE, a return address, then frames */
} segment;

MDN_INLINE mdn_value *segment_bottom(segment *part) {
    return part->slots + 2;
}

MDN_INLINE uintptr_t segment_limit(const segment *part) {
    return (uintptr_t)(part->slots + part->size - STACK_SLACK);
}

/* Says that the current frame is a call being made, with `count` arguments. */
MDN_INLINE void stack_begin_call(vm_state *vm, size_t count) {
    vm->at.pc = NULL;
    vm->at.count = count;
}

void stack_initialize(vm_state *vm);
void stack_destroy(vm_state *vm);

/* Gives a new run its first segment, with room for `count` arguments; and takes all of it away. */
void stack_open(vm_state *vm, size_t count);
void stack_close(vm_state *vm);

/* Puts the limit back after it was zeroed. */
void stack_reset_limit(vm_state *vm);

/* Sees that `needed` slots from the frame pointer lie below the limit. The current frame, of which
 * `live` slots matter, may move. Never collects; may fail. */
void stack_make_room(vm_state *vm, size_t live, size_t needed);

/* Sees that the current call, which is that of a handler, has room, if need be beyond the limit. */
void stack_enter_reserve(vm_state *vm, bool overflowed);

/* Makes the segments fit to be read as roots. */
void stack_clean(vm_state *vm);

/* Unseals the segment under the top one; and takes that one out of the chain. */
segment *stack_open_previous(vm_state *vm);
void stack_drop_previous(vm_state *vm);

/* Drops every frame of the run, leaving an empty call at the bottom. */
void stack_clear(vm_state *vm);

/* With the frame pointer at the bottom of its segment, brings back the caller's frame. False if
 * there is no caller. */
bool stack_refill(vm_state *vm);

/* Return from the current frame, and yield where to go on: NULL at the end of the run. */
const word *stack_return(vm_state *vm, mdn_value value);
const word *stack_underflow(vm_state *vm);

#endif
