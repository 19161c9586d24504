/* A recursion a million calls deep that allocates on the way down and builds a list on the way
 * up, like a `map` that is not tail recursive. Scanning every frame each time is quadratic here. */
#include "stress/workloads/call_stack.h"

enum { DEPTH = 1000000, ROUNDS = 5, SCRATCH_PAIRS = 4 };

static size_t peak_live_bytes(double scale) {
    return (mutator_scaled(scale, DEPTH) + SCRATCH_PAIRS) * mdn_shape_size(MUTATOR_PAIR);
}

/* Checks that a list counts from 0 up to its length, and lets go of it. */
MDN_INLINE void consume(mutator *self, mdn_value list, size_t length) {
    for (size_t index = 0; index < length; index++) {
        mutator_check(self, heap_is_object(list) && (size_t)mdn_to_int(heap_get(list, 0)) == index,
                      "a list keeps its elements");
        mdn_value rest = heap_get(list, 1);
        heap_free(list);
        list = rest;
    }
}

/* Out of line, so that a conservative peer finds no stale pointer to the list afterwards. */
__attribute__((noinline)) static void recurse(mutator *self, call_stack *stack, size_t depth) {
    for (size_t level = 0; level < depth; level++) {
        call_stack_enter(self, stack, level);
        mdn_value scratch = MDN_NONE;
        for (size_t index = SCRATCH_PAIRS; index-- > 0;) {
            scratch = call_stack_cons(self, stack, index, scratch);
        }
        consume(self, scratch, SCRATCH_PAIRS);
    }
    mdn_value list = MDN_NONE;
    for (size_t level = depth; level-- > 0;) {
        call_stack_leave(self, stack, level);
        list = call_stack_cons(self, stack, level, list);
    }
    consume(self, list, depth);
}

static void run(mutator *self) {
    size_t depth = mutator_scaled(self->scale, DEPTH);
    call_stack stack;
    call_stack_open(self, &stack, depth);
    for (int round = 0; round < ROUNDS; round++) {
        recurse(self, &stack, depth);
    }
    call_stack_close(self, &stack);
    fprintf(self->out, "%d recursions of %zu frames\n", ROUNDS, depth);
}

const workload deep_stack_workload = {
    .name = "deep-stack",
    .summary = "allocation inside a recursion a million frames deep",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
