#include "value.h"

#include <midden/interp.h>

intptr_t value_list_length(mdn_value list) {
    /* Brent's method: a cycle comes back to the mark, which moves on at each power of two. */
    mdn_value mark = list;
    intptr_t length = 0;
    while (is_pair(list)) {
        list = cdr(list);
        length++;
        if (mdn_same(list, mark)) {
            return -1;
        }
        if ((length & (length - 1)) == 0) {
            mark = list;
        }
    }
    return is_null(list) ? length : -1;
}

const char *mdn_interp_type_name(uint16_t type) {
    static const char *const names[TYPE_COUNT] = {
        [TYPE_PAIR] = "pair",
        [TYPE_VECTOR] = "vector",
        [TYPE_BOX] = "box",
        [TYPE_STRING] = "string",
        [TYPE_BYTEVECTOR] = "bytevector",
        [TYPE_SYMBOL] = "symbol",
        [TYPE_FLONUM] = "float",
        [TYPE_BIGNUM] = "big integer",
        [TYPE_RATNUM] = "rational",
        [TYPE_RECORD] = "record",
        [TYPE_RECORD_TYPE] = "record type",
        [TYPE_VALUES] = "multiple values",
        [TYPE_ERROR] = "error object",
        [TYPE_PORT] = "port",
        [TYPE_TABLE] = "hash table",
        [TYPE_WEAK_BOX] = "weak box",
        [TYPE_EPHEMERON] = "ephemeron",
        [TYPE_ENVIRONMENT] = "environment",
        [TYPE_CLOSURE] = "closure",
        [TYPE_PRIMITIVE] = "primitive",
        [TYPE_CONTINUATION] = "continuation",
        [TYPE_PARAMETER] = "parameter",
        [TYPE_GLOBAL] = "global variable",
        [TYPE_CELL] = "variable",
        [TYPE_FRAME] = "frame",
        [TYPE_THUNK] = "thunk",
        [TYPE_INTERNAL] = "internal",
        [TYPE_HOST] = "host object",
    };
    return type < TYPE_COUNT ? names[type] : NULL;
}
