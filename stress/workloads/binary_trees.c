/* Many short-lived trees beside one long-lived tree: the cost of allocation itself. */
#include "stress/workloads/tree.h"

enum { LONG_LIVED_DEPTH = 18, DEPTH_STEP = 4 };

static int long_lived_depth(double scale) {
    int depth = tree_scaled_depth(scale, LONG_LIVED_DEPTH);
    return depth > DEPTH_STEP ? depth : DEPTH_STEP;
}

static size_t peak_live_bytes(double scale) {
    return tree_size(long_lived_depth(scale) + 1) * mdn_shape_size(TREE_NODE);
}

/* Out of line, so that a conservative peer finds no stale pointer to the tree afterwards. */
__attribute__((noinline)) static void churn(mutator *self, heap_frame *roots, int depth,
                                            size_t count) {
    for (size_t made = 0; made < count; made++) {
        mdn_value tree = tree_make(self, roots, depth);
        tree_check(self, roots, tree, depth);
        tree_drop(tree);
    }
    fprintf(self->out, "%zu of depth %d: %zu nodes\n", count, depth, count * tree_size(depth));
}

static void run(mutator *self) {
    int deepest = long_lived_depth(self->scale);
    churn(self, NULL, deepest + 1, 1);

    mdn_value long_lived[] = {tree_make(self, NULL, deepest)};
    heap_frame *roots = HEAP_ROOTS(NULL, long_lived);
    for (int depth = DEPTH_STEP; depth <= deepest; depth += DEPTH_STEP) {
        churn(self, roots, depth, (size_t)1 << (deepest + DEPTH_STEP - depth));
    }
    tree_check(self, roots, long_lived[0], deepest);
    fprintf(self->out, "long-lived tree of depth %d: %zu nodes\n", deepest, tree_size(deepest));
}

const workload binary_trees_workload = {
    .name = "binary-trees",
    .summary = "short-lived trees beside a long-lived one",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
