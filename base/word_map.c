#include "base/word_map.h"

#include <stdlib.h>

static word_map_entry *place_of(const word_map *map, uintptr_t key) {
    size_t index = word_hash(key) >> (64 - __builtin_ctzll(map->capacity));
    while (map->entries[index].value && map->entries[index].key != key) {
        index = (index + 1) & (map->capacity - 1);
    }
    return &map->entries[index];
}

void *word_map_get(const word_map *map, uintptr_t key) {
    return map->capacity ? place_of(map, key)->value : NULL;
}

static bool grow(word_map *map, memory_arena *arena) {
    word_map larger = {.capacity = map->capacity ? 2 * map->capacity : 8, .count = map->count};
    larger.entries = arena ? ARENA_ARRAY(arena, word_map_entry, larger.capacity)
                           : calloc(larger.capacity, sizeof(word_map_entry));
    if (!larger.entries) {
        return false;
    }
    for (size_t index = 0; index < map->capacity; index++) {
        if (map->entries[index].value) {
            *place_of(&larger, map->entries[index].key) = map->entries[index];
        }
    }
    free(arena ? NULL : map->entries);
    *map = larger;
    return true;
}

static word_map_entry *insert(word_map *map, memory_arena *arena, uintptr_t key) {
    if (4 * map->count >= 3 * map->capacity && !grow(map, arena)) {
        return NULL;
    }
    word_map_entry *entry = place_of(map, key);
    map->count += !entry->value;
    entry->key = key;
    return entry;
}

void word_map_put(word_map *map, memory_arena *arena, uintptr_t key, void *value) {
    word_map_entry *entry = insert(map, arena, key);
    if (entry) {
        entry->value = value;
    }
}

void word_map_replace(word_map *map, uintptr_t key, void *value) {
    word_map_entry *entry = place_of(map, key);
    entry->value = value;
    map->count -= !value;
    /* A search must not end at the gap, so the rest of the run is placed anew. */
    for (size_t index = (size_t)(entry - map->entries) + 1; !value; index++) {
        entry = &map->entries[index & (map->capacity - 1)];
        word_map_entry moved = *entry;
        if (!moved.value) {
            break;
        }
        entry->value = NULL;
        *place_of(map, moved.key) = moved;
    }
}

size_t *word_map_number(word_map *map, uintptr_t key) {
    word_map_entry *entry = insert(map, NULL, key);
    return entry ? &entry->number : NULL;
}

void word_map_destroy(word_map *map) {
    free(map->entries);
    *map = (word_map){0};
}
