/* Record types. */
#ifndef INTERP_VALUES_RECORD_H
#define INTERP_VALUES_RECORD_H

#include "symbol.h"

/* The name is a symbol, the fields a list of symbols. */
enum { RECORD_TYPE_NAME, RECORD_TYPE_FIELDS, RECORD_TYPE_SLOTS };

/* The prelude's types, whose names begin with %, do not show their fields. */
MDN_INLINE bool record_type_is_opaque(mdn_value type) {
    return symbol_name_of(slot_of(type, RECORD_TYPE_NAME))->text[0] == '%';
}

/* The name as users say it: "point" for <point>. It does not end in a NUL. */
MDN_INLINE const char *record_type_name(mdn_value type, size_t *length) {
    const symbol_name *name = symbol_name_of(slot_of(type, RECORD_TYPE_NAME));
    bool bracketed = name->text[0] == '<' && name->text[name->length - 1] == '>';
    size_t start = bracketed || record_type_is_opaque(type);
    *length = name->length - start - bracketed;
    return name->text + start;
}

#endif
