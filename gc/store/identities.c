/* Identities live in a side table, so only the objects that are asked for one pay for it. The index
 * by address is rebuilt lazily, and after a nursery collection only for the newer entries. */
#include "base/word_map.h"
#include "gc/store/errors.h"
#include "gc/store/heap.h"

static size_t *probe(const identity_table *table, mdn_value object) {
    for (size_t step = word_hash(object.bits) >> 32;; step++) {
        size_t *position = &table->index[step & (table->index_capacity - 1)];
        if (*position == 0 || mdn_same(table->entries.items[*position - 1].object, object)) {
            return position;
        }
    }
}

/* Removing entries in the reverse order of insertion leaves no gap in any probe sequence. */
static void unindex_from(identity_table *table, size_t first) {
    if (first == 0 && table->indexed > table->index_capacity / 16) {
        memset(table->index, 0, table->index_capacity * sizeof *table->index);
        table->indexed = 0;
    }
    for (; table->indexed > first; table->indexed--) {
        *probe(table, table->entries.items[table->indexed - 1].object) = 0;
    }
}

static bool index_all(identity_table *table) {
    if (table->entries.count >= table->index_capacity / 2) {
        size_t capacity = size_max(64, table->index_capacity * 2);
        size_t *index = calloc(capacity, sizeof *index);
        if (!index) {
            return false;
        }
        free(table->index);
        table->index = index;
        table->index_capacity = capacity;
        table->indexed = 0;
    }
    for (; table->indexed < table->entries.count; table->indexed++) {
        *probe(table, table->entries.items[table->indexed].object) = table->indexed + 1;
    }
    return true;
}

uint64_t mdn_store_identity(mdn_store *store, mdn_value object) {
    identity_table *table = &heap_of(store)->identities;
    if (!mdn_is_ref(object)) {
        return 0;
    }
    if (index_all(table)) {
        size_t position = *probe(table, object);
        if (position > 0) {
            return table->entries.items[position - 1].identity;
        }
        if (ARRAY_PUSH(table->entries, (identity_entry){object, table->last_identity + 1})) {
            return ++table->last_identity;
        }
    }
    error_no_memory(&heap_of(store)->error, "an identity");
    return 0;
}

static int compare_identity(const void *key, const void *entry) {
    uint64_t wanted = *(const uint64_t *)key;
    uint64_t found = ((const identity_entry *)entry)->identity;
    return (wanted > found) - (wanted < found);
}

mdn_value mdn_store_find(mdn_store *store, uint64_t identity) {
    const identity_table *table = &heap_of(store)->identities;
    if (table->entries.count == 0) {
        return MDN_NONE;
    }
    const identity_entry *entry = bsearch(&identity, table->entries.items, table->entries.count,
                                          sizeof *entry, compare_identity);
    mdn_value object = entry ? entry->object : MDN_NONE;
    weak_reveal(heap_of(store), object);
    return object;
}

void identities_sweep(identity_table *table, mdn_scope scope, const mdn_tracer *tracer) {
    size_t kept = scope == MDN_SCOPE_ALL ? 0 : table->settled;
    for (size_t position = kept; position < table->entries.count; position++) {
        identity_entry entry = table->entries.items[position];
        bool survives = weak_survives(tracer, &entry.object);
        if (!survives || !mdn_same(entry.object, table->entries.items[position].object)) {
            unindex_from(table, kept);
        }
        if (survives) {
            table->entries.items[kept++] = entry;
        }
    }
    table->entries.count = table->settled = kept;
}

void identities_visit(identity_table *table, mdn_slot_visitor *visit, void *context) {
    for (size_t position = 0; position < table->entries.count; position++) {
        mdn_value object = table->entries.items[position].object;
        visit(context, &object);
        if (!mdn_same(object, table->entries.items[position].object)) {
            unindex_from(table, position);
            table->entries.items[position].object = object;
        }
    }
}
