#include "labels.h"

#include "interp/instance/buffer.h"
#include "interp/values/record.h"

/* Sharing can make a tree walk exponential, so beyond this the walk that takes notes decides. */
enum { TREE_WALK_LIMIT = 1 << 25 };

typedef struct visit {
    mdn_value object;
    size_t slot; /* the next to follow */
    size_t depth;
} visit;

size_t labels_part_count(mdn_value value) {
    switch (mdn_is_ref(value) ? mdn_type(value) : 0) {
    case TYPE_RECORD:
        return record_type_is_opaque(slot_of(value, 0)) ? 0 : mdn_slot_count(value);
    case TYPE_PAIR:
    case TYPE_VECTOR:
    case TYPE_BOX:
    case TYPE_VALUES:
        return mdn_slot_count(value);
    case TYPE_ERROR:
        return ERROR_SLOT_IRRITANTS + 1;
    default:
        return 0;
    }
}

/* Walks the value as a tree, without a table. A walk caught in a cycle follows an endless, periodic
 * path, so it meets again the object that it passed at some depth that is a power of two. */
static bool is_surely_acyclic(mdn_interp *interp, mdn_value value, size_t limit) {
    BUFFER(interp, path);
    mdn_value milestones[64] = {0};
    size_t depth = 1;
    for (size_t steps = 0; steps < limit; steps++) {
        poll_interrupt(interp);
        if (labels_part_count(value) > 0) {
            mdn_value *milestone = &milestones[63 - __builtin_clzll(depth)];
            if ((depth & (depth - 1)) == 0) {
                *milestone = value;
            } else if (mdn_same(*milestone, value)) {
                return false;
            }
            buffer_append(&path, &(visit){value, 0, depth}, sizeof(visit));
        }
        if (path.length == 0) {
            return true;
        }
        visit *top = buffer_top(&path, sizeof *top);
        value = slot_of(top->object, top->slot);
        depth = top->depth + 1;
        if (++top->slot == labels_part_count(top->object)) {
            path.length -= sizeof *top;
        }
    }
    return false;
}

void labels_choose(object_notes *labels, mdn_value value, bool shared, size_t limit) {
    if (!shared && is_surely_acyclic(labels->interp, value,
                                     limit < TREE_WALK_LIMIT ? limit : TREE_WALK_LIMIT)) {
        return;
    }
    BUFFER(labels->interp, path);
    for (size_t steps = 0; steps < limit; steps++) {
        poll_interrupt(labels->interp);
        if (labels_part_count(value) > 0) {
            uintptr_t note = notes_get(labels, value);
            if (note == 0) {
                notes_put(labels, value, LABEL_VISITING);
                buffer_append(&path, &(visit){.object = value}, sizeof(visit));
            } else if (shared || note == LABEL_VISITING) {
                notes_put(labels, value, LABEL_WANTED);
            }
        }
        for (;; path.length -= sizeof(visit)) {
            if (path.length == 0) {
                return;
            }
            visit *top = buffer_top(&path, sizeof *top);
            if (top->slot < labels_part_count(top->object)) {
                value = slot_of(top->object, top->slot++);
                break;
            }
            if (notes_get(labels, top->object) == LABEL_VISITING) {
                notes_put(labels, top->object, LABEL_VISITED);
            }
        }
    }
}
