#include "fallbacks.h"

#include "interp/instance/construct.h"

static global *as_global(mdn_value object) {
    return (global *)mdn_header(object);
}

PRIMITIVE(unbound) {
    fail_unbound(interp, as_global(arguments[0])->name);
}

PRIMITIVE(uninitialized) {
    fail_uninitialized(interp, symbol_name_of(arguments[1])->text);
}

PRIMITIVE(receive) {
    size_t required = (size_t)to_fixnum(arguments[1]);
    bool has_rest = is_true(arguments[2]);
    if (!has_type(arguments[0], TYPE_VALUES)) {
        arguments[0] = make_object(interp, TYPE_VALUES, 1, 0, arguments);
    }
    size_t given = mdn_slot_count(arguments[0]);
    if (has_rest ? given < required : given != required) {
        fail(interp, "expected %s%zu value%s, got %zu", has_rest ? "at least " : "", required,
             required == 1 ? "" : "s", given);
    }
    if (!has_rest) {
        return arguments[0];
    }
    mdn_value rest = VALUE_NULL;
    while (given > required) {
        rest = make_pair(interp, slot_of(arguments[0], --given), rest);
    }
    mdn_value received = make_vector(interp, required + 1, rest);
    for (size_t index = 0; index < required; index++) {
        set_slot(interp, received, index, slot_of(arguments[0], index));
    }
    return received;
}

PRIMITIVE(one_value) {
    fail(interp, "expected 1 value, got %zu", mdn_slot_count(arguments[0]));
}

PRIMITIVE(make) {
    return make_object(interp, (value_type)to_fixnum(arguments[0]), count - 1, 0, arguments + 1);
}

PRIMITIVE(cons) {
    return make_pair(interp, arguments[0], arguments[1]);
}

PRIMITIVE(define) {
    interp_define(interp, as_global(arguments[0]), arguments[1]);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(nothing) {
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(refuse) {
    fail(interp, "there is no clause to call");
}

const primitive fallback_refuse = {"case-lambda", refuse, 0, PRIMITIVE_ANY};
const primitive fallback_unbound = {"%unbound", unbound, 1, 2};
const primitive fallback_uninitialized = {"%uninitialized", uninitialized, 2, 2};
const primitive fallback_receive = {"%receive", receive, 3, 3};
const primitive fallback_one_value = {"%one-value", one_value, 1, 1};
const primitive fallback_make = {"%make", make, 1, PRIMITIVE_ANY};
const primitive fallback_cons = {"%cons", cons, 2, 2};
const primitive fallback_define = {"%define", define, 2, 2};
const primitive fallback_nothing = {"%nothing", nothing, 0, 0};
