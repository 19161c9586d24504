/* What the parts of reference counting share: the counts, and the lists that objects wait in. */
#ifndef GC_COLLECTORS_REFCOUNT_H
#define GC_COLLECTORS_REFCOUNT_H

#include "base/paged_array.h"
#include "gc/spaces/cells.h"
#include "gc/spaces/small_object.h"

/* The word before each header. */
typedef struct count_word {
    uint32_t count;
    union {
        uint32_t position; /* in the list that the header names */
        uint32_t holds;    /* of a held object: the roots that refer to it */
    };
} count_word;

/* Header bits. An object has at most one of the first three. */
enum {
    IN_ZEROS = 1 << 8,
    IN_SUSPECTS = 1 << 9,
    HELD = 1 << 10,
    DOUBTED = 1 << 11,    /* it is a suspect once the roots let go */
    ON_TRIAL = 1 << 12,   /* its references are not counted for now */
    WATCHED = 1 << 13,    /* by the barrier; if not, its slots are counted as they were logged */
    OVERWRITTEN = 1 << 14 /* one of its references has been replaced */
};

/* Has a place for every object that exists, so adding cannot fail. */
typedef struct object_list {
    mdn_value *items;
    size_t count;
    size_t capacity;
    size_t old_count; /* these come first */
} object_list;

enum { LOGGED_OBJECTS_MAX = 128, LOGGED_SLOTS_MAX = 7 };

typedef struct logged_object {
    mdn_value object;
    mdn_value counted[LOGGED_SLOTS_MAX];
} logged_object;

typedef struct refcount {
    mdn_store *store;
    const mdn_conditions *now;
    object_list zeros;    /* objects whose count is or has been zero */
    object_list suspects; /* objects that may be part of a dead cycle */
    bool may_have_cycles;
    size_t cell_object_bytes;
    size_t fixed_objects;
    mdn_value dying; /* a long dead object, whose first `dying_slots` are still counted */
    size_t dying_slots;
    size_t weak_count;
    size_t acquitted_bytes; /* by the latest trial */
    size_t revived_bytes;   /* of the latest whole one, for ephemerons and finalizers */

    /* When to do what, in allocated bytes. */
    uint64_t release_at;
    uint64_t released_at;
    uint64_t make_until; /* zero if cells must be unpoisoned */
    uint64_t trial_at;
    uint64_t whole_trial_at;
    size_t used_after_whole_trial;
    bool is_paced;       /* memory goes back a little at a time */
    cell_class *starved; /* the class that could not be had */

    cell_space cells;
    size_t logged_count;
    logged_object logged[LOGGED_OBJECTS_MAX];
} refcount;

/* What a cell costs beside its object: the count, and a place in a list. */
enum { CELL_EXTRA_BYTES = sizeof(count_word) + sizeof(mdn_value) };

static inline count_word *count_of(mdn_value object) {
    return (count_word *)mdn_header(object) - 1;
}

static inline bool is_counted(mdn_value value) {
    return mdn_is_ref(value) && !mdn_is_static(value);
}

static inline bool has_bits(mdn_value object, uint64_t bits) {
    return (*mdn_header(object) & bits) != 0;
}

/* Other threads may be reading the header. WATCHED is the only one of these bits that they look at,
 * and it changes only while they are stopped or there are none, so ThreadSanitizer is not told. */
__attribute__((no_sanitize("thread"))) static inline void change_bits(mdn_value object,
                                                                      uint64_t off, uint64_t on) {
    *mdn_header(object) = (*mdn_header(object) & ~off) | on;
}

/* Listed objects lie anywhere in the heap, so each is asked for well before its turn. */
enum { PREFETCH_DISTANCE = 16 };

/* Inlined by force: gcc deletes a call to a function that only prefetches. */
MDN_INLINE void list_prefetch(const object_list *list, size_t position) {
    __builtin_prefetch(count_of(list->items[position]), 1);
}

static inline void list_put(object_list *list, size_t position, mdn_value object) {
    count_of(object)->position = (uint32_t)position;
    list->items[position] = object;
}

static inline void list_remove(object_list *list, mdn_value object) {
    size_t gap = count_of(object)->position;
    if (MDN_UNLIKELY(gap < list->old_count)) {
        list_put(list, gap, list->items[--list->old_count]);
        gap = list->old_count;
    }
    if (gap < --list->count) {
        list_put(list, gap, list->items[list->count]);
    }
}

static inline void add_suspect(refcount *gc, mdn_value object) {
    if (has_bits(object, IN_SUSPECTS)) {
        return;
    }
    if (has_bits(object, HELD)) {
        change_bits(object, 0, DOUBTED);
        return;
    }
    if (has_bits(object, IN_ZEROS)) {
        list_remove(&gc->zeros, object);
    }
    change_bits(object, IN_ZEROS | DOUBTED, IN_SUSPECTS);
    list_put(&gc->suspects, gc->suspects.count++, object);
}

MDN_INLINE void add_zero(refcount *gc, mdn_value object) {
    if (MDN_UNLIKELY(has_bits(object, IN_ZEROS | IN_SUSPECTS | HELD))) {
        if (!has_bits(object, IN_SUSPECTS)) {
            change_bits(object, DOUBTED, 0);
            return;
        }
        list_remove(&gc->suspects, object);
        change_bits(object, IN_SUSPECTS, 0);
    }
    change_bits(object, 0, IN_ZEROS);
    list_put(&gc->zeros, gc->zeros.count++, object);
}

/* The object is often the one made just before, which can then leave the zeros at once. */
static inline void increment(refcount *gc, mdn_value object) {
    if (count_of(object)->count++ == 0 && has_bits(object, IN_ZEROS) &&
        count_of(object)->position + 1 == gc->zeros.count) {
        gc->zeros.count--;
        change_bits(object, IN_ZEROS, 0);
    }
}

MDN_INLINE void decrement(refcount *gc, mdn_value object) {
    if (--count_of(object)->count == 0) {
        add_zero(gc, object);
    } else if (gc->may_have_cycles && header_slots(*mdn_header(object)) > 0) {
        add_suspect(gc, object);
    }
}

MDN_INLINE void free_cell_of(refcount *gc, mdn_value object, size_t bytes) {
    *mdn_header(object) = 0; /* so that the verifier knows it for freed */
    gc->cell_object_bytes -= bytes;
    cells_free(&gc->cells, count_of(object), sizeof(count_word) + bytes);
}

MDN_INLINE void free_object(refcount *gc, mdn_value object) {
    uint64_t header = *mdn_header(object);
    if (MDN_UNLIKELY(gc->now->tracks || (header & MDN_HEADER_FIXED))) {
        mdn_gc_forget(gc->store, object);
    }
    if (MDN_UNLIKELY(header & MDN_HEADER_FIXED)) {
        gc->fixed_objects--;
    } else if (header_is_pair(header)) {
        free_cell_of(gc, object, PAIR_WORDS * WORD_BYTES);
    } else {
        free_cell_of(gc, object, header_words(header) * WORD_BYTES);
    }
}

/* refcount_writes.c */

void refcount_write(void *self, mdn_value object, size_t slot, mdn_value value);

/* Makes the counts exact. Writes are watched again if no other thread can be in the midst of one.
 */
void refcount_count_logged(refcount *gc, bool is_alone);

/* refcount_release.c */

void refcount_hold(void *self, mdn_value object, bool held);

/* These hold, or let go of, the roots other than sealed frames, and what the weak tables could
 * still bring back. */
void refcount_hold_roots(refcount *gc, bool held);
void refcount_hold_weak(refcount *gc, bool held);

/* With both held, frees about `words` of headers and slots. Returns whether nothing is left. */
bool refcount_release(refcount *gc, size_t words);

/* refcount_cycles.c: both need the roots and the weak tables held. */

/* Tries the new suspects and about `words` of what they reach. Returns the bytes freed. */
size_t refcount_try_new_suspects(refcount *gc, size_t words);

/* Frees all that is dead, after a complete release. Leaves nothing held but by sealed frames. */
void refcount_try_all_suspects(refcount *gc);

#endif
