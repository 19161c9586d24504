/* Record types. */
#ifndef INTERP_VALUES_RECORD_H
#define INTERP_VALUES_RECORD_H

#include "symbol.h"

/* The name is a symbol, the fields a list of symbols. Only Racket's structures have a parent, whose
 * fields come first, or are transparent; for other types both are #f. */
enum {
    RECORD_TYPE_NAME,
    RECORD_TYPE_FIELDS,
    RECORD_TYPE_PARENT,
    RECORD_TYPE_TRANSPARENT,
    RECORD_TYPE_SLOTS
};

/* Whether it is a record that equal? compares by its fields. */
MDN_INLINE bool is_transparent_record(mdn_value value) {
    return has_type(value, TYPE_RECORD) &&
           is_true(slot_of(slot_of(value, 0), RECORD_TYPE_TRANSPARENT));
}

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
