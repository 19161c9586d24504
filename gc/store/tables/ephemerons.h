/* Ephemerons. Each has an entry in a table, and its key and value in its raw bytes.
 *
 * One whose value may yet be needed waits for its holder or its key, in a bucket chosen by that
 * object's address, and is looked at again when the object is reached. So chains settle in linear
 * time. The entries themselves are the buckets, and waiting cannot fail. */
#ifndef GC_STORE_TABLES_EPHEMERONS_H
#define GC_STORE_TABLES_EPHEMERONS_H

#include "gc/store/tables/object_table.h"

/* The raw bytes, where no collector looks. */
typedef struct ephemeron {
    mdn_value key;
    mdn_value value;
    uint64_t broken;
} ephemeron;

static inline ephemeron *ephemeron_of(mdn_value holder) {
    return (ephemeron *)(mdn_header(holder) + 1);
}

/* A search for the values that the entries in a range keep alive. */
typedef struct ephemeron_search {
    object_table *table;
    const mdn_tracer *tracer;
    size_t first;
    size_t count;
    size_t examined;
    uint32_t woken; /* a list, linked like a bucket */
} ephemeron_search;

ephemeron_search ephemerons_begin_search(object_table *table, mdn_scope scope,
                                         const mdn_tracer *tracer);

/* Visits more of the values that are due. Returns true if it found nothing to look at. */
bool ephemerons_search(ephemeron_search *search, ptrdiff_t *steps);

/* The search must hear of each object that is reached after it began. */
void ephemerons_wake(ephemeron_search *search, mdn_value object);

/* The whole search in one piece, with a tracer that does not tell what it reaches. */
void ephemerons_trace(object_table *table, mdn_scope scope, const mdn_tracer *tracer);

/* Visits a value if it is due now, and returns whether it did. */
bool ephemeron_trace(mdn_value holder, const mdn_tracer *tracer, mdn_value *awaited);

/* Breaks the ephemeron unless it and its key survive. The context is a tracer. */
table_judge ephemeron_judge;

/* Visits holders, keys and values. */
void ephemerons_visit(object_table *table, mdn_slot_visitor *visit, void *context);

#endif
