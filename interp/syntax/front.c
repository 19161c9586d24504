/* The front end as a whole, and what it does for `eval`. */
#include "base/deep_stack.h"
#include "body.h"
#include "build.h"
#include "builtins.h"
#include "interp/instance/failure.h"
#include "library.h"
#include "literal.h"

#include <stdlib.h>

static void set_up(void *argument) {
    builtins_add_special_forms(argument);
}

front_end *front_create(mdn_interp *interp, const special_form *const *special_forms) {
    front_end *made = calloc(1, sizeof(front_end));
    if (!made) {
        return NULL;
    }
    made->interp = interp;
    made->store = interp->store;
    made->special_forms = special_forms;
    made->escape.details = &made->error;
    made->permanent = made->forms = made->scratch = made->data =
        (memory_arena){.escape = &made->escape};
    made->identifiers = (identifier_table){.store = made->store, .escape = &made->escape};
    made->started = mdn_handle_create(made->store, MDN_NONE);
    made->scopes.arena = &made->forms;
    made->system.module = builtin_modules;
    made->interaction.interactive = made->interaction.sees_extras = true;
    if (!made->started || !front_perform(made, NULL, keepers_root(interp), set_up, made)) {
        front_destroy(made);
        return NULL;
    }
    return made;
}

void front_destroy(front_end *front) {
    if (!front) {
        return;
    }
    interp_drop_handle(front->interp, front->started);
    symbol_table_destroy(&front->identifiers.names);
    arena_clear(&front->permanent);
    arena_clear(&front->forms);
    arena_clear(&front->scratch);
    arena_clear(&front->data);
    free(front);
}

const front_error *front_last_error(const front_end *front) {
    return escape_error(&front->escape);
}

void front_fail(const front_end *front) {
    poll_interrupt(front->interp);
    const front_error *error = front_last_error(front);
    error_kind kind = error->status == MDN_ERROR_MEMORY  ? ERROR_MEMORY
                      : error->status == MDN_ERROR_USAGE ? ERROR_FILE
                                                         : ERROR_READ;
    fail_at(front->interp, kind, error->span, error->message);
}

keeper *front_switch_text(front_end *front, keeper *text) {
    keeper *outer = front->now.text;
    front->now.text = front->identifiers.holder = text;
    if (text) {
        text->arena.escape = &front->escape;
    }
    return outer;
}

bool front_perform(front_end *front, front_environment *environment, keeper *text,
                   void (*work)(void *), void *argument) {
    front->now = (expansion){.environment = environment ? environment : &front->interaction,
                             .stack_end = DEEP_STACK_SHALLOW};
    front_switch_text(front, text);
    front->escape.interrupted = text ? interp_interrupts(front->interp) : NULL;
    bool succeeded = escape_catch(&front->escape, work, argument);
    while (front->scopes.depth) {
        scopes_leave(&front->scopes);
    }
    for (size_t index = 0; index < front->now.with_origin.count; index++) {
        front->now.with_origin.items[index]->origin = NULL;
    }
    keeper *form = front->now.own_form;
    if (form && front->now.keeps_forms) {
        form->other_bytes += front->forms.used;
        arena_merge(&form->arena, &front->forms);
    }
    arena_clear(&front->forms);
    if (form && form != text) {
        keeper_account(form, 0);
    }
    if (text) {
        keeper_account(text, 0);
    }
    return succeeded;
}

void front_begin_form(front_end *front) {
    keeper *form = front->now.form = front->now.own_form =
        keeper_create(front->interp, &front->escape);
    if (!form) {
        escape_out_of_memory(&front->escape);
    }
    form->is_main = front->now.text->is_main;
    keeper_keep(form, front->now.text->object);
}

void front_adopt_source(front_end *front, source *text) {
    if (front->located.source == text) {
        front->located = (source_cursor){0}; /* of an earlier one at this address */
    }
    keeper_adopt(front->now.text, text, sizeof *text + text->length);
}

core_unit front_expand_form(front_end *front, const syntax *form) {
    expand_allow(front, front->forms.used);
    scanned_body body = {0};
    body_scan(front, form, &body);
    core_unit unit = {.tree = body_finish_top_level(front, &body, form->span),
                      .keeper = front->now.form};
    if (front->library_bodies.count) {
        core_node *bodies = build_series(front, CORE_SEQUENCE, form->span,
                                         front->library_bodies.items, front->library_bodies.count);
        unit.tree = build_node(front, CORE_SEQUENCE, form->span, NODES(bodies, unit.tree));
        keeper_keep(unit.keeper, front->started->value);
    }
    unit.prelude = builtins_take_wanted(front);
    front->library_bodies.count = 0;
    front->started->value = MDN_NONE;
    return unit;
}

/* A datum is a text and its only form at once. */
typedef struct datum_request {
    front_end *front;
    mdn_value datum;
    core_unit unit;
    front_environment *environment;
} datum_request;

static bool perform_on_datum(datum_request *request, front_environment *environment,
                             void (*work)(void *)) {
    front_end *front = request->front;
    keeper *text = keeper_create(front->interp, &front->escape);
    front->escape.cause = ESCAPE_NO_MEMORY;
    return text && front_perform(front, environment, text, work, request);
}

static const syntax *begin_datum(const datum_request *request) {
    front_end *front = request->front;
    front->now.form = front->now.own_form = front->now.text;
    keeper_keep(front->now.text, front->now.environment->bindings.object);
    return literal_to_syntax(front, request->datum, &front->now.with_origin);
}

static void expand_datum(void *argument) {
    datum_request *request = argument;
    request->unit = front_expand_form(request->front, begin_datum(request));
}

bool front_expand_value(front_end *front, mdn_value datum, front_environment *environment,
                        core_unit *unit) {
    datum_request request = {.front = front, .datum = datum};
    bool succeeded = perform_on_datum(&request, environment, expand_datum);
    *unit = request.unit;
    return succeeded;
}

static void make_environment(void *argument) {
    datum_request *request = argument;
    front_end *front = request->front;
    const syntax *sets = begin_datum(request);
    if (!syntax_is_proper_list(sets)) {
        EXPAND_FAIL(front, sets, "expected a list of import sets");
    }
    /* A description that was cut short does not tell environments apart. */
    const char *description = expand_describe(front, sets);
    size_t length = strlen(description);
    identifier *key = description[length - 1] == ')'
                          ? syntax_intern(&front->identifiers, description, length)
                          : NULL;
    request->environment = key ? name_table_get(front, &front->environments, key) : NULL;
    if (request->environment) {
        return;
    }
    front_environment *made = request->environment = front->now.environment =
        environment_create(front);
    for (size_t index = 0; index < sets->count; index++) {
        library_start(front, import_set(front, sets->items[index]));
    }
    if (key) {
        made->description = key;
        name_table_put_weak(front, &front->environments, key, made, made->bindings.object);
    }
}

front_environment *front_environment_of(front_end *front, mdn_value import_sets) {
    datum_request request = {.front = front, .datum = import_sets};
    return perform_on_datum(&request, NULL, make_environment) ? request.environment : NULL;
}

front_environment *front_interaction_environment(front_end *front) {
    return &front->interaction;
}

mdn_value front_environment_holder(const front_environment *environment) {
    return environment->bindings.object;
}
