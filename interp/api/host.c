#include "host.h"

#include "interp/lib/print/printer.h"
#include "interp/values/unicode.h"

#include <stdarg.h>
#include <stdio.h>

enum { VALUE_SHOWN = 200 };

/* Once a call from a C function has exited, the program must end whatever that function does. */
static bool is_exiting(const mdn_interp *interp) {
    return interp->entries > 0 && interp->failure->outcome.exited;
}

mdn_status host_refuse(mdn_interp *interp, mdn_status status, const char *message) {
    if (is_exiting(interp)) {
        return status;
    }
    failure *state = interp->failure;
    char text[MESSAGE_CAPACITY]; /* the message may be a part of the old outcome */
    snprintf(text, sizeof text, "%.1000s", message);
    state->raised_length = strlen(text);
    memcpy(state->message, text, state->raised_length + 1);
    snprintf(state->report, sizeof state->report, "%s\n", text);
    state->kind = status == MDN_ERROR_MEMORY ? ERROR_MEMORY : ERROR_GENERAL;
    state->raised->value = VALUE_UNBOUND;
    state->raised_is_object = false;
    state->outcome =
        (mdn_outcome){.status = status, .message = state->message, .report = state->report};
    return status;
}

mdn_status host_misuse(mdn_interp *interp, const char *function, const char *format, ...) {
    char text[MESSAGE_CAPACITY];
    int used = snprintf(text, sizeof text, "%s: ", function);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, sizeof text - (size_t)used, format, arguments);
    va_end(arguments);
    return host_refuse(interp, MDN_ERROR_USAGE, text);
}

mdn_status host_wrong_type(mdn_interp *interp, const char *function, const char *expected,
                           mdn_value actual) {
    char shown[VALUE_SHOWN];
    char text[MESSAGE_CAPACITY];
    library_describe(interp, actual, true, shown, sizeof shown);
    snprintf(text, sizeof text, "expected %.700s, got %s", expected, shown);
    return function ? host_misuse(interp, function, "%s", text)
                    : host_refuse(interp, MDN_ERROR_PROGRAM, text);
}

mdn_status host_check_text(mdn_interp *interp, const char *function, const char *text,
                           size_t length) {
    if (!text && length > 0) {
        return host_misuse(interp, function, "expected text, got NULL");
    }
    size_t valid = unicode_valid_length(text, length);
    return valid == length
               ? MDN_OK
               : host_misuse(interp, function, "the text is not UTF-8 at byte %zu", valid);
}

mdn_status host_check_name(mdn_interp *interp, const char *function, const char *name) {
    return host_check_text(interp, function, name, name ? strlen(name) : 1);
}

mdn_status host_take_failure(mdn_interp *interp) {
    mdn_status status = interp->failure->status;
    if (!is_exiting(interp)) {
        report_failure(interp);
    }
    return status;
}

static bool is_in_chain(const mdn_frame *chain, const mdn_frame *frame) {
    while (chain && chain != frame) {
        chain = chain->parent;
    }
    return chain != NULL;
}

void host_link_roots(joined_roots *joined, mdn_frame *roots) {
    mdn_frame *last = roots;
    while (last->parent && last->parent != joined->outer) {
        last = last->parent;
    }
    if (!last->parent) {
        /* The two chains may end alike, if the host gave these frames to an outer call too. */
        last = NULL;
        for (mdn_frame *frame = roots; frame && !is_in_chain(joined->outer, frame);
             frame = frame->parent) {
            last = frame;
        }
        if (!last) {
            return;
        }
        joined->relinked = last;
        joined->parent = last->parent;
        last->parent = joined->outer;
    }
    joined->interp->roots = roots;
}

typedef struct making {
    value_maker *maker;
    ingredients given;
    mdn_value made;
} making;

static void make(mdn_interp *interp, void *context) {
    making *job = context;
    interp->primitive = NULL;
    job->made = job->maker(interp, job->given);
}

mdn_status host_make(mdn_interp *interp, mdn_frame *roots, value_maker *maker, ingredients given,
                     mdn_value *value) {
    HOST_ROOTS(interp, roots);
    making job = {maker, given, VALUE_UNSPECIFIED};
    if (!failure_catch(interp, make, &job)) {
        return host_take_failure(interp);
    }
    if (value) {
        *value = job.made;
    }
    return MDN_OK;
}
