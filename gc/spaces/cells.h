/* Cells for objects that are freed one by one. They come from a jemalloc arena of their own when
 * the process has jemalloc, and from the C allocator otherwise.
 *
 * A freed cell waits in a list for its size class, since asking the allocator costs more than all
 * the rest of an object's life. Cells go back to the allocator when the heap needs the room. What
 * stays committed then, as unused places in the arena's slabs, is read from its statistics. */
#ifndef GC_SPACES_CELLS_H
#define GC_SPACES_CELLS_H

#include "gc/spaces/spans.h"

/* jemalloc's classes: steps of 16 bytes up to 128, then four for each doubling, up to 10 KiB. */
enum { CELL_CLASSES = 33 };

/* The waiting cells are one stack, dealt over several lists. A cell's link then names the cell that
 * is needed this many allocations later, which is early enough to prefetch it. */
enum { CELL_LANES = 16 };

typedef struct free_cell {
    struct free_cell *next;
} free_cell;

typedef struct cell_class {
    size_t waiting_count;
    size_t held;  /* from the allocator, the waiting ones included */
    size_t spare; /* places in the arena's slabs that are committed but not held */
    size_t bytes;
    free_cell *lanes[CELL_LANES];
} cell_class;

typedef struct cell_space {
    mdn_store *store;
    size_t overhead;        /* committed for each cell beyond its bytes */
    size_t held;            /* in all classes */
    size_t untrimmed_bytes; /* given to the C allocator, which may still keep them */
    bool poisons;
    bool has_arena;
    unsigned arena;
    cell_class classes[CELL_CLASSES];
} cell_space;

void cells_create(cell_space *space, mdn_store *store, size_t overhead);

/* Without an arena, every cell must have been freed. */
void cells_destroy(cell_space *space);

static inline cell_class *cells_class(cell_space *space, size_t bytes) {
    size_t last = bytes - 1;
    if (MDN_LIKELY(bytes <= 128)) {
        return &space->classes[last / 16];
    }
    size_t doubling = 63 - (size_t)__builtin_clzll(last);
    return &space->classes[8 + (doubling - 7) * 4 + (last >> (doubling - 2)) % 4];
}

void *cells_allocate_new(cell_space *space, cell_class *sized);

static inline void *cells_take_waiting(cell_class *sized) {
    free_cell **lane = &sized->lanes[--sized->waiting_count % CELL_LANES];
    free_cell *cell = *lane;
    *lane = cell->next;
    __builtin_prefetch(cell->next, 1);
    return cell;
}

/* NULL if the heap may not grow. */
static inline void *cells_allocate(cell_space *space, size_t bytes) {
    cell_class *sized = cells_class(space, bytes);
    return sized->waiting_count > 0 ? cells_take_waiting(sized) : cells_allocate_new(space, sized);
}

MDN_INLINE void cells_free(cell_space *space, void *start, size_t bytes) {
    cell_class *sized = cells_class(space, bytes);
    free_cell *cell = start;
    free_cell **lane = &sized->lanes[sized->waiting_count++ % CELL_LANES];
    cell->next = *lane;
    *lane = cell;
    if (MDN_UNLIKELY(space->poisons)) {
        mdn_gc_poison(space->store, cell + 1, sized->bytes - sizeof *cell);
    }
}

size_t cells_in_use(const cell_space *space);
size_t cells_waiting_bytes(const cell_space *space);

/* Returns at most `most` waiting cells to the allocator, and their memory to the system. */
void cells_flush(cell_space *space, size_t most);

/* `object_bytes` is the part of the cells in use that objects fill. */
void cells_survey(const cell_space *space, size_t object_bytes, span_sink sink);

#endif
