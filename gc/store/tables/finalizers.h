/* Finalizers: those that watch an object, and the queue of those that are ready to run. */
#ifndef GC_STORE_TABLES_FINALIZERS_H
#define GC_STORE_TABLES_FINALIZERS_H

#include "gc/store/tables/object_table.h"

#include <midden/weak.h>

typedef struct finalizer_entry {
    table_entry watched; /* its note: the snapshot has found the object unreachable */
    mdn_value companion;
    mdn_finalizer *run;
    void *context;
} finalizer_entry;

/* Places in the queue are numbered from the first that was ever queued. */
typedef struct finalizer_table {
    object_table watching;
    ARRAY_OF(finalizer_entry) queue; /* has room for all that watch, so queueing cannot fail */
    uint64_t first;                  /* the number of items[0] */
    uint64_t next;                   /* to run */
    uint64_t settled;                /* those before it have been through a collection */
    size_t revived_bytes;            /* of the objects queued since this was last reset */
    /* How far the snapshot has come. */
    size_t watching_seen;
    uint64_t queue_seen;
    size_t condemned;
} finalizer_table;

static inline uint64_t finalizers_end(const finalizer_table *table) {
    return table->first + table->queue.count;
}

bool finalizers_attach(finalizer_table *table, finalizer_entry entry);

/* Queues an entry that watches, and removes it from those. */
void finalizers_queue(finalizer_table *table, finalizer_entry *entry);

/* The queue must not be empty. */
finalizer_entry finalizers_take(finalizer_table *table);

/* The roots are the companions and the queued objects. Returns the places looked at. */
size_t finalizers_visit_roots(finalizer_table *table, mdn_scope scope, mdn_slot_visitor *visit,
                              void *context);

/* Queues and revives the unreached objects; returns whether there were any. */
bool finalizers_sweep(finalizer_table *table, mdn_scope scope, const mdn_tracer *tracer);

/* Visits about `most` more roots for the snapshot, and returns their number. */
size_t finalizers_visit_some(finalizer_table *table, size_t most, const mdn_tracer *tracer);

/* The sweep in steps; each returns whether it is done. All the dead are condemned before any is
 * revived, so that one does not hide another. */
bool finalizers_condemn_some(finalizer_table *table, ptrdiff_t *steps, const mdn_tracer *tracer);
bool finalizers_revive_some(finalizer_table *table, ptrdiff_t *steps, const mdn_tracer *tracer);

bool finalizers_trim(finalizer_table *table, size_t most_bytes);
void finalizers_destroy(finalizer_table *table);

#endif
