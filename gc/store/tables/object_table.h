/* Entries that belong to objects without keeping them alive, in order of age.
 *
 * An entry that has been through a collection refers to old objects only, so a nursery collection
 * sweeps just the newer ones. From the first lookup on, the entries are also hashed by address.
 * Buckets are added one at a time (linear hashing), so no call rehashes the table. */
#ifndef GC_STORE_TABLES_OBJECT_TABLE_H
#define GC_STORE_TABLES_OBJECT_TABLE_H

#include "base/paged_array.h"
#include "base/units.h"
#include "base/word_map.h"
#include "gc/store/tables/visit.h"

#include <midden/collector.h>

/* The start of every entry. */
typedef struct table_entry {
    mdn_value object; /* MDN_NONE once the entry is removed */
    uint32_t next;    /* in its bucket: a position plus one */
    uint32_t note;    /* the table's user's */
} table_entry;

/* Starts zeroed but for `entry_bytes`. */
typedef struct object_table {
    size_t entry_bytes;
    ARRAY_OF(char) entries; /* counted in entries */
    ARRAY_OF(uint32_t) buckets;
    size_t settled;
    size_t removed;
    /* A sweep in steps has left the entries from `kept` up to `swept` empty. */
    size_t kept;
    size_t swept;
} object_table;

/* Returns whether the entry stays, and may rewrite its object. */
typedef bool table_judge(void *context, table_entry *entry);

static inline void *table_at(const object_table *table, size_t position) {
    return table->entries.items + position * table->entry_bytes;
}

static inline size_t table_first_in(const object_table *table, mdn_scope scope) {
    return scope == MDN_SCOPE_ALL ? 0 : table->settled;
}

/* Neighbours get neighbouring buckets, which spares a sweep most of its cache misses. */
static inline uint32_t table_hash(mdn_value object) {
    return (uint32_t)(object.bits / 8 + (word_hash(object.bits >> 15) >> 32));
}

/* Where `value` is now. Returns false if it is an object that has not been reached. */
static inline bool weak_survives(const mdn_tracer *tracer, mdn_value *value) {
    if (!mdn_is_ref(*value)) {
        return true;
    }
    mdn_value survivor = tracer->survivor(tracer->context, *value);
    *value = mdn_is_ref(survivor) ? survivor : *value;
    return mdn_is_ref(survivor);
}

/* Returns the new entry, of which the caller fills in the rest; NULL if there is no memory. */
void *table_add(object_table *table, mdn_value object);

/* The object's next entry after `previous`, which is NULL at first; NULL if there is none. */
void *table_find(object_table *table, mdn_value object, const table_entry *previous);
void table_remove(object_table *table, table_entry *entry);

void table_sweep(object_table *table, mdn_scope scope, table_judge *judge, void *context);

/* Goes on with a sweep of the whole table, and returns whether it is done. */
bool table_sweep_some(object_table *table, ptrdiff_t *steps, table_judge *judge, void *context);

/* Visits each entry's object. */
void table_visit(object_table *table, mdn_slot_visitor *visit, void *context);

/* Drops the removed entries if they are many. It changes positions. */
void table_compact(object_table *table);

/* As paged_trim. */
bool table_trim(object_table *table, size_t most_bytes);
size_t table_bytes(const object_table *table);
void table_destroy(object_table *table);

#endif
