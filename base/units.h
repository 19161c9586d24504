/* Sizes and the arithmetic on them. */
#ifndef BASE_UNITS_H
#define BASE_UNITS_H

#include <stddef.h>

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define GIB ((size_t)1 << 30)

/* The unit of object alignment, and the unit in which committed memory is counted. */
#define WORD_BYTES ((size_t)8)
#define PAGE_BYTES (4 * KIB)
#define HUGE_PAGE_BYTES (2 * MIB)

static inline size_t size_min(size_t left, size_t right) {
    return left < right ? left : right;
}

static inline size_t size_max(size_t left, size_t right) {
    return left > right ? left : right;
}

static inline size_t size_clamp(size_t value, size_t low, size_t high) {
    return size_max(low, size_min(value, high));
}

/* The difference, or zero if it would be negative. */
static inline size_t size_excess(size_t value, size_t bound) {
    return value > bound ? value - bound : 0;
}

static inline size_t divide_up(size_t value, size_t unit) {
    return (value + unit - 1) / unit;
}

static inline size_t round_up(size_t value, size_t unit) {
    return divide_up(value, unit) * unit;
}

#endif
