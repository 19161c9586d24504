/* A hash table from words to pointers, in an arena. It starts zeroed. */
#ifndef BASE_WORD_MAP_H
#define BASE_WORD_MAP_H

#include "base/arena.h"

typedef struct word_map_entry {
    uintptr_t key;
    void *value; /* NULL: the entry is free */
} word_map_entry;

typedef struct word_map {
    word_map_entry *entries;
    size_t capacity;
    size_t count;
} word_map;

/* NULL if the key is absent. */
void *word_map_get(const word_map *map, uintptr_t key);

/* Adds or replaces. The value is not NULL. */
void word_map_put(word_map *map, memory_arena *arena, uintptr_t key, void *value);

#endif
