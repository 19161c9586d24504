/* Symbols. They never move, and the table that interns them does not keep them alive. */
#ifndef INTERP_VALUES_SYMBOL_H
#define INTERP_VALUES_SYMBOL_H

#include "value.h"

struct mdn_interp;

/* The raw bytes of a symbol. */
typedef struct symbol_name {
    uint32_t hash; /* of the text */
    uint32_t length;
    char text[]; /* UTF-8, followed by a NUL */
} symbol_name;

typedef struct symbol_table {
    struct symbol_entry *entries;
    size_t capacity;
    size_t count;
} symbol_table;

MDN_INLINE const symbol_name *symbol_name_of(mdn_value symbol) {
    return mdn_bytes(symbol);
}

/* A symbol that dies when nothing refers to it. May collect and raise; `text` must not move. */
mdn_value symbol_intern(struct mdn_interp *interp, const char *text, size_t length);

/* A symbol that lives as long as the store. Never collects; MDN_NONE when out of memory. */
mdn_value symbol_intern_permanent(struct mdn_interp *interp, const char *text, size_t length);

void symbol_table_destroy(symbol_table *table);

#endif
