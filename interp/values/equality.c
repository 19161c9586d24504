/* equal? first tries plain recursion, which settles small data. Beyond that it walks with a stack
 * of its own, and alternates long stretches of plain comparison with short ones that record, by
 * union-find, which objects are assumed equal. A recording stretch ends only after it has merged
 * new classes, so a cycle cannot go on for ever, and most objects are never recorded. */
#include "equality.h"

#include "buffer.h"
#include "notes.h"

enum {
    RECURSION_DEPTH = 100,
    RECURSION_SLOTS = 100000,
    PLAIN_SLOTS = 4000,  /* compared between two recording stretches */
    RECORDED_MERGES = 40 /* in a row, which end a recording stretch */
};

typedef enum verdict { DIFFERENT, SAME, UNDECIDED } verdict;

static bool same_bytes(mdn_value left, mdn_value right) {
    size_t count = mdn_byte_count(left);
    return count == mdn_byte_count(right) && memcmp(mdn_bytes(left), mdn_bytes(right), count) == 0;
}

bool values_eqv(mdn_value left, mdn_value right) {
    if (mdn_same(left, right)) {
        return true;
    }
    if (is_boxed_number(left) && has_type(right, mdn_type(left))) {
        return mdn_type(left) == TYPE_RATNUM ? values_eqv(slot_of(left, 0), slot_of(right, 0)) &&
                                                   values_eqv(slot_of(left, 1), slot_of(right, 1))
                                             : same_bytes(left, right);
    }
    return false;
}

static verdict compare_objects(mdn_value left, mdn_value right) {
    switch (mdn_type(left) == mdn_type(right) ? mdn_type(left) : 0) {
    case TYPE_BOX:
        return UNDECIDED;
    case TYPE_VECTOR:
        if (mdn_slot_count(left) != mdn_slot_count(right)) {
            return DIFFERENT;
        }
        return mdn_slot_count(left) == 0 ? SAME : UNDECIDED;
    case TYPE_STRING:
    case TYPE_BYTEVECTOR:
        return same_bytes(left, right) ? SAME : DIFFERENT;
    default:
        return values_eqv(left, right) ? SAME : DIFFERENT;
    }
}

/* UNDECIDED: both have the same type and the same, nonzero number of slots to compare. */
MDN_INLINE verdict compare_surface(mdn_value left, mdn_value right) {
    if (mdn_same(left, right)) {
        return SAME;
    }
    if (!mdn_is_ref(left) || !mdn_is_ref(right)) {
        return DIFFERENT;
    }
    return is_pair(left) && is_pair(right) ? UNDECIDED : compare_objects(left, right);
}

static verdict compare_by_recursion(mdn_value left, mdn_value right, int depth, intptr_t *budget);

MDN_INLINE verdict compare_slot(mdn_value left, mdn_value right, size_t slot, int depth,
                                intptr_t *budget) {
    left = slot_of(left, slot);
    right = slot_of(right, slot);
    verdict result = compare_surface(left, right);
    return result == UNDECIDED ? compare_by_recursion(left, right, depth - 1, budget) : result;
}

/* Compares the slots of two UNDECIDED objects, and gives up when the depth or budget runs out. */
static verdict compare_by_recursion(mdn_value left, mdn_value right, int depth, intptr_t *budget) {
    verdict result = UNDECIDED;
    while (result == UNDECIDED && depth > 0 && --*budget > 0) {
        size_t last = 1;
        if (MDN_LIKELY(mdn_type(left) == TYPE_PAIR)) {
            result = compare_slot(left, right, 0, depth, budget);
        } else {
            last = mdn_slot_count(left) - 1;
            *budget -= (intptr_t)last;
            result = SAME;
            for (size_t slot = 0; slot < last && result == SAME; slot++) {
                result = compare_slot(left, right, slot, depth, budget);
            }
        }
        if (result != SAME) {
            return result;
        }
        left = slot_of(left, last);
        right = slot_of(right, last);
        result = compare_surface(left, right);
    }
    return result;
}

/* An object's note is its parent in the union-find forest. */
static mdn_value class_of(object_notes *classes, mdn_value object) {
    mdn_value root = object;
    for (uintptr_t parent; (parent = notes_get(classes, root)) != 0;) {
        root = mdn_from_bits(parent);
    }
    while (!mdn_same(object, root)) {
        mdn_value parent = mdn_from_bits(notes_get(classes, object));
        notes_put(classes, object, root.bits);
        object = parent;
    }
    return root;
}

/* Returns false if the two are assumed equal already. `credit` is positive in a plain stretch and
 * counts merges downwards from zero in a recording one. */
static bool needs_comparing(object_notes *classes, mdn_value left, mdn_value right,
                            intptr_t *credit) {
    if (*credit > 0) {
        *credit -= (intptr_t)mdn_slot_count(left);
        *credit = *credit < 0 ? 0 : *credit;
        return true;
    }
    left = class_of(classes, left);
    right = class_of(classes, right);
    if (mdn_same(left, right)) {
        *credit = 0;
        return false;
    }
    notes_put(classes, left, right.bits);
    *credit = *credit == -RECORDED_MERGES ? PLAIN_SLOTS : *credit - 1;
    return true;
}

typedef struct comparison {
    mdn_value left;
    mdn_value right;
    size_t slot; /* the next to compare */
} comparison;

static bool compare_by_walking(mdn_interp *interp, mdn_value left, mdn_value right) {
    BUFFER(interp, pending);
    NOTES(interp, classes);
    intptr_t credit = PLAIN_SLOTS;
    for (;;) {
        verdict result = compare_surface(left, right);
        if (result == DIFFERENT) {
            return false;
        }
        if (result == UNDECIDED && needs_comparing(&classes, left, right, &credit)) {
            buffer_append(&pending, &(comparison){left, right, 0}, sizeof(comparison));
        }
        if (pending.length == 0) {
            return true;
        }
        comparison *top = buffer_top(&pending, sizeof *top);
        left = slot_of(top->left, top->slot);
        right = slot_of(top->right, top->slot);
        if (++top->slot == mdn_slot_count(top->left)) {
            pending.length -= sizeof *top;
        }
    }
}

bool values_equal(mdn_interp *interp, mdn_value left, mdn_value right) {
    verdict result = compare_surface(left, right);
    if (result == UNDECIDED) {
        result = compare_by_recursion(left, right, RECURSION_DEPTH, &(intptr_t){RECURSION_SLOTS});
    }
    return result == UNDECIDED ? compare_by_walking(interp, left, right) : result == SAME;
}
