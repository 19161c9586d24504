/* Symbols. They never move. */
#ifndef INTERP_VALUES_SYMBOL_H
#define INTERP_VALUES_SYMBOL_H

#include "value.h"

/* The raw bytes of a symbol. */
typedef struct symbol_name {
    uint32_t hash; /* of the text */
    uint32_t length;
    char text[]; /* UTF-8, followed by a NUL */
} symbol_name;

MDN_INLINE const symbol_name *symbol_name_of(mdn_value symbol) {
    return mdn_bytes(symbol);
}

#endif
