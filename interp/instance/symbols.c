/* An open-addressed table of identities, which the Store stops answering for once a symbol has
 * died. */
#include "symbols.h"

#include "construct.h"

#include <midden/weak.h>
#include <stdlib.h>

typedef struct symbol_entry {
    uint64_t identity; /* 0 if vacant */
    uint32_t hash;
} symbol_entry;

enum { SMALLEST_TABLE = 256 };

static uint32_t hash_text(const char *text, size_t length) {
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (size_t index = 0; index < length; index++) {
        hash = (hash ^ (unsigned char)text[index]) * 16777619U;
    }
    return hash;
}

/* MDN_NONE if the entry is vacant or its symbol has died. */
static mdn_value entry_symbol(mdn_store *store, const symbol_entry *entry) {
    return entry->identity ? mdn_store_find(store, entry->identity) : MDN_NONE;
}

static symbol_entry *vacancy(const symbol_table *table, uint32_t hash) {
    size_t index = hash & (table->capacity - 1);
    while (table->entries[index].identity != 0) {
        index = (index + 1) & (table->capacity - 1);
    }
    return &table->entries[index];
}

/* Drops the dead, and sizes the table for the living, so it shrinks as well as grows. */
static bool rebuild(mdn_store *store, symbol_table *table) {
    size_t living = 0;
    for (size_t index = 0; index < table->capacity; index++) {
        living += mdn_is_ref(entry_symbol(store, &table->entries[index]));
    }
    symbol_table fresh = {NULL, SMALLEST_TABLE, living};
    while (fresh.capacity < living * 4) {
        fresh.capacity *= 2;
    }
    fresh.entries = calloc(fresh.capacity, sizeof *fresh.entries);
    if (!fresh.entries) {
        return false;
    }
    for (size_t index = 0; index < table->capacity; index++) {
        if (mdn_is_ref(entry_symbol(store, &table->entries[index]))) {
            *vacancy(&fresh, table->entries[index].hash) = table->entries[index];
        }
    }
    free(table->entries);
    *table = fresh;
    return true;
}

/* The entry of the symbol with this text, which goes to `symbol`, or else an entry to put it in.
 * NULL when out of memory. */
static symbol_entry *locate(mdn_store *store, symbol_table *table, const char *text, size_t length,
                            mdn_value *symbol) {
    if (length > UINT32_MAX || (table->count * 2 >= table->capacity && !rebuild(store, table))) {
        return NULL;
    }
    uint32_t hash = hash_text(text, length);
    symbol_entry *reusable = NULL;
    size_t index = hash & (table->capacity - 1);
    for (; table->entries[index].identity != 0; index = (index + 1) & (table->capacity - 1)) {
        symbol_entry *entry = &table->entries[index];
        if (entry->hash != hash) {
            continue;
        }
        *symbol = entry_symbol(store, entry);
        if (!mdn_is_ref(*symbol)) {
            reusable = entry;
        } else if (symbol_name_of(*symbol)->length == length &&
                   memcmp(symbol_name_of(*symbol)->text, text, length) == 0) {
            return entry;
        }
    }
    *symbol = MDN_NONE;
    if (reusable) {
        return reusable;
    }
    table->count++;
    table->entries[index].hash = hash;
    return &table->entries[index];
}

static size_t name_bytes(size_t length) {
    return sizeof(symbol_name) + length + 1;
}

/* Names a new symbol and enters it. Yields MDN_NONE if either step has run out of memory. */
static mdn_value enter(mdn_store *store, symbol_entry *entry, mdn_value symbol, const char *text,
                       size_t length) {
    uint64_t identity = mdn_is_ref(symbol) ? mdn_store_identity(store, symbol) : 0;
    if (identity == 0) {
        return MDN_NONE;
    }
    symbol_name *name = memset(mdn_bytes(symbol), 0, mdn_byte_count(symbol));
    name->hash = entry->hash;
    name->length = (uint32_t)length;
    memcpy(name->text, text, length);
    entry->identity = identity;
    return symbol;
}

mdn_value symbol_intern(mdn_interp *interp, const char *text, size_t length) {
    mdn_store *store = interp->store;
    mdn_value symbol = MDN_NONE;
    symbol_entry *entry = locate(store, &interp->symbols, text, length, &symbol);
    if (entry && !mdn_is_ref(symbol)) {
        mdn_shape shape = mdn_shape_of(TYPE_SYMBOL, 0, name_bytes(length));
        symbol = must_allocate(interp, mdn_store_malloc_pinned(store, interp->roots, shape, NULL));
        symbol = enter(store, entry, symbol, text, length);
    }
    if (!mdn_is_ref(symbol)) {
        fail_memory(interp);
    }
    return symbol;
}

static size_t extra_offset(size_t length) {
    return (name_bytes(length) + 7) & ~(size_t)7;
}

mdn_value symbol_intern_unmeasured(mdn_store *store, symbol_table *table, const char *text,
                                   size_t length, size_t extra) {
    mdn_value symbol = MDN_NONE;
    symbol_entry *entry = locate(store, table, text, length, &symbol);
    if (!entry || mdn_is_ref(symbol)) {
        return entry ? symbol : MDN_NONE;
    }
    mdn_shape shape = mdn_shape_of(TYPE_SYMBOL, 0, extra_offset(length) + extra);
    return enter(store, entry, mdn_store_malloc_unmeasured(store, shape, NULL), text, length);
}

void *symbol_extra(mdn_value symbol) {
    return (char *)mdn_bytes(symbol) + extra_offset(symbol_name_of(symbol)->length);
}

void symbol_table_destroy(symbol_table *table) {
    free(table->entries);
}
