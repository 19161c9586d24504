#include "program.h"

#include "interp/instance/construct.h"
#include "interp/instance/control.h"
#include "interp/instance/engine.h"
#include "interp/lib/ports/port.h"
#include "interp/syntax/front.h"

#include <limits.h>
#include <stdlib.h>
#include <utf8proc.h>

/* A file that `load` has opened. A continuation can come back to it at any time, so this record
 * lives as long as the interpreter. */
typedef struct loading {
    front_program *program; /* NULL once it has ended */
    struct loading *next;
} loading;

typedef struct pending_unit {
    front_end *front;
    core_unit unit;
    bool keep;
} pending_unit;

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

static void release_unit(void *context) {
    pending_unit *pending = context;
    if (!pending->keep) {
        front_release(pending->front, &pending->unit);
    }
}

static mdn_value prepare_tree(mdn_interp *interp, pending_unit *pending, core_node *tree) {
    bool keep = pending->keep;
    pending->keep = true; /* a failure may leave the engine pointing into the tree */
    bool needed = false;
    mdn_value thunk = interp->engine->prepare(interp, tree, &needed);
    pending->keep = keep || needed;
    return thunk;
}

static mdn_value prepare_unit(mdn_interp *interp, core_unit unit) {
    pending_unit pending = {interp->front, unit, false};
    DEFER(interp, release, release_unit, &pending);
    if (unit.prelude) {
        ROOTED(interp, definitions, prepare_tree(interp, &pending, unit.prelude));
        program_call(interp, &definitions, 0);
    }
    return prepare_tree(interp, &pending, unit.tree);
}

/* A thunk for the next form, or #f at the end. */
static mdn_value prepare_next(mdn_interp *interp, front_program *program) {
    core_unit unit;
    front_result result = front_next(program, &unit);
    if (result == FRONT_FAILED) {
        front_fail(interp->front);
    }
    return result == FRONT_OK ? prepare_unit(interp, unit) : VALUE_FALSE;
}

static front_program *open_source(mdn_interp *interp, source *text, front_environment *scope) {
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

static void close_program(void *program) {
    front_close(program);
}

mdn_value program_run(mdn_interp *interp, source *text) {
    front_program *program = open_source(interp, text, NULL);
    DEFER(interp, closer, close_program, program);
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
        return NULL;
    }
    if (!has_type(arguments[1], TYPE_ENVIRONMENT)) {
        fail_with(interp, ERROR_GENERAL, arguments[1], "%s: expected an environment, got", who);
    }
    return *(front_environment **)mdn_bytes(arguments[1]);
}

PRIMITIVE(prepare_datum) {
    front_environment *scope = environment_argument(interp, "eval", arguments, count);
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
    loading *file = malloc(sizeof *file);
    if (!file) {
        front_close(program);
        fail_memory(interp);
    }
    *file = (loading){program, interp->loading};
    interp->loading = file;
    return mdn_from_bits((uintptr_t)file);
}

PRIMITIVE(next_form) {
    loading *file = (loading *)arguments[0].bits;
    if (!file->program) {
        return VALUE_FALSE;
    }
    mdn_value thunk = prepare_next(interp, file->program);
    if (!is_true(thunk)) {
        front_close(file->program);
        file->program = NULL;
    }
    return thunk;
}

const primitive program_primitives[] = {
    {"%prepare", prepare_datum, 1, 2},
    {"%open-program", open_file, 1, 2},
    {"%next-form", next_form, 1, 1},
    {NULL, NULL, 0, 0},
};

void program_close_all(mdn_interp *interp) {
    while (interp->loading) {
        loading *file = interp->loading;
        interp->loading = file->next;
        if (file->program) {
            front_close(file->program);
        }
        free(file);
    }
}
