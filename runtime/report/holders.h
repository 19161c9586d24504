/* The objects nearest to the roots as a tree, each under the one that first reached it. */
#ifndef RUNTIME_REPORT_HOLDERS_H
#define RUNTIME_REPORT_HOLDERS_H

#include "runtime/report/observed.h"

#include <stdio.h>

enum { HOLDERS_MAX = 1 << 16 };

typedef struct holder_node {
    mdn_value object;
    size_t weight; /* the bytes of the type in question in this subtree */
    uint32_t slot;
    uint32_t parent;
    uint32_t root;
    uint32_t heaviest_child;
} holder_node;

/* Starts zeroed. */
typedef struct holder_tree {
    uint32_t count;
    uint32_t holder; /* breadth first, holders come in the order in which they were visited */
    holder_node nodes[HOLDERS_MAX + 1]; /* the last stands for the roots */
} holder_tree;

/* Takes what mdn_store_walk visits, until the tree is full. */
void holders_add(holder_tree *tree, mdn_value object, mdn_value holder, size_t slot);

/* Prints the path from a root under which lie the most bytes of the type of `example`. */
void holders_print_path(holder_tree *tree, FILE *stream, const observed_heap *heap,
                        mdn_value example);

#endif
