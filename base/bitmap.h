/* Bit arrays. Ranges are half-open and not empty. */
#ifndef BASE_BITMAP_H
#define BASE_BITMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { BITMAP_WORD_BITS = 64 };

static inline bool bitmap_test(const uint64_t *map, size_t bit) {
    return (map[bit / 64] >> (bit % 64)) & 1;
}

static inline void bitmap_set(uint64_t *map, size_t bit) {
    map[bit / 64] |= (uint64_t)1 << (bit % 64);
}

static inline void bitmap_clear(uint64_t *map, size_t bit) {
    map[bit / 64] &= ~((uint64_t)1 << (bit % 64));
}

static inline void bitmap_fill(uint64_t *map, size_t from, size_t to, bool value) {
    size_t word = from / 64;
    size_t last = (to - 1) / 64;
    uint64_t mask = UINT64_MAX << (from % 64);
    if (word < last) {
        map[word] = value ? map[word] | mask : map[word] & ~mask;
        if (last - word > 1) {
            memset(map + word + 1, value ? 0xff : 0, (last - word - 1) * sizeof *map);
        }
        word = last;
        mask = UINT64_MAX;
    }
    mask &= UINT64_MAX >> (63 - (to - 1) % 64);
    map[word] = value ? map[word] | mask : map[word] & ~mask;
}

/* The first bit in [from, to) that equals `value`, or `to`. This range may be empty. */
static inline size_t bitmap_find(const uint64_t *map, size_t from, size_t to, bool value) {
    if (from >= to) {
        return to;
    }
    uint64_t flip = value ? 0 : UINT64_MAX;
    size_t word = from / 64;
    uint64_t bits = (map[word] ^ flip) & (UINT64_MAX << (from % 64));
    while (bits == 0) {
        if (++word * 64 >= to) {
            return to;
        }
        bits = map[word] ^ flip;
    }
    size_t found = word * 64 + (size_t)__builtin_ctzll(bits);
    return found < to ? found : to;
}

/* One past the last bit in [from, to) that equals `value`, or `from`. This range may be empty. */
static inline size_t bitmap_find_back(const uint64_t *map, size_t from, size_t to, bool value) {
    if (from >= to) {
        return from;
    }
    uint64_t flip = value ? 0 : UINT64_MAX;
    size_t word = (to - 1) / 64;
    uint64_t bits = (map[word] ^ flip) & (UINT64_MAX >> (63 - (to - 1) % 64));
    while (bits == 0) {
        if (word-- * 64 <= from) {
            return from;
        }
        bits = map[word] ^ flip;
    }
    size_t found = word * 64 + 64 - (size_t)__builtin_clzll(bits);
    return found > from ? found : from;
}

/* The set bits of one word that lie below `bit`. */
static inline size_t bitmap_rank_in_word(const uint64_t *map, size_t bit) {
    return (size_t)__builtin_popcountll(map[bit / 64] & (((uint64_t)1 << (bit % 64)) - 1));
}

static inline size_t bitmap_count_words(const uint64_t *words, size_t count) {
    size_t total = 0;
    for (size_t word = 0; word < count; word++) {
        total += (size_t)__builtin_popcountll(words[word]);
    }
    return total;
}

#endif
