#include "name_table.h"

#include "expander.h"

#include <midden/weak.h>

enum { TABLE_ENTRIES, TABLE_KEEPER, TABLE_SLOTS };

/* An entry's slots. The key and the value are addresses, and so immediates to the Store. A weak
 * entry has the identity of its holder in the place of that, and no name. */
enum { ENTRY_KEY, ENTRY_VALUE, ENTRY_NAME, ENTRY_HOLDER, ENTRY_SLOTS };

enum { SMALLEST_CAPACITY = 8 };

static mdn_value entries_of(const name_table *table) {
    return mdn_is_ref(table->object) ? slot_of(table->object, TABLE_ENTRIES) : MDN_NONE;
}

static size_t slots_of(mdn_value entries) {
    return mdn_is_ref(entries) ? mdn_slot_count(entries) : 0;
}

/* The first slot of the key's entry, or of a vacant one. */
static size_t place_of(mdn_value entries, uintptr_t key) {
    size_t slots = mdn_slot_count(entries);
    size_t place = (word_hash(key) >> 32) * ENTRY_SLOTS & (slots - 1);
    while (slot_of(entries, place + ENTRY_KEY).bits != key &&
           slot_of(entries, place + ENTRY_KEY).bits != 0) {
        place = (place + ENTRY_SLOTS) & (slots - 1);
    }
    return place;
}

static bool is_present(mdn_store *store, const mdn_value *entry) {
    return mdn_is_ref(entry[ENTRY_NAME]) ||
           (entry[ENTRY_KEY].bits &&
            mdn_is_ref(mdn_store_find(store, (uint64_t)mdn_to_int(entry[ENTRY_HOLDER]))));
}

static void write_entry(mdn_store *store, name_table *table, mdn_value entries,
                        const mdn_value *entry) {
    size_t place = place_of(entries, entry[ENTRY_KEY].bits);
    table->used += slot_of(entries, place + ENTRY_KEY).bits == 0;
    for (size_t slot = 0; slot < ENTRY_SLOTS; slot++) {
        mdn_store_update(store, entries, place + slot, entry[slot]);
    }
}

/* Drops the dead, and sizes the table for the living. */
static void rebuild(front_end *front, name_table *table) {
    mdn_value old = entries_of(table);
    size_t living = 0;
    for (size_t place = 0; place < slots_of(old); place += ENTRY_SLOTS) {
        living += is_present(front->store, mdn_slots(old) + place);
    }
    size_t capacity = SMALLEST_CAPACITY;
    while (capacity < 2 * living) {
        capacity *= 2;
    }
    mdn_value fresh = front_make_object(front, capacity * ENTRY_SLOTS, 0, NULL);
    table->used = 0;
    for (size_t place = 0; place < slots_of(old); place += ENTRY_SLOTS) {
        if (is_present(front->store, mdn_slots(old) + place)) {
            write_entry(front->store, table, fresh, mdn_slots(old) + place);
        }
    }
    mdn_store_update(front->store, table->object, TABLE_ENTRIES, fresh);
}

void name_table_entrust(front_end *front, name_table *table, keeper *owner) {
    mdn_value object =
        front_make_object(front, TABLE_SLOTS, 0, (mdn_value[]){MDN_NONE, keeper_reference(owner)});
    if (!keeper_try_keep(owner, object)) {
        escape_out_of_memory(&front->escape);
    }
    table->object = object;
}

static void add(front_end *front, name_table *table, const mdn_value *entry) {
    if (!mdn_is_ref(table->object)) {
        name_table_entrust(front, table, keepers_root(front->interp));
    }
    if (4 * table->used * ENTRY_SLOTS >= 3 * slots_of(entries_of(table))) {
        rebuild(front, table);
    }
    write_entry(front->store, table, entries_of(table), entry);
}

void name_table_put(front_end *front, name_table *table, identifier *name, void *value,
                    mdn_value holder) {
    add(front, table, (mdn_value[]){{(uintptr_t)name}, {(uintptr_t)value}, name->object, holder});
}

void name_table_put_weak(front_end *front, name_table *table, identifier *name, void *value,
                         mdn_value holder) {
    uint64_t identity = mdn_store_identity(front->store, holder);
    if (identity == 0) {
        escape_out_of_memory(&front->escape);
    }
    add(front, table,
        (mdn_value[]){
            {(uintptr_t)name}, {(uintptr_t)value}, MDN_NONE, mdn_from_int((intptr_t)identity)});
}

void *name_table_get(const front_end *front, const name_table *table, const identifier *name) {
    mdn_value entries = entries_of(table);
    if (!mdn_is_ref(entries)) {
        return NULL;
    }
    const mdn_value *entry = mdn_slots(entries) + place_of(entries, (uintptr_t)name);
    return is_present(front->store, entry) ? (void *)entry[ENTRY_VALUE].bits : NULL;
}

void *name_table_next(const name_table *table, size_t *cursor, identifier **name) {
    mdn_value entries = entries_of(table);
    while (*cursor < slots_of(entries)) {
        const mdn_value *entry = mdn_slots(entries) + *cursor;
        *cursor += ENTRY_SLOTS;
        if (mdn_is_ref(entry[ENTRY_NAME])) {
            *name = (identifier *)entry[ENTRY_KEY].bits;
            return (void *)entry[ENTRY_VALUE].bits;
        }
    }
    return NULL;
}
