#include "runtime/report/holders.h"

#include "interp/instance/interp.h"
#include "interp/syntax/front.h"

enum { NO_NODE = HOLDERS_MAX, STEPS_SHOWN = 8 };

void holders_add(holder_tree *tree, mdn_value object, mdn_value holder, size_t slot) {
    if (tree->count == HOLDERS_MAX) {
        return;
    }
    holder_node added = {object, 0, (uint32_t)slot, NO_NODE, tree->count, NO_NODE};
    if (mdn_is_ref(holder)) {
        while (!mdn_same(tree->nodes[tree->holder].object, holder)) {
            tree->holder++;
        }
        added.parent = tree->holder;
        added.root = tree->nodes[tree->holder].root;
    }
    tree->nodes[tree->count++] = added;
}

static void weigh(holder_tree *tree, const observed_heap *heap, uint64_t type) {
    tree->nodes[NO_NODE].heaviest_child = NO_NODE;
    for (uint32_t index = tree->count; index-- > 0;) {
        holder_node *child = &tree->nodes[index];
        holder_node *parent = &tree->nodes[child->parent];
        if (observed_type_of(heap, child->object) == type) {
            child->weight += mdn_object_size(child->object);
        }
        parent->weight += child->weight;
        if (child->weight > 0 && (parent->heaviest_child == NO_NODE ||
                                  child->weight >= tree->nodes[parent->heaviest_child].weight)) {
            parent->heaviest_child = index;
        }
    }
}

static const char *variable_holding(const observed_heap *heap, mdn_value object) {
    return heap->interp ? front_name_holding(heap->interp->front, object) : NULL;
}

/* Hangs a root's subtree under a holder from another root's, and returns that root or NO_NODE. */
static uint32_t graft(holder_tree *tree, uint32_t root) {
    holder_node *held = &tree->nodes[root];
    for (uint32_t index = 0; index < tree->count; index++) {
        const holder_node *other = &tree->nodes[index];
        bool apart = other->root != root && tree->nodes[other->root].parent == NO_NODE;
        for (size_t slot = 0; apart && slot < mdn_slot_count(other->object); slot++) {
            if (mdn_same(mdn_slots(other->object)[slot], held->object)) {
                held->parent = index;
                held->slot = (uint32_t)slot;
                for (uint32_t child = root; child != NO_NODE; child = tree->nodes[child].parent) {
                    tree->nodes[tree->nodes[child].parent].heaviest_child = child;
                }
                return other->root;
            }
        }
    }
    return NO_NODE;
}

/* The code that ran out of memory usually has the leaking structure in a temporary, which is the
 * nearest root but not the reason. */
static void start_at_a_variable(holder_tree *tree, const observed_heap *heap) {
    uint32_t root = tree->nodes[NO_NODE].heaviest_child;
    for (size_t tries = 0; tries < STEPS_SHOWN && root != NO_NODE; tries++) {
        root = variable_holding(heap, tree->nodes[root].object) ? NO_NODE : graft(tree, root);
    }
}

/* Prints one step, or a run of equal ones, and returns the node after it. */
static uint32_t print_step(const holder_tree *tree, FILE *stream, const observed_heap *heap,
                           uint32_t index) {
    const holder_node *first = &tree->nodes[index];
    uint64_t type = observed_type_of(heap, first->object);
    size_t repeats = 1;
    uint32_t next = first->heaviest_child;
    while (first->parent != NO_NODE && next != NO_NODE && tree->nodes[next].slot == first->slot &&
           observed_type_of(heap, tree->nodes[next].object) == type) {
        repeats++;
        next = tree->nodes[next].heaviest_child;
    }
    if (first->parent == NO_NODE) {
        const char *variable = variable_holding(heap, first->object);
        fprintf(stream, "  %s%s", variable ? "variable " : "root", variable ? variable : "");
    } else {
        fprintf(stream, "  slot %u", first->slot);
    }
    fprintf(stream, " -> %s", observed_type_name(heap, first->object).text);
    if (repeats > 1) {
        /* The end of a full tree need not be the end of the run. */
        bool cut = tree->count == HOLDERS_MAX && (next == NO_NODE || next >= tree->holder);
        fprintf(stream, ", %s%s times in a row\n", cut ? "at least " : "",
                format_count((double)repeats).text);
    } else {
        fprintf(stream, " of %s\n", format_bytes((double)mdn_object_size(first->object)).text);
    }
    return next;
}

void holders_print_path(holder_tree *tree, FILE *stream, const observed_heap *heap,
                        mdn_value example) {
    weigh(tree, heap, observed_type_of(heap, example));
    start_at_a_variable(tree, heap);
    uint32_t index = tree->nodes[NO_NODE].heaviest_child;
    if (index != NO_NODE) {
        fprintf(stream, "A path to the most objects of type %s:\n",
                observed_type_name(heap, example).text);
    }
    for (size_t steps = 0; index != NO_NODE && steps < STEPS_SHOWN; steps++) {
        index = print_step(tree, stream, heap, index);
    }
    if (index != NO_NODE) {
        fputs("  ...\n", stream);
    }
}
