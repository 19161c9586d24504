/* The frames of a recursion too deep for the C stack, kept as an interpreter would keep them: in
 * an array, all sealed but the newest. */
#ifndef STRESS_WORKLOADS_CALL_STACK_H
#define STRESS_WORKLOADS_CALL_STACK_H

#include "stress/workloads/mutator.h"

typedef struct call {
    mdn_value local;
    heap_frame frame;
} call;

typedef struct call_stack {
    call *base;
    void *end; /* one past the newest call */
} call_stack;

/* Starts with one open frame, and has room for `depth` more. A failure of the mutator closes it. */
void call_stack_open(mutator *self, call_stack *stack, size_t depth);
void call_stack_close(mutator *self, call_stack *stack);

MDN_INLINE call *call_stack_top(const call_stack *stack) {
    return (call *)stack->end - 1;
}

MDN_INLINE mdn_value call_stack_cons(mutator *self, const call_stack *stack, size_t number,
                                     mdn_value rest) {
    return mutator_new(self, &call_stack_top(stack)->frame, MUTATOR_PAIR,
                       (mdn_value[]){mdn_from_int((intptr_t)number), rest});
}

/* Calls with a new pair that holds `number` as the local. */
MDN_INLINE void call_stack_enter(mutator *self, call_stack *stack, size_t number) {
    call *caller = call_stack_top(stack);
    call *callee = caller + 1;
    callee->local = call_stack_cons(self, stack, number, MDN_NONE);
    heap_frame_seal(&caller->frame);
    heap_frame_open(&callee->frame, &caller->frame, &callee->local, 1);
    stack->end = callee + 1;
}

/* Returns from the call that was given `number`. */
MDN_INLINE void call_stack_leave(mutator *self, call_stack *stack, size_t number) {
    call *callee = call_stack_top(stack);
    mutator_check(self, (size_t)mdn_to_int(heap_get(callee->local, 0)) == number,
                  "a frame keeps its local");
    heap_free(callee->local);
    stack->end = callee;
    heap_frame_unseal(self->store, &callee[-1].frame);
}

#endif
