/* Ephemerons, finalizers and identities. Collectors know none of them: once the strong trace is
 * done, weak_settle asks the collector's tracer which objects survived, and where.
 *
 * Each table keeps its entries in order of age. An entry that has been through a collection refers
 * to old objects only, so a nursery collection looks at just the newer ones. */
#ifndef GC_STORE_WEAK_H
#define GC_STORE_WEAK_H

#include "base/array.h"

#include <midden/collector.h>
#include <midden/weak.h>

typedef struct heap heap;

/* The raw bytes of an ephemeron, where no collector looks. */
typedef struct ephemeron {
    mdn_value key;
    mdn_value value;
    mdn_value next; /* in the list; EPHEMERON_BROKEN once it has left it */
} ephemeron;

typedef struct ephemeron_list {
    mdn_value newest;
    size_t count;
    size_t settled;
} ephemeron_list;

typedef struct finalizer_entry {
    mdn_value object;
    mdn_value companion;
    mdn_finalizer *run;
    void *context;
} finalizer_entry;

typedef struct finalizer_table {
    ARRAY_OF(finalizer_entry) watched;
    size_t settled;
    ARRAY_OF(finalizer_entry) ready; /* has room for all watched ones, so queueing cannot fail */
    size_t next_ready;
} finalizer_table;

typedef struct identity_entry {
    mdn_value object;
    uint64_t identity;
} identity_entry;

typedef struct identity_table {
    ARRAY_OF(identity_entry) entries;
    size_t settled;
    uint64_t last_identity;
    /* A hash table of positions plus one, by address, holding the first `indexed` entries. */
    size_t *index;
    size_t index_capacity;
    size_t indexed;
} identity_table;

/* Where `value` is now. Returns false if it is an object that has not been reached. */
static inline bool weak_survives(const mdn_tracer *tracer, mdn_value *value) {
    if (!mdn_is_ref(*value) || (mdn_gc_is_outside(*value) && mdn_is_static(*value))) {
        return true;
    }
    mdn_value survivor = tracer->survivor(tracer->context, *value);
    *value = mdn_is_ref(survivor) ? survivor : *value;
    return mdn_is_ref(survivor);
}

/* The tracer answers for fixed objects too. */
void weak_settle(heap *owner, mdn_scope scope, const mdn_tracer *tracer);

/* Visits every reference in the three tables. */
void weak_visit(heap *owner, mdn_slot_visitor *visit, void *context);

/* Only those through which a dead object can come back: all but the identities. */
void weak_visit_revivable(heap *owner, mdn_slot_visitor *visit, void *context);

/* Tells the collector that the host now holds a value that was only weakly reachable. */
void weak_reveal(heap *owner, mdn_value value);

/* Keeps alive the value of each ephemeron that is reachable and has a reachable key. */
void ephemerons_trace(const ephemeron_list *list, mdn_scope scope, const mdn_tracer *tracer);
void ephemerons_sweep(ephemeron_list *list, mdn_scope scope, const mdn_tracer *tracer);
void ephemerons_visit(ephemeron_list *list, mdn_slot_visitor *visit, void *context);

/* Queues and revives the unreached objects; returns whether there were any. */
bool finalizers_sweep(finalizer_table *table, mdn_scope scope, const mdn_tracer *tracer);
void finalizers_visit_roots(finalizer_table *table, mdn_scope scope, mdn_slot_visitor *visit,
                            void *context);

void identities_sweep(identity_table *table, mdn_scope scope, const mdn_tracer *tracer);
void identities_visit(identity_table *table, mdn_slot_visitor *visit, void *context);

#endif
