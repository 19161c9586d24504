/* equal? first tries plain recursion, which settles small data. Beyond that it walks with a stack
 * of its own, and alternates long stretches of plain comparison with short ones that record, by
 * union-find, which objects are assumed equal. A recording stretch ends only after it has merged
 * new classes, so a cycle cannot go on for ever, and most objects are never recorded. */
#include "equality.h"

#include "record.h"

#include "base/word_map.h"

enum {
    RECURSION_DEPTH = 100,
    RECURSION_SLOTS = 100000,
    BYTES_PER_SLOT = 256, /* of strings, which count towards those */
    PLAIN_SLOTS = 4000,   /* compared between two recording stretches */
    RECORDED_MERGES = 40  /* in a row, which end a recording stretch */
};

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
    case TYPE_RECORD:
        return is_transparent_record(left) && mdn_same(slot_of(left, 0), slot_of(right, 0))
                   ? UNDECIDED
                   : DIFFERENT;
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
    if (result == SAME && !mdn_same(left, right)) {
        *budget -= (intptr_t)(mdn_byte_count(left) / BYTES_PER_SLOT);
        return *budget > 0 ? SAME : UNDECIDED;
    }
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

typedef struct comparison {
    mdn_value left;
    mdn_value right;
    size_t slot; /* the next to compare */
} comparison;

typedef struct long_walk {
    comparison first;
    memory_arena arena;
    word_map parents; /* the union-find forest */
    verdict result;
} long_walk;

static mdn_value class_of(long_walk *walk, mdn_value object) {
    mdn_value root = object;
    for (void *parent; (parent = word_map_get(&walk->parents, root.bits)) != NULL;) {
        root = mdn_from_bits((uintptr_t)parent);
    }
    while (!mdn_same(object, root)) {
        mdn_value parent = mdn_from_bits((uintptr_t)word_map_get(&walk->parents, object.bits));
        word_map_put(&walk->parents, &walk->arena, object.bits, (void *)root.bits);
        object = parent;
    }
    return root;
}

/* Returns false if the two are assumed equal already. `credit` is positive in a plain stretch and
 * counts merges downwards from zero in a recording one. */
static bool needs_comparing(long_walk *walk, mdn_value left, mdn_value right, intptr_t *credit) {
    if (*credit > 0) {
        *credit -= (intptr_t)mdn_slot_count(left);
        *credit = *credit < 0 ? 0 : *credit;
        return true;
    }
    left = class_of(walk, left);
    right = class_of(walk, right);
    if (mdn_same(left, right)) {
        *credit = 0;
        return false;
    }
    word_map_put(&walk->parents, &walk->arena, left.bits, (void *)right.bits);
    *credit = *credit == -RECORDED_MERGES ? PLAIN_SLOTS : *credit - 1;
    return true;
}

static void compare_by_walking(void *context) {
    long_walk *walk = context;
    ARENA_LIST(comparison) pending = {0};
    mdn_value left = walk->first.left;
    mdn_value right = walk->first.right;
    for (intptr_t credit = PLAIN_SLOTS;;) {
        escape_if_interrupted(walk->arena.escape);
        verdict result = compare_surface(left, right);
        if (result == UNDECIDED && needs_comparing(walk, left, right, &credit)) {
            ARENA_PUSH(&walk->arena, &pending, ((comparison){left, right, 0}));
        }
        if (result == DIFFERENT || pending.count == 0) {
            walk->result = result == DIFFERENT ? DIFFERENT : SAME;
            return;
        }
        comparison *top = &pending.items[pending.count - 1];
        left = slot_of(top->left, top->slot);
        right = slot_of(top->right, top->slot);
        pending.count -= ++top->slot == mdn_slot_count(top->left);
    }
}

verdict values_compare(mdn_value left, mdn_value right, const atomic_bool *interrupted) {
    verdict result = compare_surface(left, right);
    if (result == UNDECIDED) {
        result = compare_by_recursion(left, right, RECURSION_DEPTH, &(intptr_t){RECURSION_SLOTS});
    }
    if (result != UNDECIDED) {
        return result;
    }
    escape_route escape = {.interrupted = interrupted};
    long_walk walk = {.first = {left, right, 0}, .arena.escape = &escape, .result = UNDECIDED};
    escape_catch(&escape, compare_by_walking, &walk);
    arena_clear(&walk.arena);
    return walk.result;
}
