/* The primitives under the prelude's control.scm. */
#include "control.h"

#include "construct.h"
#include "report.h"

enum { WINDER_SWAPPED = 4 };

mdn_value control_rewinder(const mdn_interp *interp) {
    return interp->rewinder->value;
}

mdn_value control_values(mdn_interp *interp, mdn_value *arguments, size_t count) {
    return count == 1 ? arguments[0] : make_object(interp, TYPE_VALUES, count, 0, arguments);
}

PRIMITIVE(check_procedures) {
    for (size_t index = 1; index < count; index++) {
        if (!is_procedure(arguments[index])) {
            fail_with(interp, ERROR_GENERAL, arguments[index], "%s: expected a procedure, got",
                      symbol_name_of(arguments[0])->text);
        }
    }
    return VALUE_UNSPECIFIED;
}

/* Under a step limit, the front end begins each procedure with a call of this. */
PRIMITIVE(step) {
    spend_step(interp);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(winders) {
    return interp->winders->value;
}

PRIMITIVE(set_winders) {
    interp->winders->value = arguments[0];
    return VALUE_UNSPECIFIED;
}

/* The second argument of this and of push_handler is the prelude's procedure that C code needs
 * from then on. Passing it is what makes the prelude load it. */
PRIMITIVE(enter_winders) {
    interp->rewinder->value = arguments[1];
    interp->winders->value = arguments[0];
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(handlers) {
    return interp->handlers->value;
}

PRIMITIVE(set_handlers) {
    interp->handlers->value = arguments[0];
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(push_handler) {
    interp->raiser->value = arguments[1];
    interp->handlers->value = make_pair(interp, arguments[0], interp->handlers->value);
    failure_reserve(interp);
    return VALUE_UNSPECIFIED;
}

PRIMITIVE(raise_object) {
    fail_raise(interp, arguments[0]);
}

PRIMITIVE(raise_error) {
    mdn_value irritants = make_list(interp, arguments + 1, count - 1);
    mdn_value fields[] = {from_fixnum(ERROR_GENERAL), arguments[0], irritants};
    fail_raise(interp, make_object(interp, TYPE_ERROR, ERROR_SLOT_COUNT, 0, fields));
}

PRIMITIVE(is_error_object) {
    return from_bool(has_type(arguments[0], TYPE_ERROR));
}

static mdn_value error_slot(mdn_interp *interp, mdn_value error, size_t slot) {
    if (!has_type(error, TYPE_ERROR)) {
        fail_type(interp, error, "an error object");
    }
    return slot_of(error, slot);
}

PRIMITIVE(error_message) {
    return error_slot(interp, arguments[0], ERROR_SLOT_MESSAGE);
}

PRIMITIVE(error_irritants) {
    return error_slot(interp, arguments[0], ERROR_SLOT_IRRITANTS);
}

static bool is_error_of(mdn_value value, error_kind kind) {
    return has_type(value, TYPE_ERROR) &&
           mdn_same(slot_of(value, ERROR_SLOT_KIND), from_fixnum(kind));
}

PRIMITIVE(is_file_error) {
    return from_bool(is_error_of(arguments[0], ERROR_FILE));
}

PRIMITIVE(is_read_error) {
    return from_bool(is_error_of(arguments[0], ERROR_READ));
}

PRIMITIVE(is_arity_error) {
    return from_bool(is_error_of(arguments[0], ERROR_ARITY));
}

PRIMITIVE(is_exhaustion) {
    return from_bool(is_error_of(arguments[0], ERROR_MEMORY) ||
                     is_error_of(arguments[0], ERROR_STACK));
}

PRIMITIVE(make_parameter) {
    return make_object(interp, TYPE_PARAMETER, 2, 0, arguments);
}

PRIMITIVE(parameter_converter) {
    if (!has_type(arguments[0], TYPE_PARAMETER)) {
        fail_with(interp, ERROR_GENERAL, arguments[0], "parameterize: expected a parameter, got");
    }
    return slot_of(arguments[0], 1);
}

/* Exchanges the value of each pair's parameter, its cdr, with its car. */
static void swap_parameters(mdn_interp *interp, mdn_value cells) {
    for (; is_pair(cells); cells = cdr(cells)) {
        mdn_value cell = car(cells);
        mdn_value old = slot_of(cdr(cell), 0);
        set_slot(interp, cdr(cell), 0, car(cell));
        set_slot(interp, cell, 0, old);
    }
}

PRIMITIVE(parameter_swap) {
    swap_parameters(interp, arguments[0]);
    return VALUE_UNSPECIFIED;
}

void control_abandon_winders(mdn_interp *interp) {
    mdn_handle *active = interp->winders;
    for (; is_pair(active->value); active->value = cdr(active->value)) {
        swap_parameters(interp, slot_of(car(active->value), WINDER_SWAPPED));
    }
}

PRIMITIVE(emergency_exit) {
    mdn_value code = count > 0 ? arguments[0] : VALUE_TRUE;
    fail_exit(interp, is_fixnum(code) ? (int)(to_fixnum(code) & 0xff) : !is_true(code));
}

const primitive control_primitives[] = {
    [CONTROL_APPLY] = {"apply", NULL, 2, PRIMITIVE_ANY},
    [CONTROL_APPLY_VALUES] = {"%apply-values", NULL, 2, 2},
    [CONTROL_CALL_CC] = {"call-with-current-continuation", NULL, 1, 1},
    [CONTROL_CALL_EC] = {"%call/ec", NULL, 1, 1},
    {"values", control_values, 0, PRIMITIVE_ANY},
    {"%check-procedures", check_procedures, 1, PRIMITIVE_ANY},
    {"%step", step, 0, 0},
    {"%winders", winders, 0, 0},
    {"%set-winders!", set_winders, 1, 1},
    {"%enter-winders!", enter_winders, 2, 2},
    {"%handlers", handlers, 0, 0},
    {"%set-handlers!", set_handlers, 1, 1},
    {"%push-handler!", push_handler, 2, 2},
    {"raise", raise_object, 1, 1},
    {"error", raise_error, 1, PRIMITIVE_ANY},
    {"error-object?", is_error_object, 1, 1},
    {"error-object-message", error_message, 1, 1},
    {"error-object-irritants", error_irritants, 1, 1},
    {"file-error?", is_file_error, 1, 1},
    {"read-error?", is_read_error, 1, 1},
    {"%arity-error?", is_arity_error, 1, 1},
    {"%exhaustion?", is_exhaustion, 1, 1},
    {"%make-parameter", make_parameter, 2, 2},
    {"%parameter-converter", parameter_converter, 1, 1},
    {"%swap-parameters!", parameter_swap, 1, 1},
    {"emergency-exit", emergency_exit, 0, 1},
    {NULL, NULL, 0, 0},
};
