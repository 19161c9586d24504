#include "stress/workloads/call_stack.h"

#include <stdlib.h>

static void unwind(mutator *self, void *stack) {
    call_stack_close(self, stack);
}

void call_stack_open(mutator *self, call_stack *stack, size_t depth) {
    /* One more than is used, for a peer that scans a call which is only half entered. */
    stack->base = malloc((depth + 2) * sizeof(call));
    if (!stack->base) {
        mutator_fail(self, (mdn_error){MDN_ERROR_MEMORY, "out of memory for the stack of frames"});
    }
    stack->base->local = MDN_NONE;
    heap_frame_open(&stack->base->frame, NULL, &stack->base->local, 1);
    stack->end = stack->base + 1;
    heap_declare_stack(stack->base, &stack->end);
    /* These frames are not on the C stack, so a conservative store needs to be shown them. */
    self->hides_frames = false;
    self->unwind = unwind;
    self->unwind_context = stack;
}

void call_stack_close(mutator *self, call_stack *stack) {
    for (call *callee = call_stack_top(stack); callee > stack->base; callee--) {
        heap_frame_unseal(self->store, &callee[-1].frame);
    }
    heap_declare_stack(NULL, NULL);
    free(stack->base);
    self->unwind = NULL;
}
