#include "report.h"

#include "construct.h"
#include "control.h"
#include "keeper.h"

#include <inttypes.h>
#include <midden/events.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct catcher {
    jmp_buf jump;
    cleanup *cleanups;
} catcher;

enum { RESERVE_SHARE = 16, RESERVE_MAX = 256 * 1024, RESERVE_TRIES = 3 };

static const char out_of_memory[] = "out of memory";

bool failure_create(mdn_interp *interp) {
    mdn_store *store = interp->store;
    failure *state = malloc(sizeof *state);
    interp->failure = state;
    if (!state) {
        return false;
    }
    mdn_value fields[] = {from_fixnum(ERROR_MEMORY),
                          make_literal_string(store, out_of_memory, sizeof out_of_memory - 1),
                          VALUE_NULL};
    state->out_of_memory = keep_for_good(
        interp,
        mdn_store_malloc_unmeasured(store, mdn_shape_of(TYPE_ERROR, ERROR_SLOT_COUNT, 0), fields));
    state->object = mdn_handle_create(store, VALUE_UNBOUND);
    state->reserve = mdn_handle_create(store, MDN_NONE);
    state->raised = mdn_handle_create(store, VALUE_UNBOUND);
    state->reserve_requests = 0;
    if (state->raised) {
        report_success(interp);
    }
    return mdn_is_ref(fields[ERROR_SLOT_MESSAGE]) && mdn_is_ref(state->out_of_memory) &&
           state->object && state->reserve && state->raised;
}

void failure_destroy(mdn_interp *interp) {
    if (interp->failure) {
        interp_drop_handle(interp, interp->failure->object);
        interp_drop_handle(interp, interp->failure->reserve);
        interp_drop_handle(interp, interp->failure->raised);
        free(interp->failure);
    }
}

/* Each try that fails costs a full collection, so they come at every power of two only. */
void failure_reserve(mdn_interp *interp) {
    failure *state = interp->failure;
    if (mdn_is_ref(state->reserve->value)) {
        return;
    }
    size_t requests = ++state->reserve_requests;
    if ((requests & (requests - 1)) != 0) {
        return;
    }
    size_t bytes = mdn_store_statistics(interp->store)->heap_limit / RESERVE_SHARE;
    bytes = bytes < RESERVE_MAX ? bytes : RESERVE_MAX;
    /* After out of memory, what the last reserve freed may be all there is, less the handler's use.
     */
    for (size_t tries = 0; tries < RESERVE_TRIES && !mdn_is_ref(state->reserve->value); tries++) {
        mdn_shape shape = mdn_shape_of(TYPE_INTERNAL, 0, bytes >> 2 * tries);
        state->reserve->value = mdn_store_malloc(interp->store, interp->roots, shape, NULL);
    }
    state->reserve_requests = mdn_is_ref(state->reserve->value) ? 0 : requests;
}

bool failure_catch(mdn_interp *interp, void (*body)(mdn_interp *, void *), void *context) {
    catcher *outer = interp->catcher;
    mdn_frame *roots = interp->roots;
    const primitive *running = interp->primitive;
    catcher here;
    here.cleanups = interp->cleanups;
    interp->catcher = &here;
    if (_setjmp(here.jump) == 0) {
        body(interp, context);
        interp->catcher = outer;
        interp->primitive = running;
        return true;
    }
    interp->catcher = outer;
    interp->roots = roots;
    interp->primitive = running;
    return false;
}

void fail_again(mdn_interp *interp) {
    while (interp->cleanups != interp->catcher->cleanups) {
        cleanup_run(interp->cleanups);
    }
    _longjmp(interp->catcher->jump, 1);
}

static failure *begin(mdn_interp *interp, failure_form form, error_kind kind, mdn_value object) {
    failure *state = interp->failure;
    state->form = form;
    state->kind = kind;
    state->status = kind == ERROR_MEMORY ? MDN_ERROR_MEMORY : MDN_ERROR_PROGRAM;
    state->span = (source_span){NULL, 0, 0};
    state->object->value = object;
    return state;
}

static failure *begin_text(mdn_interp *interp, failure_form form, error_kind kind,
                           const char *text) {
    failure *state = begin(interp, form, kind, VALUE_UNBOUND);
    snprintf(state->message, sizeof state->message, "%s", text);
    return state;
}

/* The arguments may point into the old message. */
static void set_message(mdn_interp *interp, const char *format, va_list arguments) {
    char text[MESSAGE_CAPACITY];
    int used = 0;
    if (interp->primitive && interp->primitive->name[0] != '%') {
        used = snprintf(text, sizeof text, "%.200s: ", interp->primitive->name);
    }
    vsnprintf(text + used, sizeof text - (size_t)used, format, arguments);
    memcpy(interp->failure->message, text, strlen(text) + 1);
}

void fail(mdn_interp *interp, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    set_message(interp, format, arguments);
    va_end(arguments);
    begin(interp, FAILURE_MESSAGE, ERROR_GENERAL, VALUE_UNBOUND);
    fail_again(interp);
}

void fail_with(mdn_interp *interp, error_kind kind, mdn_value irritant, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    set_message(interp, format, arguments);
    va_end(arguments);
    begin(interp, FAILURE_MESSAGE, kind, irritant);
    fail_again(interp);
}

void fail_type(mdn_interp *interp, mdn_value actual, const char *expected) {
    fail_with(interp, ERROR_GENERAL, actual, "expected %s, got", expected);
}

void fail_arity(mdn_interp *interp, const char *name, size_t minimum, size_t maximum,
                size_t count) {
    interp->primitive = NULL;
    name = name ? name : "procedure";
    if (maximum != minimum && maximum != PRIMITIVE_ANY) {
        fail_with(interp, ERROR_ARITY, VALUE_UNBOUND, "%s: expected %zu to %zu arguments, got %zu",
                  name, minimum, maximum, count);
    }
    fail_with(interp, ERROR_ARITY, VALUE_UNBOUND, "%s: expected %s%zu argument%s, got %zu", name,
              maximum == minimum ? "" : "at least ", minimum, minimum == 1 ? "" : "s", count);
}

void fail_not_procedure(mdn_interp *interp, mdn_value actual) {
    interp->primitive = NULL;
    fail_with(interp, ERROR_GENERAL, actual, "not a procedure:");
}

void fail_unbound(mdn_interp *interp, const char *name) {
    interp->primitive = NULL;
    fail(interp, UNBOUND_MESSAGE "%s", name);
}

void fail_uninitialized(mdn_interp *interp, const char *name) {
    interp->primitive = NULL;
    fail(interp, "variable used before its definition: %s", name);
}

void fail_raise(mdn_interp *interp, mdn_value object) {
    error_kind kind = ERROR_GENERAL;
    if (has_type(object, TYPE_ERROR)) {
        kind = (error_kind)to_fixnum(slot_of(object, ERROR_SLOT_KIND));
    }
    begin(interp, FAILURE_OBJECT, kind, object);
    fail_again(interp);
}

void fail_store(mdn_interp *interp) {
    const mdn_error *error = mdn_store_error(interp->store);
    failure_form form = error->status == MDN_ERROR_CORRUPT ? FAILURE_FATAL : FAILURE_MESSAGE;
    begin_text(interp, form, ERROR_MEMORY, error->message)->status = error->status;
    fail_again(interp);
}

void fail_memory(mdn_interp *interp) {
    begin_text(interp, FAILURE_MESSAGE, ERROR_MEMORY,
               "out of memory: the system has no more to give");
    fail_again(interp);
}

void fail_at(mdn_interp *interp, error_kind kind, source_span span, const char *message) {
    begin_text(interp, FAILURE_MESSAGE, kind, message)->span = span;
    fail_again(interp);
}

void fail_stack_overflow(mdn_interp *interp, bool catchable) {
    failure *state =
        begin(interp, catchable ? FAILURE_MESSAGE : FAILURE_FATAL, ERROR_STACK, VALUE_UNBOUND);
    snprintf(state->message, sizeof state->message,
             "stack overflow: the active calls need more than the limit of %zu KiB",
             interp->options.stack_limit / 1024);
    fail_again(interp);
}

void fail_exit(mdn_interp *interp, int code) {
    report_success(interp);
    failure *state = begin(interp, FAILURE_REPORTED, ERROR_GENERAL, VALUE_UNBOUND);
    state->outcome.exited = true;
    state->outcome.exit_code = code;
    fail_again(interp);
}

void fail_interrupted(mdn_interp *interp) {
    failure *state = begin_text(interp, FAILURE_FATAL, ERROR_GENERAL, "interrupted");
    if (is_out_of_steps(interp)) {
        snprintf(state->message, sizeof state->message, "out of steps: the limit is %" PRIu64,
                 interp->options.step_limit);
    }
    fail_again(interp);
}

mdn_value failure_make_error(mdn_interp *interp, error_kind kind, const char *text, size_t length,
                             mdn_value irritant) {
    bool has_irritant = !mdn_same(irritant, VALUE_UNBOUND);
    ROOTED(interp, irritants, has_irritant ? make_pair(interp, irritant, VALUE_NULL) : VALUE_NULL);
    mdn_value message = make_string_from_utf8(interp, text, length);
    mdn_value fields[] = {from_fixnum(kind), message, irritants};
    return make_object(interp, TYPE_ERROR, ERROR_SLOT_COUNT, 0, fields);
}

static void make_error_object(mdn_interp *interp, void *context) {
    (void)context;
    failure *state = interp->failure;
    char text[MESSAGE_CAPACITY * 2];
    if (state->span.source) {
        source_location place = source_locate(state->span);
        snprintf(text, sizeof text, "%.900s:%zu:%zu: %s", state->span.source->name, place.line,
                 place.column, state->message);
    } else {
        snprintf(text, sizeof text, "%s", state->message);
    }
    state->object->value =
        failure_make_error(interp, state->kind, text, strlen(text), state->object->value);
}

bool failure_deliver(mdn_interp *interp, mdn_value *raiser, mdn_value *object) {
    failure *state = interp->failure;
    if (state->form >= FAILURE_FATAL || is_null(interp->handlers->value)) {
        report_failure(interp);
        return false;
    }
    if (state->form == FAILURE_MESSAGE) {
        if (state->kind == ERROR_MEMORY) {
            state->reserve->value = MDN_NONE;
        }
        if (!failure_catch(interp, make_error_object, NULL)) {
            if (state->form == FAILURE_FATAL) {
                report_failure(interp);
                return false;
            }
            state->reserve->value = MDN_NONE;
            state->object->value = state->out_of_memory;
        }
    }
    *raiser = interp->raiser->value;
    *object = state->object->value;
    state->object->value = VALUE_UNBOUND;
    return true;
}
