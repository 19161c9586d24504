/* An open-addressed table. A permanent symbol is held directly; any other by its identity, which
 * the Store stops answering for once the symbol has died. */
#include "symbols.h"

#include "construct.h"

#include <midden/weak.h>
#include <stdlib.h>

typedef struct symbol_entry {
    mdn_value symbol; /* a reference, an identity as an immediate, or MDN_NONE if vacant */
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
    if (mdn_is_ref(entry->symbol) || entry->symbol.bits == 0) {
        return entry->symbol;
    }
    return mdn_store_find(store, (uint64_t)mdn_to_int(entry->symbol));
}

static symbol_entry *vacancy(const symbol_table *table, uint32_t hash) {
    size_t index = hash & (table->capacity - 1);
    while (table->entries[index].symbol.bits != 0) {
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
static symbol_entry *locate(mdn_interp *interp, const char *text, size_t length,
                            mdn_value *symbol) {
    symbol_table *table = &interp->symbols;
    if (length > UINT32_MAX ||
        (table->count * 2 >= table->capacity && !rebuild(interp->store, table))) {
        return NULL;
    }
    uint32_t hash = hash_text(text, length);
    symbol_entry *reusable = NULL;
    size_t index = hash & (table->capacity - 1);
    for (; table->entries[index].symbol.bits != 0; index = (index + 1) & (table->capacity - 1)) {
        symbol_entry *entry = &table->entries[index];
        if (entry->hash != hash) {
            continue;
        }
        *symbol = entry_symbol(interp->store, entry);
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

static mdn_shape symbol_shape(size_t length) {
    return mdn_shape_of(TYPE_SYMBOL, 0, sizeof(symbol_name) + length + 1);
}

static void write_name(mdn_value symbol, uint32_t hash, const char *text, size_t length) {
    symbol_name *name = mdn_bytes(symbol);
    name->hash = hash;
    name->length = (uint32_t)length;
    memcpy(name->text, text, length);
    name->text[length] = '\0';
}

mdn_value symbol_intern(mdn_interp *interp, const char *text, size_t length) {
    mdn_value symbol;
    symbol_entry *entry = locate(interp, text, length, &symbol);
    if (!entry) {
        fail_memory(interp);
    }
    if (mdn_is_ref(symbol)) {
        return symbol;
    }
    symbol = must_allocate(
        interp, mdn_store_malloc_pinned(interp->store, interp->roots, symbol_shape(length), NULL));
    write_name(symbol, entry->hash, text, length);
    uint64_t identity = mdn_store_identity(interp->store, symbol);
    if (identity == 0) {
        fail_memory(interp);
    }
    entry->symbol = mdn_from_int((intptr_t)identity);
    return symbol;
}

mdn_value symbol_intern_permanent(mdn_interp *interp, const char *text, size_t length) {
    mdn_value symbol;
    symbol_entry *entry = locate(interp, text, length, &symbol);
    if (!entry) {
        return MDN_NONE;
    }
    if (!mdn_is_ref(symbol)) {
        symbol = mdn_store_malloc_static(interp->store, symbol_shape(length), NULL);
        if (!mdn_is_ref(symbol)) {
            return MDN_NONE;
        }
        write_name(symbol, entry->hash, text, length);
    } else if (!mdn_is_ref(entry->symbol)) {
        /* The program made it first. It is pinned, so a root is all that it lacks. */
        mdn_shape holder = mdn_shape_of(TYPE_INTERNAL, 1, 0);
        if (!mdn_is_ref(mdn_store_malloc_static(interp->store, holder, &symbol))) {
            return MDN_NONE;
        }
    }
    entry->symbol = symbol;
    return symbol;
}

void symbol_table_destroy(symbol_table *table) {
    free(table->entries);
}
