#include "program.h"

#include "interp/instance/construct.h"
#include "interp/instance/control.h"
#include "interp/instance/engine.h"
#include "interp/lib/ports/port.h"
#include "interp/syntax/front.h"

#include <limits.h>

#include <utf8proc.h>

bool program_try_call(mdn_interp *interp, mdn_value *values, size_t count) {
    ROOTED(interp, winders, interp->winders->value);
    ROOTED(interp, handlers, interp->handlers->value);
    interp->winders->value = VALUE_NULL;
    interp->handlers->value = VALUE_NULL;
    bool succeeded = interp->engine->call(interp, values, count);
    control_abandon_winders(interp);
    interp->winders->value = winders;
    interp->handlers->value = handlers;
    return succeeded;
}

void program_call(mdn_interp *interp, mdn_value *values, size_t count) {
    if (!program_try_call(interp, values, count)) {
        fail_again(interp);
    }
}

static mdn_value prepare_unit(mdn_interp *interp, core_unit unit) {
    if (unit.prelude) {
        ROOTED(interp, waiting, unit.keeper->object);
        ROOTED(interp, definitions,
               interp->engine->prepare(interp, unit.prelude, keepers_root(interp)));
        program_call(interp, &definitions, 0);
    }
    return interp->engine->prepare(interp, unit.tree, unit.keeper);
}

/* A thunk for the next form, or #f at the end. */
static mdn_value prepare_next(mdn_interp *interp, front_program *program) {
    keepers_tend(interp);
    core_unit unit;
    front_result result = front_next(program, &unit);
    if (result == FRONT_FAILED) {
        front_fail(interp->front);
    }
    return result == FRONT_OK ? prepare_unit(interp, unit) : VALUE_FALSE;
}

static front_program *open_source(mdn_interp *interp, source *text, front_environment *scope) {
    keepers_tend(interp);
    front_program *program = front_open(interp->front, text, scope);
    if (!program) {
        front_fail(interp->front);
    }
    return program;
}

static void print_values(mdn_interp *interp, mdn_value result) {
    bool several = has_type(result, TYPE_VALUES);
    for (size_t index = 0; index < (several ? mdn_slot_count(result) : 1); index++) {
        mdn_value value = several ? slot_of(result, index) : result;
        if (!mdn_same(value, VALUE_UNSPECIFIED)) {
            library_print_result(interp, value);
        }
    }
}

mdn_value program_run(mdn_interp *interp, source *text) {
    front_program *program = open_source(interp, text, NULL);
    ROOTED(interp, holder, front_program_holder(program));
    ROOTED(interp, result, VALUE_UNSPECIFIED);
    for (;;) {
        poll_interrupt(interp);
        mdn_value thunk = prepare_next(interp, program);
        if (!is_true(thunk)) {
            return result;
        }
        result = thunk;
        program_call(interp, &result, 0);
        if (interp->options.print_values) {
            print_values(interp, result);
        }
    }
}

static front_environment *environment_argument(mdn_interp *interp, const char *who,
                                               const mdn_value *arguments, size_t count) {
    if (count < 2) {
        return front_interaction_environment(interp->front);
    }
    if (!has_type(arguments[1], TYPE_ENVIRONMENT)) {
        fail_with(interp, ERROR_GENERAL, arguments[1], "%s: expected an environment, got", who);
    }
    return *(front_environment **)mdn_bytes(arguments[1]);
}

PRIMITIVE(prepare_datum) {
    front_environment *scope = environment_argument(interp, "eval", arguments, count);
    keepers_tend(interp);
    core_unit unit;
    if (!front_expand_value(interp->front, arguments[0], scope, &unit)) {
        front_fail(interp->front);
    }
    return prepare_unit(interp, unit);
}

static void encode_path(mdn_interp *interp, mdn_value name, char path[PATH_MAX]) {
    if (!has_type(name, TYPE_STRING)) {
        fail_with(interp, ERROR_GENERAL, name, "load: expected a string, got");
    }
    size_t used = 0;
    for (size_t index = 0; index < string_length(name); index++) {
        uint32_t code = string_characters(name)[index];
        if (code == 0 || used + 5 > PATH_MAX) {
            fail_with(interp, ERROR_FILE, name, "load: not a possible file name:");
        }
        used +=
            (size_t)utf8proc_encode_char((utf8proc_int32_t)code, (utf8proc_uint8_t *)path + used);
    }
    path[used] = '\0';
}

PRIMITIVE(open_file) {
    front_environment *scope = environment_argument(interp, "load", arguments, count);
    if (interp->options.confined) {
        fail_with(interp, ERROR_FILE, VALUE_UNBOUND, "load: " CONFINED_MESSAGE);
    }
    char path[PATH_MAX];
    encode_path(interp, arguments[0], path);
    mdn_error error;
    source *text = source_read_file(path, &error);
    if (!text) {
        fail_with(interp, ERROR_FILE, VALUE_UNBOUND, "load: %s", error.message);
    }
    front_program *program = open_source(interp, text, scope);
    mdn_value holder = front_program_holder(program);
    mdn_value file = make_object(interp, TYPE_INTERNAL, 1, sizeof(front_program *[1]), &holder);
    *(front_program **)mdn_bytes(file) = program;
    return file;
}

PRIMITIVE(next_form) {
    return prepare_next(interp, *(front_program **)mdn_bytes(arguments[0]));
}

const primitive program_primitives[] = {
    {"%prepare", prepare_datum, 1, 2},
    {"%open-program", open_file, 1, 2},
    {"%next-form", next_form, 1, 1},
    {NULL, NULL, 0, 0},
};
