/* Top-level variables, and the exports of a host's libraries. */
#include "host.h"
#include "interp/instance/builtins.h"
#include "interp/lib/program.h"
#include "interp/syntax/front.h"

#include <stdio.h>

mdn_value host_evaluate_name(mdn_interp *interp, const char *name, mdn_value environment) {
    mdn_value arguments[] = {VALUE_FALSE, environment};
    ROOT_SLOTS(interp, scope, arguments, 2);
    arguments[0] = symbol_intern(interp, name, strlen(name));
    arguments[0] = builtin_primitive(interp, "%prepare")
                       ->function(interp, arguments, 1 + is_true(environment));
    program_call(interp, arguments, 0);
    return arguments[0];
}

static mdn_value evaluate_global(mdn_interp *interp, ingredients given) {
    return host_evaluate_name(interp, given.data, VALUE_FALSE);
}

mdn_status mdn_interp_get_global(mdn_interp *interp, mdn_frame *roots, const char *name,
                                 mdn_value *value) {
    mdn_status status = host_check_name(interp, __func__, name);
    if (status != MDN_OK) {
        return status;
    }
    const global *variable = front_find_global(interp->front, name);
    if (variable && !mdn_same(variable->value, VALUE_UNBOUND)) {
        *value = variable->value;
        return MDN_OK;
    }
    if (variable || builtin_primitive(interp, name) || builtin_definition(interp, "scheme", name)) {
        /* It may be a library procedure that no program has needed yet. */
        return host_run(interp, roots, evaluate_global, (ingredients){.data = name}, value);
    }
    char message[MESSAGE_CAPACITY];
    snprintf(message, sizeof message, "unbound variable: %s", name);
    return host_refuse(interp, MDN_ERROR_PROGRAM, message);
}

/* `variable` is NULL if the front end has failed. */
static mdn_status define(mdn_interp *interp, const char *function, global *variable,
                         mdn_value value) {
    if (variable) {
        interp_define(interp, variable, value);
        return MDN_OK;
    }
    const front_error *error = front_last_error(interp->front);
    return error->status == MDN_ERROR_MEMORY ? host_refuse(interp, error->status, error->message)
                                             : host_misuse(interp, function, "%s", error->message);
}

mdn_status mdn_interp_set_global(mdn_interp *interp, const char *name, mdn_value value) {
    mdn_status status = host_check_name(interp, __func__, name);
    return status ? status : define(interp, __func__, front_define(interp->front, name), value);
}

mdn_status mdn_interp_export(mdn_interp *interp, const char *library, const char *name,
                             mdn_value value) {
    mdn_status status = host_check_name(interp, __func__, library);
    status = status ? status : host_check_name(interp, __func__, name);
    return status ? status
                  : define(interp, __func__, front_export(interp->front, library, name), value);
}
