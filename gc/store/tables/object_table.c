#include "gc/store/tables/object_table.h"

static uint32_t *bucket_of(const object_table *table, mdn_value object) {
    size_t mask = SIZE_MAX >> __builtin_clzll(table->buckets.count);
    size_t bucket = table_hash(object) & mask;
    return &table->buckets.items[bucket < table->buckets.count ? bucket : bucket & mask / 2];
}

static void link_entry(object_table *table, size_t position) {
    table_entry *entry = table_at(table, position);
    uint32_t *bucket = bucket_of(table, entry->object);
    entry->next = *bucket;
    *bucket = (uint32_t)position + 1;
}

static void unlink_entry(object_table *table, const table_entry *entry, mdn_value object) {
    uint32_t *link = bucket_of(table, object);
    for (table_entry *other; (other = table_at(table, *link - 1)) != entry;) {
        link = &other->next;
    }
    *link = entry->next;
}

static void deal_out(object_table *table, uint32_t *bucket) {
    uint32_t link = *bucket;
    for (*bucket = 0; link != 0;) {
        size_t position = link - 1;
        link = ((table_entry *)table_at(table, position))->next;
        link_entry(table, position);
    }
}

/* The new bucket takes its entries from the one whose number lacks its highest bit. */
static void add_bucket(object_table *table) {
    size_t added = table->buckets.count++;
    table->buckets.items[added] = 0;
    deal_out(table, &table->buckets.items[added & SIZE_MAX >> __builtin_clzll(added) >> 1]);
}

static void drop_bucket(object_table *table) {
    deal_out(table, &table->buckets.items[--table->buckets.count]);
}

/* A table without buckets is searched from end to end. */
static void build_buckets(object_table *table) {
    if (!PAGED_RESERVE(table->buckets, table->entries.count)) {
        return;
    }
    table->buckets.count = table->entries.count;
    memset(table->buckets.items, 0, table->buckets.count * sizeof(uint32_t));
    for (size_t position = 0; position < table->entries.count; position++) {
        if (mdn_is_ref(((table_entry *)table_at(table, position))->object)) {
            link_entry(table, position);
        }
    }
}

void *table_add(object_table *table, mdn_value object) {
    size_t position = table->entries.count;
    if (position == UINT32_MAX || !paged_reserve(&table->entries.items, &table->entries.capacity,
                                                 position + 1, table->entry_bytes)) {
        return NULL;
    }
    table_entry *entry = table_at(table, table->entries.count++);
    *entry = (table_entry){.object = object};
    if (table->buckets.count > 0) {
        if (table->buckets.count <= position && PAGED_RESERVE(table->buckets, position + 1)) {
            add_bucket(table);
        }
        link_entry(table, position);
    }
    return entry;
}

void *table_find(object_table *table, mdn_value object, const table_entry *previous) {
    if (table->entries.count == 0) {
        return NULL;
    }
    if (table->buckets.count == 0 && !previous) {
        build_buckets(table);
    }
    if (table->buckets.count == 0) {
        char *end = table_at(table, table->entries.count);
        char *entry = previous ? (char *)previous + table->entry_bytes : table->entries.items;
        while (entry < end && !mdn_same(((table_entry *)entry)->object, object)) {
            entry += table->entry_bytes;
        }
        return entry < end ? entry : NULL;
    }
    for (uint32_t link = previous ? previous->next : *bucket_of(table, object); link != 0;) {
        table_entry *entry = table_at(table, link - 1);
        if (mdn_same(entry->object, object)) {
            return entry;
        }
        link = entry->next;
    }
    return NULL;
}

void table_remove(object_table *table, table_entry *entry) {
    if (table->buckets.count > 0) {
        unlink_entry(table, entry, entry->object);
    }
    entry->object = MDN_NONE;
    table->removed++;
}

/* Moves the entries of [from, to) that stay down to `kept`, and returns their end. With `rehashes`
 * the next lookup may be left to build the buckets anew, which is cheaper than mending them all. */
static size_t sweep_range(object_table *table, size_t kept, size_t from, size_t to, bool rehashes,
                          table_judge *judge, void *context) {
    for (size_t position = from; position < to; position++) {
        table_entry *entry = table_at(table, position);
        mdn_value was = entry->object;
        if (!mdn_is_ref(was)) {
            table->removed--;
            continue;
        }
        __builtin_prefetch(
            mdn_header(((table_entry *)table_at(table, size_min(position + 8, to - 1)))->object));
        bool stays = judge(context, entry);
        if (stays && kept == position && mdn_same(was, entry->object)) {
            kept++;
            continue;
        }
        table->buckets.count = rehashes ? 0 : table->buckets.count;
        if (table->buckets.count > 0) {
            unlink_entry(table, entry, was);
        }
        if (kept != position) {
            memcpy(table_at(table, kept), entry, table->entry_bytes);
            entry->object = MDN_NONE;
        }
        if (!stays) {
            ((table_entry *)table_at(table, kept))->object = MDN_NONE;
        } else if (kept++, table->buckets.count > 0) {
            link_entry(table, kept - 1);
        }
    }
    return kept;
}

void table_sweep(object_table *table, mdn_scope scope, table_judge *judge, void *context) {
    size_t first = table_first_in(table, scope);
    table->entries.count = table->settled = sweep_range(table, first, first, table->entries.count,
                                                        scope == MDN_SCOPE_ALL, judge, context);
}

static bool keep(void *context, table_entry *entry) {
    (void)context, (void)entry;
    return true;
}

bool table_sweep_some(object_table *table, ptrdiff_t *steps, table_judge *judge, void *context) {
    enum { STEPS_PER_ENTRY = 2 };
    size_t count = size_min(table->settled - table->swept, (size_t)*steps / STEPS_PER_ENTRY + 1);
    *steps -= (ptrdiff_t)count * STEPS_PER_ENTRY;
    table->kept =
        sweep_range(table, table->kept, table->swept, table->swept + count, false, judge, context);
    table->swept += count;
    if (table->swept < table->settled) {
        return false;
    }
    /* Young entries are few, and the nursery's to judge. */
    table->settled = table->kept;
    table->entries.count =
        sweep_range(table, table->kept, table->swept, table->entries.count, false, keep, NULL);
    table->kept = table->swept = 0;
    return true;
}

void table_visit(object_table *table, mdn_slot_visitor *visit, void *context) {
    for (size_t position = 0; position < table->entries.count; position++) {
        table_entry *entry = table_at(table, position);
        mdn_value was = entry->object;
        if (mdn_is_ref(was)) {
            visit(context, &entry->object);
            table->buckets.count = mdn_same(was, entry->object) ? table->buckets.count : 0;
        }
    }
}

void table_compact(object_table *table) {
    if (table->removed > table->entries.count / 2) {
        table_sweep(table, MDN_SCOPE_ALL, keep, NULL);
    }
}

bool table_trim(object_table *table, size_t most_bytes) {
    size_t wanted = 2 * table->entries.count + 64 * KIB;
    for (size_t left = most_bytes / 64; left > 0 && table->buckets.count > wanted; left--) {
        drop_bucket(table);
    }
    return table->buckets.count <= wanted &&
           PAGED_TRIM(table->buckets, table->buckets.count, most_bytes) &&
           paged_trim(&table->entries.items, &table->entries.capacity, table->entries.count,
                      table->entry_bytes, most_bytes);
}

size_t table_bytes(const object_table *table) {
    return table->entries.capacity * table->entry_bytes + ARRAY_BYTES(table->buckets);
}

void table_destroy(object_table *table) {
    paged_resize(&table->entries.items, &table->entries.capacity, 0, table->entry_bytes);
    PAGED_DESTROY(table->buckets);
    *table = (object_table){.entry_bytes = table->entry_bytes};
}
