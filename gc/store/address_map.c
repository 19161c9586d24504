#include "gc/store/address_map.h"

#include <stdlib.h>

static address_entry *probe(const address_map *map, mdn_value object) {
    for (size_t index = address_hash(object);; index++) {
        address_entry *entry = &map->entries[index & (map->capacity - 1)];
        if (!mdn_is_ref(entry->object) || mdn_same(entry->object, object)) {
            return entry;
        }
    }
}

static bool grow(address_map *map) {
    address_map grown = {.count = map->count, .capacity = map->capacity ? map->capacity * 4 : 64};
    grown.entries = calloc(grown.capacity, sizeof(address_entry));
    if (!grown.entries) {
        return false;
    }
    for (size_t index = 0; index < map->capacity; index++) {
        if (mdn_is_ref(map->entries[index].object)) {
            *probe(&grown, map->entries[index].object) = map->entries[index];
        }
    }
    free(map->entries);
    *map = grown;
    return true;
}

size_t *address_map_find(const address_map *map, mdn_value object) {
    address_entry *entry = map->count > 0 ? probe(map, object) : NULL;
    return entry && mdn_is_ref(entry->object) ? &entry->number : NULL;
}

size_t *address_map_insert(address_map *map, mdn_value object) {
    if (map->count >= map->capacity / 2 && !grow(map)) {
        return NULL;
    }
    address_entry *entry = probe(map, object);
    map->count += !mdn_is_ref(entry->object);
    entry->object = object;
    return &entry->number;
}

void address_map_destroy(address_map *map) {
    free(map->entries);
    *map = (address_map){0};
}
