/* Equivalence, booleans, symbols and boxes. */
#include "interp/instance/buffer.h"
#include "interp/lib/print/printer.h"
#include "interp/lib/support/arguments.h"
#include "interp/values/equality.h"

PRIMITIVE(are_eq) {
    return from_bool(mdn_same(arguments[0], arguments[1]));
}

PRIMITIVE(are_eqv) {
    return from_bool(values_eqv(arguments[0], arguments[1]));
}

PRIMITIVE(are_equal) {
    return from_bool(values_equal(interp, arguments[0], arguments[1]));
}

PREDICATE(negation, !is_true(value))
PREDICATE(boolean_test, is_boolean(value))
PREDICATE(symbol_test, has_type(value, TYPE_SYMBOL))
PREDICATE(procedure_test, is_procedure(value))
PREDICATE(box_test, has_type(value, TYPE_BOX))

static order compare_booleans(mdn_interp *interp, mdn_value left, mdn_value right) {
    if (!is_boolean(left) || !is_boolean(right)) {
        fail_type(interp, is_boolean(left) ? right : left, "a boolean");
    }
    return mdn_same(left, right) ? ORDER_EQUAL : ORDER_NONE;
}

static order compare_symbols(mdn_interp *interp, mdn_value left, mdn_value right) {
    need_symbol(interp, left);
    return mdn_same(left, need_symbol(interp, right)) ? ORDER_EQUAL : ORDER_NONE;
}

RELATION(booleans_equal, compare_booleans, ORDER_EQUAL)
RELATION(symbols_equal, compare_symbols, ORDER_EQUAL)

PRIMITIVE(symbol_to_string) {
    const symbol_name *name = symbol_name_of(need_symbol(interp, arguments[0]));
    return make_string_from_utf8(interp, name->text, name->length);
}

PRIMITIVE(string_to_symbol) {
    mdn_value string = need_string(interp, arguments[0]);
    BUFFER(interp, text);
    buffer_append_characters(&text, string_characters(string), string_length(string));
    return symbol_intern(interp, text.bytes, text.length);
}

PRIMITIVE(box_new) {
    return make_object(interp, TYPE_BOX, 1, 0, arguments);
}

PRIMITIVE(box_open) {
    return slot_of(need_type(interp, arguments[0], TYPE_BOX, "a box"), 0);
}

PRIMITIVE(box_set) {
    set_slot(interp, need_type(interp, arguments[0], TYPE_BOX, "a box"), 0, arguments[1]);
    return arguments[1];
}

/* (%expected 'who "a list" value): the prelude's type error, worded like a primitive's. */
PRIMITIVE(expected) {
    char expectation[64];
    library_describe(interp, arguments[1], false, expectation, sizeof expectation);
    arguments_fail_for(interp, arguments[0], arguments[2], expectation);
}

const primitive basic_primitives[] = {
    {"eq?", are_eq, 2, 2},
    {"eqv?", are_eqv, 2, 2},
    {"equal?", are_equal, 2, 2},
    {"not", negation, 1, 1},
    {"boolean?", boolean_test, 1, 1},
    {"boolean=?", booleans_equal, 1, PRIMITIVE_ANY},
    {"symbol?", symbol_test, 1, 1},
    {"symbol=?", symbols_equal, 1, PRIMITIVE_ANY},
    {"symbol->string", symbol_to_string, 1, 1},
    {"string->symbol", string_to_symbol, 1, 1},
    {"procedure?", procedure_test, 1, 1},
    {"box?", box_test, 1, 1},
    {"newbox", box_new, 1, 1},
    {"openbox", box_open, 1, 1},
    {"setbox", box_set, 2, 2},
    {"%expected", expected, 3, 3},
    {0},
};
