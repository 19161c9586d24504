/* A hash table from objects to numbers, for use while no object moves. */
#ifndef GC_STORE_ADDRESS_MAP_H
#define GC_STORE_ADDRESS_MAP_H

#include <midden/object.h>

typedef struct address_entry {
    mdn_value object;
    size_t number;
} address_entry;

/* Starts zeroed. */
typedef struct address_map {
    address_entry *entries;
    size_t count;
    size_t capacity; /* a power of two */
} address_map;

static inline size_t address_hash(mdn_value object) {
    uint64_t mixed = object.bits * 0x9e3779b97f4a7c15U;
    return mixed ^ mixed >> 32;
}

/* The object's number, or NULL. The pointer holds until the next insertion. */
size_t *address_map_find(const address_map *map, mdn_value object);

/* The object's number, which starts at zero; NULL if there is no memory. */
size_t *address_map_insert(address_map *map, mdn_value object);

void address_map_destroy(address_map *map);

#endif
