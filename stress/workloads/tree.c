#include "stress/workloads/tree.h"

MDN_INLINE mdn_value make_subtree(mutator *self, heap_frame *roots, int depth) {
    return depth == 0 ? mutator_new(self, roots, TREE_NODE, NULL) : tree_make(self, roots, depth);
}

mdn_value tree_make(mutator *self, heap_frame *roots, int depth) {
    mdn_value left[] = {make_subtree(self, roots, depth - 1)};
    mdn_value right = make_subtree(self, HEAP_ROOTS(roots, left), depth - 1);
    return mutator_new(self, roots, TREE_NODE, (mdn_value[]){left[0], right});
}

static size_t count_nodes(mdn_value tree) {
    mdn_value left = heap_get(tree, 0);
    return heap_is_object(left) ? 1 + count_nodes(left) + count_nodes(heap_get(tree, 1)) : 1;
}

static size_t count_politely(mutator *self, heap_frame *parent, mdn_value tree, int depth) {
    enum { DEPTH_BETWEEN_POLLS = 9 };
    if (depth <= DEPTH_BETWEEN_POLLS || !heap_is_object(heap_get(tree, 0))) {
        return count_nodes(tree);
    }
    mdn_value children[] = {heap_get(tree, 0), heap_get(tree, 1)};
    heap_frame *roots = HEAP_ROOTS(parent, children);
    mutator_poll(self, roots);
    size_t on_left = count_politely(self, roots, children[0], depth - 1);
    return 1 + on_left + count_politely(self, parent, children[1], depth - 1);
}

void tree_check(mutator *self, heap_frame *roots, mdn_value tree, int depth) {
    mutator_check(self, count_politely(self, roots, tree, depth) == tree_size(depth),
                  "a tree keeps all its nodes");
}

void tree_free(mdn_value tree) {
    if (heap_is_object(heap_get(tree, 0))) {
        tree_free(heap_get(tree, 0));
        tree_free(heap_get(tree, 1));
    }
    heap_free(tree);
}
