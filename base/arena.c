#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

enum { SMALLEST_CHUNK = 248, LARGEST_CHUNK = 1 << 20 };

struct arena_chunk {
    struct arena_chunk *next;
    char bytes[];
};

static void add_chunk(memory_arena *arena, size_t needed) {
    escape_if_interrupted(arena->escape); /* all long work allocates */
    size_t room = arena->used < LARGEST_CHUNK ? arena->used : LARGEST_CHUNK;
    room = room < SMALLEST_CHUNK ? SMALLEST_CHUNK : room;
    room = room < needed ? needed : room;
    struct arena_chunk *chunk = malloc(sizeof *chunk + room);
    if (!chunk) {
        escape_out_of_memory(arena->escape);
    }
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    arena->cursor = chunk->bytes;
    arena->room = room;
}

void *arena_allocate(memory_arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (size >= arena->room) {
        add_chunk(arena, size);
    }
    void *block = arena->cursor;
    arena->cursor += size;
    arena->room -= size;
    arena->used += size;
    return memset(block, 0, size);
}

void *arena_copy(memory_arena *arena, const void *bytes, size_t size) {
    void *copy = arena_allocate(arena, size + 1);
    return size ? memcpy(copy, bytes, size) : copy;
}

void arena_clear(memory_arena *arena) {
    while (arena->chunks) {
        struct arena_chunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        free(chunk);
    }
    *arena = (struct memory_arena){.escape = arena->escape};
}

void arena_merge(memory_arena *heir, memory_arena *donor) {
    while (donor->chunks) {
        struct arena_chunk *chunk = donor->chunks;
        donor->chunks = chunk->next;
        chunk->next = heir->chunks;
        heir->chunks = chunk;
    }
    arena_clear(donor);
}

void *arena_make_room(memory_arena *arena, void *items, size_t count, size_t *capacity,
                      size_t item_size) {
    if (count < *capacity) {
        return items;
    }
    size_t larger = count ? 2 * count : 4;
    void *copy = arena_allocate(arena, larger * item_size);
    *capacity = larger;
    return count ? memcpy(copy, items, count * item_size) : copy;
}
