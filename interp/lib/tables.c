/* Tables keyed by eqv? or equal?, on which the prelude builds SRFI 69. Entries lie side by side in
 * one object and are probed linearly, so an insertion allocates nothing and a lookup usually
 * touches one cache line. Programs cannot name these primitives, so their tables need no checking.
 */
#include "hashing.h"
#include "interp/values/equality.h"

enum { TABLE_ENTRIES, TABLE_COUNT, TABLE_BY_EQUAL, TABLE_SLOTS };

/* A hash is a positive fixnum, and zero marks a free entry. */
enum { ENTRY_HASH, ENTRY_KEY, ENTRY_VALUE, ENTRY_SLOTS };

enum { LEAST_CAPACITY = 8 };

MDN_INLINE size_t capacity_of(mdn_value entries) {
    return mdn_slot_count(entries) / ENTRY_SLOTS;
}

MDN_INLINE size_t count_of(mdn_value table) {
    return (size_t)to_fixnum(slot_of(table, TABLE_COUNT));
}

MDN_INLINE const mdn_value *entry_at(mdn_value entries, size_t index) {
    return mdn_slots(entries) + index * ENTRY_SLOTS;
}

MDN_INLINE bool is_used(const mdn_value *entry) {
    return entry[ENTRY_HASH].bits != 0;
}

MDN_INLINE size_t home_of(mdn_value hash, size_t mask) {
    return (size_t)to_fixnum(hash) & mask;
}

MDN_INLINE void set_entry(mdn_interp *interp, mdn_value entries, size_t index,
                          const mdn_value *entry) {
    for (size_t slot = 0; slot < ENTRY_SLOTS; slot++) {
        set_slot(interp, entries, index * ENTRY_SLOTS + slot, entry[slot]);
    }
}

MDN_INLINE mdn_value hash_of(mdn_interp *interp, mdn_value table, mdn_value key) {
    uint64_t hash = is_fixnum(key)                            ? hash_mix(key.bits)
                    : is_true(slot_of(table, TABLE_BY_EQUAL)) ? hash_for_equal(interp, key)
                                                              : hash_for_eqv(interp, key);
    return from_fixnum((intptr_t)(hash >> 4 | UINT64_C(1) << 60));
}

/* The index of the key's entry, or of the free one where it belongs. */
MDN_INLINE size_t probe(mdn_interp *interp, mdn_value table, mdn_value key, mdn_value hash) {
    mdn_value entries = slot_of(table, TABLE_ENTRIES);
    size_t mask = capacity_of(entries) - 1;
    for (size_t index = home_of(hash, mask);; index = (index + 1) & mask) {
        const mdn_value *entry = entry_at(entries, index);
        if (!is_used(entry) ||
            (mdn_same(entry[ENTRY_HASH], hash) &&
             (mdn_same(entry[ENTRY_KEY], key) ||
              (is_true(slot_of(table, TABLE_BY_EQUAL)) ? values_equal(interp, entry[ENTRY_KEY], key)
                                                       : values_eqv(entry[ENTRY_KEY], key))))) {
            return index;
        }
    }
}

static size_t free_index(mdn_value entries, mdn_value hash) {
    size_t mask = capacity_of(entries) - 1;
    size_t index = home_of(hash, mask);
    while (is_used(entry_at(entries, index))) {
        index = (index + 1) & mask;
    }
    return index;
}

/* `table` is a root. Returns false, with the table unchanged, when out of memory. */
static bool resize(mdn_interp *interp, const mdn_value *table, size_t capacity) {
    mdn_shape shape = mdn_shape_of(TYPE_TABLE, capacity * ENTRY_SLOTS, 0);
    mdn_value entries = mdn_store_malloc(interp->store, interp->roots, shape, NULL);
    if (!mdn_is_ref(entries)) {
        return false;
    }
    mdn_value old = slot_of(*table, TABLE_ENTRIES);
    for (size_t index = 0, end = capacity_of(old); index < end; index++) {
        const mdn_value *entry = entry_at(old, index);
        if (is_used(entry)) {
            set_entry(interp, entries, free_index(entries, entry[ENTRY_HASH]), entry);
        }
    }
    set_slot(interp, *table, TABLE_ENTRIES, entries);
    return true;
}

/* (%make-table by-equal?) */
PRIMITIVE(table_new) {
    mdn_value entries = make_object(interp, TYPE_TABLE, LEAST_CAPACITY * ENTRY_SLOTS, 0, NULL);
    return make_object(interp, TYPE_TABLE, TABLE_SLOTS, 0,
                       (mdn_value[]){entries, from_fixnum(0), arguments[0]});
}

PRIMITIVE(table_count) {
    return slot_of(arguments[0], TABLE_COUNT);
}

/* (%table-ref table key default) */
PRIMITIVE(table_ref) {
    mdn_value table = arguments[0];
    size_t index = probe(interp, table, arguments[1], hash_of(interp, table, arguments[1]));
    const mdn_value *entry = entry_at(slot_of(table, TABLE_ENTRIES), index);
    return is_used(entry) ? entry[ENTRY_VALUE] : arguments[2];
}

/* (%table-set! table key value) */
PRIMITIVE(table_set) {
    mdn_value hash = hash_of(interp, arguments[0], arguments[1]);
    size_t index = probe(interp, arguments[0], arguments[1], hash);
    mdn_value entries = slot_of(arguments[0], TABLE_ENTRIES);
    if (is_used(entry_at(entries, index))) {
        set_slot(interp, entries, index * ENTRY_SLOTS + ENTRY_VALUE, arguments[2]);
        return VALUE_UNSPECIFIED;
    }
    size_t used = count_of(arguments[0]) + 1;
    if (3 * used > 2 * capacity_of(entries)) {
        if (!resize(interp, arguments, 2 * capacity_of(entries))) {
            fail_store(interp);
        }
        entries = slot_of(arguments[0], TABLE_ENTRIES);
        index = free_index(entries, hash);
    }
    set_entry(interp, entries, index, (mdn_value[]){hash, arguments[1], arguments[2]});
    set_slot(interp, arguments[0], TABLE_COUNT, from_fixnum((intptr_t)used));
    return VALUE_UNSPECIFIED;
}

/* Moves later entries back into the hole, so that no probe is cut short. */
static void close_hole(mdn_interp *interp, mdn_value entries, size_t hole) {
    size_t mask = capacity_of(entries) - 1;
    for (size_t index = (hole + 1) & mask; is_used(entry_at(entries, index));
         index = (index + 1) & mask) {
        const mdn_value *entry = entry_at(entries, index);
        if (((index - home_of(entry[ENTRY_HASH], mask)) & mask) >= ((index - hole) & mask)) {
            set_entry(interp, entries, hole, entry);
            hole = index;
        }
    }
    set_entry(interp, entries, hole, (mdn_value[ENTRY_SLOTS]){0});
}

PRIMITIVE(table_delete) {
    mdn_value table = arguments[0];
    mdn_value entries = slot_of(table, TABLE_ENTRIES);
    size_t index = probe(interp, table, arguments[1], hash_of(interp, table, arguments[1]));
    if (is_used(entry_at(entries, index))) {
        close_hole(interp, entries, index);
        size_t used = count_of(table) - 1;
        set_slot(interp, table, TABLE_COUNT, from_fixnum((intptr_t)used));
        /* Tried once only, since a table that cannot shrink for lack of memory still works. */
        if (used == capacity_of(entries) / 16 && capacity_of(entries) >= 4 * LEAST_CAPACITY) {
            resize(interp, arguments, capacity_of(entries) / 4);
        }
    }
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(table_to_list) {
    ROOTED(interp, list, VALUE_NULL);
    arguments[0] = slot_of(arguments[0], TABLE_ENTRIES);
    for (size_t index = capacity_of(arguments[0]); index-- > 0;) {
        const mdn_value *entry = entry_at(arguments[0], index);
        if (is_used(entry)) {
            mdn_value association = make_pair(interp, entry[ENTRY_KEY], entry[ENTRY_VALUE]);
            list = make_pair(interp, association, list);
        }
    }
    return list;
}

const primitive table_primitives[] = {
    {"%make-table", table_new, 1, 1},
    {"%table-count", table_count, 1, 1},
    {"%table-ref", table_ref, 3, 3},
    {"%table-set!", table_set, 3, 3},
    {"%table-delete!", table_delete, 2, 2},
    {"%table->alist", table_to_list, 1, 1},
    {0},
};
