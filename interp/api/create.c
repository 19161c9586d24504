/* Makes and destroys an interpreter, and answers for it between runs. */
#include "host.h"
#include "interp/instance/report.h"
#include "interp/lib/library.h"
#include "interp/lib/ports/port.h"
#include "interp/model/model.h"
#include "interp/native/native.h"
#include "interp/syntax/advice.h"
#include "interp/syntax/forms/table.h"
#include "interp/vm/engine.h"

#include <midden/events.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_STACK_LIMIT = 1 << 30 };

typedef struct name_list {
    mdn_interp *interp;
    const char **names;
    size_t capacity;
    size_t count;
} name_list;

static void attend(mdn_interp *interp) {
    if (interp->engine->attend) {
        interp->engine->attend(interp);
    }
}

static void note_pause(void *context, const mdn_pause *pause) {
    (void)pause;
    mdn_interp *interp = context;
    interp->finalizers_due = interp->has_collected = true;
    attend(interp);
}

static const engine *choose_engine(const mdn_interp_options *options) {
    bool textbook = options->engine != MDN_ENGINE_VM || options->scope != MDN_SCOPING_LEXICAL ||
                    options->strategy != MDN_BY_VALUE;
    return textbook ? &model_engine : &vm_engine;
}

static bool wants_native_code(const mdn_interp *interp) {
    return interp->engine == &vm_engine && interp->options.jit != MDN_JIT_OFF;
}

static bool create_parts(mdn_interp *interp) {
    mdn_handle **handles[] = {&interp->winders, &interp->handlers, &interp->raiser,
                              &interp->rewinder};
    for (size_t index = 0; index < sizeof handles / sizeof *handles; index++) {
        *handles[index] = mdn_handle_create(interp->store, VALUE_NULL);
        if (!*handles[index]) {
            return false;
        }
    }
    interp->host = calloc(1, sizeof *interp->host);
    if (!interp->host || !keepers_create(interp) || !failure_create(interp) ||
        !library_create(interp) || !interp->engine->create(interp) ||
        (wants_native_code(interp) && !native_attach(interp))) {
        return false;
    }
    interp->front = front_create(interp, special_form_tables);
    mdn_listener listener = {.size = sizeof listener, .context = interp, .pause = note_pause};
    return interp->front && mdn_store_listen(interp->store, &listener) == MDN_OK;
}

static mdn_interp *refuse(mdn_error *error, mdn_status status, const char *message) {
    if (error) {
        error->status = status;
        snprintf(error->message, sizeof error->message, "%s", message);
    }
    return NULL;
}

mdn_interp *mdn_interp_create(mdn_store *store, const mdn_interp_options *options,
                              mdn_error *error) {
    mdn_interp_options chosen = mdn_interp_defaults();
    if (options && options->size < sizeof options->size) {
        return refuse(error, MDN_ERROR_USAGE, "options must start from mdn_interp_defaults()");
    }
    if (options) {
        memcpy(&chosen, options, options->size < sizeof chosen ? options->size : sizeof chosen);
    }
    if (chosen.stack_limit == 0) {
        chosen.stack_limit = DEFAULT_STACK_LIMIT;
    }
    if (chosen.engine > MDN_ENGINE_MODEL || chosen.scope > MDN_SCOPING_DYNAMIC ||
        chosen.strategy > MDN_BY_NEED) {
        return refuse(error, MDN_ERROR_USAGE, "there is no such engine, scope or strategy");
    }
    if (chosen.jit > MDN_JIT_EAGER) {
        return refuse(error, MDN_ERROR_USAGE, "there is no such value of the option jit");
    }
    mdn_interp *interp = calloc(1, sizeof *interp);
    if (interp) {
        interp->store = store;
        interp->options = chosen;
        interp->builtins = &library_builtins;
        interp->call_host = host_call;
        interp->engine = choose_engine(&chosen);
        if (exact_scratch_create(interp->scratch) && create_parts(interp)) {
            interp->failure->advise = advice_for_unbound;
            return interp;
        }
        mdn_interp_destroy(interp);
    }
    return refuse(error, MDN_ERROR_MEMORY, "out of memory while making the interpreter");
}

void mdn_interp_destroy(mdn_interp *interp) {
    if (!interp) {
        return;
    }
    mdn_store_unlisten(interp->store, interp);
    if (interp->host) {
        host_release_objects(interp);
        interp_drop_handle(interp, interp->host->table_procedures);
        tdestroy(interp->host->names, free);
        free(interp->host);
    }
    keepers_destroy(interp);
    if (interp->engine_state) {
        interp->engine->destroy(interp);
    }
    if (interp->front) {
        front_destroy(interp->front);
    }
    if (interp->library) {
        library_destroy(interp);
    }
    failure_destroy(interp);
    interp_drop_handle(interp, interp->winders);
    interp_drop_handle(interp, interp->handlers);
    interp_drop_handle(interp, interp->raiser);
    interp_drop_handle(interp, interp->rewinder);
    symbol_table_destroy(&interp->symbols);
    mpq_clear(interp->scratch);
    free(interp);
}

const mdn_outcome *mdn_interp_outcome(const mdn_interp *interp) {
    return &interp->failure->outcome;
}

void mdn_interp_interrupt(mdn_interp *interp) {
    atomic_store(&interp->interrupted, true);
    attend(interp);
}

mdn_status mdn_interp_limit_steps(mdn_interp *interp, uint64_t steps) {
    if (interp->options.step_limit == 0 || steps == 0) {
        return host_misuse(interp, __func__, "%s",
                           steps ? "the interpreter was made without a step limit"
                                 : "the limit must be at least 1");
    }
    interp->options.step_limit = steps;
    return MDN_OK;
}

void mdn_interp_set_input(mdn_interp *interp, mdn_reader *reader, void *context) {
    file_redirect(interp->library, STANDARD_INPUT, (port_callback){reader, NULL, context});
}

void mdn_interp_set_output(mdn_interp *interp, mdn_writer *writer, void *context) {
    file_redirect(interp->library, STANDARD_OUTPUT, (port_callback){NULL, writer, context});
}

void mdn_interp_set_error_output(mdn_interp *interp, mdn_writer *writer, void *context) {
    file_redirect(interp->library, STANDARD_ERROR, (port_callback){NULL, writer, context});
}

const mdn_native_report *mdn_interp_native(mdn_interp *interp) {
    static const mdn_native_report off = {.absence = "turned off"};
    static const mdn_native_report model = {.absence = "the model engine has none"};
    if (wants_native_code(interp)) {
        return native_report(interp);
    }
    return interp->engine == &vm_engine ? &off : &model;
}

static int compare_names(const void *left, const void *right) {
    return strcmp(left, right);
}

/* A copy that outlives the code which bears the name. */
static const char *lasting_name(mdn_interp *interp, const char *name) {
    char **known = tfind(name, &interp->host->names, compare_names);
    char *copy = known ? *known : strdup(name);
    if (!known && (!copy || !tsearch(copy, &interp->host->names, compare_names))) {
        free(copy);
        return "procedure";
    }
    return copy;
}

static bool collect_name(void *context, const char *name, source_span span) {
    (void)span;
    name_list *list = context;
    list->names[list->count++] = name ? lasting_name(list->interp, name) : "top level";
    return list->count < list->capacity;
}

size_t mdn_interp_backtrace(mdn_interp *interp, const char **names, size_t capacity) {
    name_list list = {interp, names, capacity, 0};
    if (capacity > 0) {
        interp->engine->backtrace(interp, collect_name, &list);
    }
    return list.count;
}
