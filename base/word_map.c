#include "base/word_map.h"

static word_map_entry *place_of(const word_map *map, uintptr_t key) {
    size_t index = (key * UINT64_C(0x9e3779b97f4a7c15)) >> (64 - __builtin_ctzll(map->capacity));
    while (map->entries[index].value && map->entries[index].key != key) {
        index = (index + 1) & (map->capacity - 1);
    }
    return &map->entries[index];
}

void *word_map_get(const word_map *map, uintptr_t key) {
    return map->capacity ? place_of(map, key)->value : NULL;
}

static void grow(word_map *map, memory_arena *arena) {
    word_map larger = {.capacity = map->capacity ? 2 * map->capacity : 8, .count = map->count};
    larger.entries = ARENA_ARRAY(arena, word_map_entry, larger.capacity);
    for (size_t index = 0; index < map->capacity; index++) {
        if (map->entries[index].value) {
            *place_of(&larger, map->entries[index].key) = map->entries[index];
        }
    }
    *map = larger;
}

void word_map_put(word_map *map, memory_arena *arena, uintptr_t key, void *value) {
    if (4 * map->count >= 3 * map->capacity) {
        grow(map, arena);
    }
    word_map_entry *entry = place_of(map, key);
    map->count += !entry->value;
    *entry = (word_map_entry){key, value};
}
