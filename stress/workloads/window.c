/* A ring of the latest messages, as a message bus keeps. Everything lives long enough to grow old
 * and then dies, and what matters is the slowest push. Two variants add what makes pauses long. */
#include "stress/workloads/call_stack.h"
#include "stress/workloads/tree.h"

enum {
    RING_SLOTS = 200000,
    MESSAGE_BYTES = 1024,
    LAPS = 10,
    /* The larger heap takes more laps to fill, and the point is to see it collected. */
    BALLAST_LAPS = 30,
    BALLAST_BYTES = 1 << 30,
    BALLAST_DEPTH = 8,
    STACK_DEPTH = 1000000
};

#define MESSAGE mdn_shape_of(WORKLOAD_MESSAGE, 0, MESSAGE_BYTES)

static void check_message(mutator *self, mdn_value message, size_t number) {
    mutator_check(self, mutator_is_stamped(heap_bytes(message, 0), MESSAGE_BYTES, number),
                  "a message keeps its bytes");
}

static void push_messages(mutator *self, heap_frame *parent, size_t laps) {
    size_t slots = mutator_scaled(self->scale, RING_SLOTS);
    mdn_value ring[] = {mutator_new(self, parent, mutator_table_shape(slots), NULL)};
    heap_frame *roots = HEAP_ROOTS(parent, ring);
    mutator_start_clock(self);
    for (size_t number = 0, slot = 0; number < laps * slots; number++) {
        mdn_value message = mutator_new(self, roots, MESSAGE, NULL);
        mutator_stamp(heap_bytes(message, 0), MESSAGE_BYTES, number);
        mdn_value oldest = heap_get(ring[0], slot);
        heap_set(self->store, ring[0], slot, message);
        if (number >= slots) {
            /* Reading each one back would make this a test of cache misses. */
            if (number % 61 == 0) {
                check_message(self, oldest, number - slots);
            }
            heap_free(oldest);
        }
        slot = slot + 1 < slots ? slot + 1 : 0;
        mutator_read_clock(self);
    }
    for (size_t slot = 0; slot < slots; slot++) {
        mutator_poll(self, roots);
        check_message(self, heap_get(ring[0], slot), (laps - 1) * slots + slot);
    }
    fprintf(self->out, "pushed %zu messages through a ring of %zu\n", laps * slots, slots);
}

static size_t ring_bytes(double scale) {
    size_t slots = mutator_scaled(scale, RING_SLOTS);
    return mdn_shape_size(mutator_table_shape(slots)) + (slots + 1) * mdn_shape_size(MESSAGE);
}

static void run_plain(mutator *self) {
    push_messages(self, NULL, LAPS);
}

static size_t ballast_tree_bytes(void) {
    return tree_size(BALLAST_DEPTH) * mdn_shape_size(TREE_NODE);
}

static size_t ballast_trees(double scale) {
    return mutator_scaled(scale, BALLAST_BYTES) / ballast_tree_bytes() + 1;
}

static size_t peak_with_ballast(double scale) {
    size_t trees = ballast_trees(scale);
    return ring_bytes(scale) + mdn_shape_size(mutator_table_shape(trees)) +
           trees * ballast_tree_bytes();
}

static void run_with_ballast(mutator *self) {
    size_t trees = ballast_trees(self->scale);
    mdn_value forest[] = {mutator_new(self, NULL, mutator_table_shape(trees), NULL)};
    heap_frame *roots = HEAP_ROOTS(NULL, forest);
    for (size_t index = 0; index < trees; index++) {
        mdn_value tree = tree_make(self, roots, BALLAST_DEPTH);
        heap_set(self->store, forest[0], index, tree);
    }
    push_messages(self, roots, BALLAST_LAPS);
    for (size_t index = 0; index < trees; index++) {
        mutator_poll(self, roots);
        tree_check(self, roots, heap_get(forest[0], index), BALLAST_DEPTH);
    }
    fprintf(self->out, "kept %zu nodes\n", trees * tree_size(BALLAST_DEPTH));
}

static size_t peak_at_depth(double scale) {
    return ring_bytes(scale) + mutator_scaled(scale, STACK_DEPTH) * mdn_shape_size(MUTATOR_PAIR);
}

static void run_at_depth(mutator *self) {
    size_t depth = mutator_scaled(self->scale, STACK_DEPTH);
    call_stack stack;
    call_stack_open(self, &stack, depth);
    for (size_t level = 0; level < depth; level++) {
        call_stack_enter(self, &stack, level);
    }
    push_messages(self, &call_stack_top(&stack)->frame, LAPS);
    for (size_t level = depth; level-- > 0;) {
        call_stack_leave(self, &stack, level);
    }
    call_stack_close(self, &stack);
    fprintf(self->out, "returned through %zu frames\n", depth);
}

const workload window_workload = {
    .name = "window",
    .summary = "a ring of the last 200,000 messages of 1 KiB; times its slowest push",
    .peak_live_bytes = ring_bytes,
    .run = run_plain,
};

const workload window_ballast_workload = {
    .name = "window-ballast",
    .summary = "window beside 1 GiB of live small objects",
    .peak_live_bytes = peak_with_ballast,
    .run = run_with_ballast,
};

const workload window_deep_workload = {
    .name = "window-deep",
    .summary = "window on top of a stack a million frames deep",
    .peak_live_bytes = peak_at_depth,
    .run = run_at_depth,
};
