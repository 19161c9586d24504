/* Tables keyed by eqv? or equal?, on which the prelude builds SRFI 69.
 *
 * A table's storage is one object. Its slots are the keys and values in order of insertion, so an
 * insertion allocates nothing and writes next to the last one, and the order does not depend on the
 * collector. Its raw bytes are each entry's hash, and then an index, at most half full and probed
 * linearly, of entry numbers from 1. Programs cannot name these primitives, so their tables need no
 * checking.
 *
 * A weak table is one of the Store's own, behind the same primitives. */
#include "hashing.h"
#include "interp/values/equality.h"

#include <midden/table.h>

/* The count is of live entries. Deleted ones stay used, as holes, until the next rebuild. */
enum { TABLE_STORAGE, TABLE_COUNT, TABLE_USED, TABLE_BY_EQUAL, TABLE_SLOTS };
enum { ENTRY_KEY, ENTRY_VALUE, ENTRY_SLOTS };
enum { LEAST_CAPACITY = 4, MOST_CAPACITY = 1 << 30, INDEX_FACTOR = 2 };

#define HOLE VALUE_UNBOUND

/* Holds until the next allocation. */
typedef struct table_view {
    mdn_value storage;
    size_t capacity;
    size_t mask;
    uint32_t *hashes;
    uint32_t *index;
} table_view;

MDN_INLINE table_view view_of(mdn_value storage) {
    size_t capacity = mdn_slot_count(storage) / ENTRY_SLOTS;
    uint32_t *hashes = mdn_bytes(storage);
    return (table_view){storage, capacity, INDEX_FACTOR * capacity - 1, hashes, hashes + capacity};
}

MDN_INLINE size_t figure_of(mdn_value table, size_t slot) {
    return (size_t)to_fixnum(slot_of(table, slot));
}

MDN_INLINE mdn_value entry_part(mdn_value storage, size_t entry, size_t part) {
    return slot_of(storage, entry * ENTRY_SLOTS + part);
}

MDN_INLINE void set_entry(mdn_interp *interp, mdn_value storage, size_t entry, mdn_value key,
                          mdn_value value) {
    set_slot(interp, storage, entry * ENTRY_SLOTS + ENTRY_KEY, key);
    set_slot(interp, storage, entry * ENTRY_SLOTS + ENTRY_VALUE, value);
}

typedef struct lookup {
    table_view view;
    uint32_t hash;
    size_t place; /* in the index */
    bool found;
    size_t entry;
} lookup;

MDN_INLINE lookup look_up(mdn_interp *interp, mdn_value table, mdn_value key) {
    bool by_equal = is_true(slot_of(table, TABLE_BY_EQUAL));
    uint32_t hash = (uint32_t)(!mdn_is_ref(key) ? hash_mix(key.bits)
                               : by_equal       ? hash_for_equal(interp, key)
                                                : hash_for_eqv(interp, key));
    table_view view = view_of(slot_of(table, TABLE_STORAGE));
    size_t place = hash & view.mask;
    for (; view.index[place] != 0; place = (place + 1) & view.mask) {
        size_t entry = view.index[place] - 1;
        mdn_value other = entry_part(view.storage, entry, ENTRY_KEY);
        if (mdn_same(other, key) ||
            (mdn_is_ref(key) && view.hashes[entry] == hash &&
             (by_equal ? values_equal(interp, other, key) : values_eqv(other, key)))) {
            return (lookup){view, hash, place, true, entry};
        }
    }
    return (lookup){view, hash, place, false, 0};
}

MDN_INLINE void add_entry(mdn_interp *interp, table_view view, size_t entry, uint32_t hash,
                          const mdn_value *key_and_value) {
    size_t place = hash & view.mask;
    while (view.index[place] != 0) {
        place = (place + 1) & view.mask;
    }
    view.index[place] = (uint32_t)entry + 1;
    view.hashes[entry] = hash;
    set_entry(interp, view.storage, entry, key_and_value[ENTRY_KEY], key_and_value[ENTRY_VALUE]);
}

/* MDN_NONE when out of memory. */
static mdn_value try_storage(mdn_interp *interp, size_t capacity) {
    size_t bytes = (1 + INDEX_FACTOR) * capacity * sizeof(uint32_t);
    mdn_shape shape = mdn_shape_of(TYPE_TABLE, capacity * ENTRY_SLOTS, bytes);
    mdn_value storage = mdn_store_malloc(interp->store, interp->roots, shape, NULL);
    if (mdn_is_ref(storage)) {
        memset(mdn_bytes(storage), 0, bytes);
    }
    return storage;
}

/* Moves the live entries to storage with room for at least half as many again. `table` is a root.
 * Returns false, with the table unchanged, when out of memory. */
static bool rebuild(mdn_interp *interp, const mdn_value *table) {
    size_t capacity = LEAST_CAPACITY;
    while (2 * capacity < 3 * figure_of(*table, TABLE_COUNT)) {
        capacity *= 2;
    }
    if (capacity > MOST_CAPACITY) {
        fail_with(interp, ERROR_MEMORY, VALUE_UNBOUND,
                  "out of memory: a hash table is limited to %d entries", MOST_CAPACITY);
    }
    mdn_value storage = try_storage(interp, capacity);
    if (!mdn_is_ref(storage)) {
        return false;
    }
    table_view old = view_of(slot_of(*table, TABLE_STORAGE));
    table_view new = view_of(storage);
    for (size_t entry = 0, kept = 0, used = figure_of(*table, TABLE_USED); entry < used; entry++) {
        const mdn_value *parts = mdn_slots(old.storage) + entry * ENTRY_SLOTS;
        if (!mdn_same(parts[ENTRY_KEY], HOLE)) {
            add_entry(interp, new, kept++, old.hashes[entry], parts);
        }
    }
    set_slot(interp, *table, TABLE_STORAGE, storage);
    set_slot(interp, *table, TABLE_USED, slot_of(*table, TABLE_COUNT));
    return true;
}

MDN_INLINE void add_to_figure(mdn_interp *interp, mdn_value table, size_t slot, intptr_t change) {
    set_slot(interp, table, slot, from_fixnum(to_fixnum(slot_of(table, slot)) + change));
}

/* (%make-table by-equal?) */
PRIMITIVE(table_new) {
    mdn_value storage = must_allocate(interp, try_storage(interp, LEAST_CAPACITY));
    return make_object(interp, TYPE_TABLE, TABLE_SLOTS, 0,
                       (mdn_value[]){storage, from_fixnum(0), from_fixnum(0), arguments[0]});
}

/* (%make-weak-table weak-keys?) */
PRIMITIVE(weak_table_new) {
    mdn_table_kind kind = is_true(arguments[0]) ? MDN_TABLE_WEAK_KEYS : MDN_TABLE_WEAK_VALUES;
    return must_allocate(interp, mdn_table_create(interp->store, interp->roots, TYPE_TABLE, kind));
}

/* The Store's tables have raw bytes, and those of this file have none. */
MDN_INLINE bool is_weak(mdn_value table) {
    return MDN_UNLIKELY(mdn_byte_count(table) != 0);
}

PRIMITIVE(table_count) {
    if (is_weak(arguments[0])) {
        return from_fixnum((intptr_t)mdn_table_count(interp->store, arguments[0]));
    }
    return slot_of(arguments[0], TABLE_COUNT);
}

/* (%table-ref table key default) */
PRIMITIVE(table_ref) {
    if (is_weak(arguments[0])) {
        mdn_table_get(interp->store, arguments[0], arguments[1], &arguments[2]);
        return arguments[2];
    }
    lookup key = look_up(interp, arguments[0], arguments[1]);
    return key.found ? entry_part(key.view.storage, key.entry, ENTRY_VALUE) : arguments[2];
}

/* (%table-set! table key value) */
PRIMITIVE(table_set) {
    if (is_weak(arguments[0])) {
        if (mdn_table_set(interp->store, interp->roots, arguments[0], arguments[1], arguments[2])) {
            fail_store(interp);
        }
        return VALUE_UNSPECIFIED;
    }
    lookup key = look_up(interp, arguments[0], arguments[1]);
    if (key.found) {
        set_slot(interp, key.view.storage, key.entry * ENTRY_SLOTS + ENTRY_VALUE, arguments[2]);
        return VALUE_UNSPECIFIED;
    }
    if (figure_of(arguments[0], TABLE_USED) == key.view.capacity) {
        if (!rebuild(interp, arguments)) {
            fail_store(interp);
        }
        key.view = view_of(slot_of(arguments[0], TABLE_STORAGE));
    }
    add_entry(interp, key.view, figure_of(arguments[0], TABLE_USED), key.hash, arguments + 1);
    add_to_figure(interp, arguments[0], TABLE_USED, 1);
    add_to_figure(interp, arguments[0], TABLE_COUNT, 1);
    return VALUE_UNSPECIFIED;
}

/* Moves later places of the index back into the gap, so that no probe is cut short. */
static void close_gap(table_view view, size_t gap) {
    for (size_t place = (gap + 1) & view.mask; view.index[place] != 0;
         place = (place + 1) & view.mask) {
        size_t displacement = (place - view.hashes[view.index[place] - 1]) & view.mask;
        if (displacement >= ((place - gap) & view.mask)) {
            view.index[gap] = view.index[place];
            gap = place;
        }
    }
    view.index[gap] = 0;
}

PRIMITIVE(table_delete) {
    if (is_weak(arguments[0])) {
        mdn_table_remove(interp->store, arguments[0], arguments[1]);
        return VALUE_UNSPECIFIED;
    }
    lookup key = look_up(interp, arguments[0], arguments[1]);
    if (key.found) {
        close_gap(key.view, key.place);
        set_entry(interp, key.view.storage, key.entry, HOLE, HOLE);
        add_to_figure(interp, arguments[0], TABLE_COUNT, -1);
        /* Tried once only, since a table that cannot shrink for lack of memory still works. */
        if (figure_of(arguments[0], TABLE_COUNT) + 1 == key.view.capacity / 16) {
            rebuild(interp, arguments);
        }
    }
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(table_to_list) {
    ROOTED(interp, list, VALUE_NULL);
    if (is_weak(arguments[0])) {
        mdn_value key;
        mdn_value value;
        for (mdn_table_cursor cursor = {0};
             mdn_table_next(interp->store, arguments[0], &cursor, &key, &value);) {
            mdn_value association = make_pair(interp, key, value);
            list = make_pair(interp, association, list);
        }
        return list;
    }
    for (size_t entry = figure_of(arguments[0], TABLE_USED); entry-- > 0;) {
        mdn_value storage = slot_of(arguments[0], TABLE_STORAGE);
        mdn_value key = entry_part(storage, entry, ENTRY_KEY);
        if (!mdn_same(key, HOLE)) {
            mdn_value association = make_pair(interp, key, entry_part(storage, entry, ENTRY_VALUE));
            list = make_pair(interp, association, list);
        }
    }
    return list;
}

const primitive table_primitives[] = {
    {"%make-table", table_new, 1, 1},       {"%make-weak-table", weak_table_new, 1, 1},
    {"%table-count", table_count, 1, 1},    {"%table-ref", table_ref, 3, 3},
    {"%table-set!", table_set, 3, 3},       {"%table-delete!", table_delete, 2, 2},
    {"%table->alist", table_to_list, 1, 1}, {0},
};
