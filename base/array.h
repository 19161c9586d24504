/* Arrays that grow, and say so when they cannot. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* `items` is the address of the array's pointer. A failure leaves the array as it was. */
static inline bool array_reserve_bytes(void *items, size_t *capacity, size_t needed,
                                       size_t item_bytes) {
    if (needed <= *capacity) {
        return true;
    }
    void *old;
    memcpy(&old, items, sizeof old);
    size_t grown_capacity = needed < 8 ? 16 : 2 * needed;
    void *grown = realloc(old, grown_capacity * item_bytes);
    if (!grown) {
        return false;
    }
    memcpy(items, &grown, sizeof grown);
    *capacity = grown_capacity;
    return true;
}

/* For any struct with the members `items`, `count` and `capacity`. */
#define ARRAY_OF(type)                                                                             \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

#define ARRAY_RESERVE(array, needed)                                                               \
    array_reserve_bytes(&(array).items, &(array).capacity, needed, sizeof *(array).items)

/* Evaluates to false if there is no memory. */
#define ARRAY_PUSH(array, ...)                                                                     \
    (ARRAY_RESERVE(array, (array).count + 1) &&                                                    \
     ((array).items[(array).count++] = (__VA_ARGS__), true))

#endif
