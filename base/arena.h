/* Memory outside the measured heap that is freed all at once. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include "base/escape.h"

#include <stdint.h>

typedef struct memory_arena {
    escape_route *escape; /* raised when memory runs out, so that allocations need no checks */
    struct arena_chunk *chunks;
    char *cursor;
    size_t room;
    size_t used;
} memory_arena;

/* Zeroed, and aligned to 8. */
__attribute__((returns_nonnull)) void *arena_allocate(memory_arena *arena, size_t size);

/* A copy followed by a NUL. */
__attribute__((returns_nonnull)) void *arena_copy(memory_arena *arena, const void *bytes,
                                                  size_t size);

/* Frees everything, and leaves the arena ready for use. */
void arena_clear(memory_arena *arena);

/* Moves everything in `donor` to `heir`. */
void arena_merge(memory_arena *heir, memory_arena *donor);

#define ARENA_NEW(arena, type) ((type *)arena_allocate(arena, sizeof(type)))
#define ARENA_ARRAY(arena, type, count)                                                            \
    ((type *)arena_allocate(arena, sizeof(__typeof__(type)[1]) * (count)))

/* A list that grows in an arena. It starts zeroed. */
#define ARENA_LIST(type)                                                                           \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Returns `items`, or a larger copy if there is no room for one more. */
__attribute__((returns_nonnull)) void *
arena_make_room(memory_arena *arena, void *items, size_t count, size_t *capacity, size_t item_size);

/* `item` is evaluated first, and may itself push to the list. */
#define ARENA_PUSH(arena, list, item)                                                              \
    ({                                                                                             \
        __typeof__(*(list)->items) pushed_item = (item);                                           \
        (list)->items = arena_make_room(arena, (list)->items, (list)->count, &(list)->capacity,    \
                                        sizeof(__typeof__(pushed_item)[1]));                       \
        (list)->items[(list)->count++] = pushed_item;                                              \
    })

#endif
