/* A hash table from words to pointers or numbers. It starts zeroed, and lives either in an arena,
 * if it is filled with word_map_put, or in memory of its own, if with word_map_number. */
#ifndef BASE_WORD_MAP_H
#define BASE_WORD_MAP_H

#include "base/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct word_map_entry {
    uintptr_t key;
    union { /* zero: the entry is free */
        void *value;
        size_t number;
    };
} word_map_entry;

typedef struct word_map {
    word_map_entry *entries;
    size_t capacity;
    size_t count;
} word_map;

/* Its high bits are the well-mixed ones. */
static inline uint64_t word_hash(uint64_t word) {
    return word * UINT64_C(0x9e3779b97f4a7c15);
}

/* NULL if the key is absent. */
void *word_map_get(const word_map *map, uintptr_t key);

/* Adds or replaces. The value is not NULL. */
void word_map_put(word_map *map, memory_arena *arena, uintptr_t key, void *value);

/* Gives a key that is present another value, or removes it if that is NULL. Allocates nothing. */
void word_map_replace(word_map *map, uintptr_t key, void *value);

/* The place of the key's number, which is zero for a new key; NULL if there is no memory. */
size_t *word_map_number(word_map *map, uintptr_t key);
void word_map_destroy(word_map *map);

#endif
