/* The table that interns symbols. It does not keep them alive. */
#ifndef INTERP_INSTANCE_SYMBOLS_H
#define INTERP_INSTANCE_SYMBOLS_H

#include "interp/values/symbol.h"

struct mdn_interp;

typedef struct symbol_table {
    struct symbol_entry *entries;
    size_t capacity;
    size_t count;
} symbol_table;

/* A symbol that dies when nothing refers to it. May collect and raise; `text` must not move. */
mdn_value symbol_intern(struct mdn_interp *interp, const char *text, size_t length);

/* Likewise, but a new one is outside the measured heap, and has `extra` zeroed bytes for the
 * table's owner. Never collects; MDN_NONE when out of memory. */
mdn_value symbol_intern_unmeasured(mdn_store *store, symbol_table *table, const char *text,
                                   size_t length, size_t extra);
void *symbol_extra(mdn_value symbol);

void symbol_table_destroy(symbol_table *table);

#endif
