/* After the benchmark of Ellis, Kovac and Boehm: trees built top-down, which writes new objects
 * into older ones, and bottom-up, beside a long-lived tree and an array of doubles. */
#include "stress/workloads/tree.h"

enum { LONG_LIVED_DEPTH = 16, SHALLOWEST = 4, DOUBLES = 500000 };

/* Two children and two 32-bit integers. */
#define NODE mdn_shape_of(WORKLOAD_NODE, 2, 2 * sizeof(int32_t))

static mdn_shape array_shape(double scale) {
    return mdn_shape_of(WORKLOAD_DOUBLES, 0, mutator_scaled(scale, DOUBLES) * sizeof(double));
}

static size_t peak_live_bytes(double scale) {
    int depth = tree_scaled_depth(scale, LONG_LIVED_DEPTH);
    size_t stretched = tree_size(depth + 2) * mdn_shape_size(NODE);
    size_t steady =
        2 * tree_size(depth) * mdn_shape_size(NODE) + mdn_shape_size(array_shape(scale));
    return stretched > steady ? stretched : steady;
}

MDN_INLINE mdn_value make_node(mutator *self, heap_frame *roots, const mdn_value *children) {
    mdn_value node = mutator_new(self, roots, NODE, children);
    memset(heap_bytes(node, NODE.slots), 0, NODE.bytes);
    return node;
}

static void populate(mutator *self, heap_frame *parent, mdn_value node, int depth) {
    mdn_value held[] = {node};
    heap_frame *roots = HEAP_ROOTS(parent, held);
    for (size_t side = 0; side < 2; side++) {
        mdn_value child = make_node(self, roots, NULL);
        heap_set(self->store, held[0], side, child);
    }
    if (depth > 1) {
        populate(self, roots, heap_get(held[0], 0), depth - 1);
        populate(self, roots, heap_get(held[0], 1), depth - 1);
    }
}

static mdn_value make_top_down(mutator *self, heap_frame *roots, int depth) {
    mdn_value tree[] = {make_node(self, roots, NULL)};
    populate(self, HEAP_ROOTS(roots, tree), tree[0], depth);
    return tree[0];
}

static mdn_value make_bottom_up(mutator *self, heap_frame *roots, int depth) {
    if (depth == 0) {
        return make_node(self, roots, NULL);
    }
    mdn_value left[] = {make_bottom_up(self, roots, depth - 1)};
    mdn_value right = make_bottom_up(self, HEAP_ROOTS(roots, left), depth - 1);
    return make_node(self, roots, (mdn_value[]){left[0], right});
}

typedef mdn_value tree_maker(mutator *self, heap_frame *roots, int depth);

/* Out of line, so that a conservative peer finds no stale pointer to the tree afterwards. */
__attribute__((noinline)) static void churn(mutator *self, heap_frame *roots, tree_maker *make,
                                            int depth, size_t count) {
    for (size_t made = 0; made < count; made++) {
        mdn_value tree = make(self, roots, depth);
        /* The original walks none of its trees; a sample keeps the mix of work. */
        if (made % 16 == 0) {
            tree_check(self, roots, tree, depth);
        }
        tree_drop(tree);
    }
}

static void run(mutator *self) {
    int deepest = tree_scaled_depth(self->scale, LONG_LIVED_DEPTH);
    churn(self, NULL, make_bottom_up, deepest + 2, 1);

    enum { TREE, ARRAY };
    mdn_value kept[] = {[TREE] = make_top_down(self, NULL, deepest), [ARRAY] = MDN_NONE};
    heap_frame *roots = HEAP_ROOTS(NULL, kept);
    kept[ARRAY] = mutator_new(self, roots, array_shape(self->scale), NULL);
    size_t doubles = mutator_scaled(self->scale, DOUBLES);
    for (size_t index = 0; index < doubles; index++) {
        ((double *)heap_bytes(kept[ARRAY], 0))[index] = (double)index / 2;
    }

    for (int depth = SHALLOWEST; depth <= deepest; depth += 2) {
        size_t count = 2 * tree_size(deepest + 2) / tree_size(depth);
        churn(self, roots, make_top_down, depth, count);
        churn(self, roots, make_bottom_up, depth, count);
        fprintf(self->out, "%zu of depth %d, top-down and bottom-up\n", count, depth);
    }

    tree_check(self, roots, kept[TREE], deepest);
    for (size_t index = 0; index < doubles; index++) {
        mutator_check(self, ((double *)heap_bytes(kept[ARRAY], 0))[index] == (double)index / 2,
                      "the array keeps its numbers");
    }
    fprintf(self->out, "kept %zu nodes and %zu doubles\n", tree_size(deepest), doubles);
}

const workload gcbench_workload = {
    .name = "gcbench",
    .summary = "top-down and bottom-up trees beside long-lived data",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
