/* A side table with one bit for each word of a space. Marking sets the bits of all of an object's
 * words, so holes are the runs of clear bits, found without touching the objects; and a run of set
 * bits is objects end to end. */
#ifndef GC_SPACES_MARK_MAP_H
#define GC_SPACES_MARK_MAP_H

#include "base/bitmap.h"
#include "base/units.h"

/* Bytes of a space for each byte of its map. */
#define MARK_MAP_RATIO (WORD_BYTES * 8)

typedef struct mark_map {
    char *base;
    size_t bytes; /* of the space */
    uint64_t *bits;
} mark_map;

static inline bool mark_map_covers(const mark_map *map, const void *address) {
    return (uintptr_t)address - (uintptr_t)map->base < map->bytes;
}

static inline size_t mark_map_index(const mark_map *map, const void *address) {
    return ((uintptr_t)address - (uintptr_t)map->base) / WORD_BYTES;
}

static inline char *mark_map_address(const mark_map *map, size_t index) {
    return map->base + index * WORD_BYTES;
}

/* A marker on another thread may be setting bits meanwhile. It only ever sets them, so the worst
 * that can be read is a late one, and ThreadSanitizer is not told. */
__attribute__((no_sanitize("thread"))) static inline bool mark_map_test(const mark_map *map,
                                                                        const void *address) {
    size_t index = ((uintptr_t)address - (uintptr_t)map->base) / WORD_BYTES;
    return (map->bits[index / 64] >> index % 64) & 1;
}

static inline void mark_map_mark(uint64_t *bits, size_t index, size_t words) {
    if (__builtin_expect(index % 64 + words < 64, 1)) {
        bits[index / 64] |= (((uint64_t)1 << words) - 1) << (index % 64);
    } else {
        bitmap_fill(bits, index, index + words, true);
    }
}

#endif
