/* A side table with one bit for each word of a space. Marking sets the bits of all of an object's
 * words, so holes are the runs of clear bits, found without touching the objects; and a run of set
 * bits is objects end to end. */
#ifndef GC_SPACES_WORD_MAP_H
#define GC_SPACES_WORD_MAP_H

#include "gc/spaces/bitmap.h"
#include "gc/spaces/units.h"

/* Bytes of a space for each byte of its map. */
#define WORD_MAP_RATIO (WORD_BYTES * 8)

typedef struct word_map {
    char *base;
    size_t bytes; /* of the space */
    uint64_t *bits;
} word_map;

static inline bool word_map_covers(const word_map *map, const void *address) {
    return (uintptr_t)address - (uintptr_t)map->base < map->bytes;
}

static inline size_t word_map_index(const word_map *map, const void *address) {
    return ((uintptr_t)address - (uintptr_t)map->base) / WORD_BYTES;
}

static inline char *word_map_address(const word_map *map, size_t index) {
    return map->base + index * WORD_BYTES;
}

static inline bool word_map_test(const word_map *map, const void *address) {
    return bitmap_test(map->bits, word_map_index(map, address));
}

static inline void word_map_mark(uint64_t *bits, size_t index, size_t words) {
    if (__builtin_expect(index % 64 + words < 64, 1)) {
        bits[index / 64] |= (((uint64_t)1 << words) - 1) << (index % 64);
    } else {
        bitmap_fill(bits, index, index + words, true);
    }
}

#endif
