/* Wording the Store's failures. */
#ifndef GC_STORE_ERRORS_H
#define GC_STORE_ERRORS_H

#include <midden/store.h>

typedef struct size_text {
    char text[32];
} size_text;

/* "24 bytes", "1.5 MiB". */
size_text error_size_text(size_t bytes);

/* Returns `status`. */
__attribute__((format(printf, 3, 4))) mdn_status error_set(mdn_error *error, mdn_status status,
                                                           const char *format, ...);

/* The system refused memory for `purpose`, which is outside the heap limit. */
mdn_status error_no_memory(mdn_error *error, const char *purpose);

/* It refused to map or allocate what a heap with this limit needs. */
mdn_status error_no_addresses(mdn_error *error, size_t heap_limit);

#endif
