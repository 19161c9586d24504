/* What reference counting and its cycle collector share. */
#ifndef GC_COLLECTORS_REFCOUNT_H
#define GC_COLLECTORS_REFCOUNT_H

#include "base/region.h"
#include "gc/spaces/cells.h"
#include "gc/spaces/small_object.h"

/* The word before each header. */
typedef struct count_word {
    uint32_t count;
    uint32_t position; /* in the list that the header names */
} count_word;

/* Header bits. An object is in at most one list. */
enum {
    IN_ZEROS = 1 << 8,
    IN_SUSPECTS = 1 << 9,
    ON_TRIAL = 1 << 10, /* its references are not counted for now */
    HELD = 1 << 11      /* a suspect that a root or a weak table refers to */
};

/* Has addresses for every object that could exist, so adding cannot fail. */
typedef struct object_list {
    region memory;
    mdn_value *items;
    size_t count;
} object_list;

typedef struct refcount {
    cell_space cells;
    mdn_store *store;
    const mdn_conditions *now;
    object_list zeros;    /* objects whose count is or has been zero since the last release */
    object_list suspects; /* objects that may be part of a dead cycle */
    size_t cell_object_bytes;
    size_t cell_objects;
    uint64_t release_at; /* in allocated bytes */
    uint64_t cycles_collected_at;
    size_t weak_count;
    cell_class *starved; /* the class that could not be had */
} refcount;

static inline count_word *count_of(mdn_value object) {
    return (count_word *)mdn_header(object) - 1;
}

static inline bool is_counted(mdn_value value) {
    return mdn_is_ref(value) && !mdn_is_static(value);
}

/* Listed objects lie anywhere in the heap, so each is asked for well before its turn. */
enum { PREFETCH_DISTANCE = 16 };

/* Inlined by force: gcc deletes a call to a function that only prefetches. */
MDN_INLINE void list_prefetch(const object_list *list, size_t position) {
    __builtin_prefetch(count_of(list->items[position]), 1);
}

static inline void list_add(object_list *list, mdn_value object, uint64_t flag) {
    *mdn_header(object) |= flag;
    count_of(object)->position = (uint32_t)list->count;
    list->items[list->count++] = object;
}

static inline void list_remove(object_list *list, mdn_value object, uint64_t flag) {
    mdn_value last = list->items[--list->count];
    uint32_t position = count_of(object)->position;
    list->items[position] = last;
    count_of(last)->position = position;
    *mdn_header(object) &= ~flag;
}

static inline void add_suspect(refcount *gc, mdn_value object) {
    uint64_t header = *mdn_header(object);
    if (header & IN_ZEROS) {
        list_remove(&gc->zeros, object, IN_ZEROS);
    }
    if (!(header & IN_SUSPECTS)) {
        list_add(&gc->suspects, object, IN_SUSPECTS);
    }
}

static inline void add_zero(refcount *gc, mdn_value object) {
    uint64_t header = *mdn_header(object);
    if (MDN_UNLIKELY(header & IN_SUSPECTS)) {
        list_remove(&gc->suspects, object, IN_SUSPECTS);
    }
    if (!(header & IN_ZEROS)) {
        list_add(&gc->zeros, object, IN_ZEROS);
    }
}

static inline void free_object(refcount *gc, mdn_value object) {
    uint64_t header = *mdn_header(object);
    if (MDN_UNLIKELY(gc->now->tracks || (header & MDN_HEADER_FIXED))) {
        mdn_gc_forget(gc->store, object);
    }
    if (MDN_UNLIKELY(header & MDN_HEADER_FIXED)) {
        return;
    }
    size_t bytes = header_words(header) * WORD_BYTES;
    *mdn_header(object) = 0; /* so that the verifier knows it for freed */
    gc->cell_object_bytes -= bytes;
    gc->cell_objects--;
    cells_free(&gc->cells, count_of(object), sizeof(count_word) + bytes);
}

/* A tracer's `survivor`. */
static inline mdn_value unless_on_trial(void *self, mdn_value object) {
    (void)self;
    return *mdn_header(object) & ON_TRIAL ? MDN_NONE : object;
}

/* Call with the roots counted and no zeros. Leaves the roots uncounted. */
void refcount_collect_cycles(refcount *gc);

#endif
