/* Complete binary trees, whose nodes hold their children in slots 0 and 1. */
#ifndef STRESS_WORKLOADS_TREE_H
#define STRESS_WORKLOADS_TREE_H

#include "stress/workloads/mutator.h"

#include <math.h>

#define TREE_NODE mdn_shape_of(WORKLOAD_NODE, 2, 0)

/* Depth 0 is a single node. */
MDN_INLINE size_t tree_size(int depth) {
    return ((size_t)2 << depth) - 1;
}

/* The depth whose tree is nearest to `scale` times the size of one of `depth`, and at least 2. */
MDN_INLINE int tree_scaled_depth(double scale, int depth) {
    int scaled = depth + (int)lround(log2(scale));
    return scaled > 2 ? scaled : 2;
}

/* Makes children before their parent. The depth is at least 1. */
mdn_value tree_make(mutator *self, heap_frame *roots, int depth);

/* May collect. */
void tree_check(mutator *self, heap_frame *roots, mdn_value tree, int depth);
void tree_free(mdn_value tree);

MDN_INLINE void tree_drop(mdn_value tree) {
    if (HEAP_IS_MANUAL) {
        tree_free(tree);
    }
}

#endif
