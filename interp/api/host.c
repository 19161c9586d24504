/* The border between a host and running code. No failure jumps across it. */
#include "host.h"
#include "interp/instance/construct.h"
#include "interp/instance/report.h"
#include "interp/lib/ports/port.h"
#include "interp/lib/print/printer.h"
#include "interp/lib/program.h"
#include "interp/syntax/front.h"

#include <stdio.h>
#include <stdlib.h>

/* Each level of host calling program calling host takes C stack. */
enum { ENTRY_DEPTH_LIMIT = 200 };

typedef struct request {
    source *text;
    mdn_value *values;
    size_t count;
    mdn_value result;
} request;

/* The raw bytes of a static object. */
typedef struct host_function {
    primitive row;
    mdn_function *function;
    void *context;
    char name[];
} host_function;

static void serve(mdn_interp *interp, void *context) {
    request *job = context;
    interp->primitive = NULL;
    if (interp->entries > ENTRY_DEPTH_LIMIT) {
        free(job->text);
        fail(interp, "stack overflow: more than %d nested calls from C", ENTRY_DEPTH_LIMIT);
    }
    if (interp->failure->outcome.exited) {
        /* A C function is going on after a call of its own has exited. */
        free(job->text);
        fail_exit(interp, interp->failure->outcome.exit_code);
    }
    if (job->text) {
        job->result = program_run(interp, job->text);
        return;
    }
    ROOT_SLOTS(interp, scope, job->values, job->count + 1);
    program_call(interp, job->values, job->count);
    job->result = job->values[0];
}

/* Ends a request with an error that has no place in the program. */
static mdn_status refuse(mdn_interp *interp, mdn_status status, const char *message) {
    failure *state = interp->failure;
    snprintf(state->report, sizeof state->report, "%.1000s\n", message);
    snprintf(state->message, sizeof state->message, "%.*s", (int)strlen(state->report) - 1,
             state->report);
    state->outcome =
        (mdn_outcome){.status = status, .message = state->message, .report = state->report};
    return status;
}

static mdn_status enter(mdn_interp *interp, request job, mdn_value *result) {
    if (interp->entries++ == 0) {
        atomic_store(&interp->interrupted, false);
        report_success(interp);
    }
    if (failure_catch(interp, serve, &job)) {
        report_success(interp);
    } else {
        report_failure(interp);
        job.result = VALUE_UNSPECIFIED;
    }
    interp->entries--;
    mdn_error error;
    if (!library_flush(interp, &error) && interp->failure->outcome.status == MDN_OK) {
        refuse(interp, error.status, error.message);
    }
    if (result) {
        *result = job.result;
    }
    return interp->failure->outcome.status;
}

mdn_status mdn_interp_run_file(mdn_interp *interp, const char *path, mdn_value *result) {
    mdn_error error;
    source *text = source_read_file(path, &error);
    return text ? enter(interp, (request){.text = text}, result)
                : refuse(interp, error.status, error.message);
}

mdn_status mdn_interp_run_source(mdn_interp *interp, const char *name, const char *text,
                                 size_t length, mdn_value *result) {
    mdn_error error;
    source *decoded = source_decode(name, text, length, &error);
    return decoded ? enter(interp, (request){.text = decoded}, result)
                   : refuse(interp, error.status, error.message);
}

mdn_status mdn_interp_call(mdn_interp *interp, mdn_value procedure, const mdn_value *arguments,
                           size_t count, mdn_value *result) {
    mdn_value *values = calloc(count + 1, sizeof *values);
    if (!values) {
        return refuse(interp, MDN_ERROR_MEMORY, "out of memory");
    }
    values[0] = procedure;
    for (size_t index = 0; index < count; index++) {
        values[index + 1] = arguments[index];
    }
    mdn_status status = enter(interp, (request){.values = values, .count = count}, result);
    free(values);
    return status;
}

mdn_status mdn_interp_fail(mdn_interp *interp, const char *message) {
    return refuse(interp, MDN_ERROR_PROGRAM, message);
}

mdn_value host_call(mdn_interp *interp, mdn_value *arguments, size_t count) {
    const host_function *host = (const host_function *)interp->primitive;
    /* The arguments are roots already, and no slot may be in two frames. */
    mdn_value *copies = calloc(count + 1, sizeof *copies);
    if (!copies) {
        fail_memory(interp);
    }
    DEFER(interp, release, free, copies);
    memcpy(copies, arguments, count * sizeof *copies);
    copies[count] = VALUE_UNSPECIFIED;
    ROOT_SLOTS(interp, result_scope, copies + count, 1);
    ROOT_SLOTS(interp, scope, copies, count);
    report_success(interp);
    mdn_status status = host->function(interp, &scope.frame, host->context, &copies[count]);
    const mdn_outcome *outcome = &interp->failure->outcome;
    if (outcome->exited) {
        fail_exit(interp, outcome->exit_code);
    }
    poll_interrupt(interp);
    if (status == MDN_OK) {
        return copies[count];
    }
    if (outcome->status == MDN_OK && status >= MDN_ERROR_MEMORY) {
        fail_store(interp);
    }
    const char *message = outcome->status == MDN_OK ? "failed" : outcome->message;
    size_t name_length = strlen(host->name);
    if (strncmp(message, host->name, name_length) == 0 && message[name_length] == ':') {
        interp->primitive = NULL; /* passed on from a nested call, and named already */
    }
    fail_with(interp, status == MDN_ERROR_MEMORY ? ERROR_MEMORY : ERROR_GENERAL, VALUE_UNBOUND,
              "%s", message);
}

mdn_status mdn_interp_define(mdn_interp *interp, const char *name, int arity,
                             mdn_function *function, void *context) {
    size_t name_size = strlen(name) + 1;
    mdn_shape shape = mdn_shape_of(TYPE_INTERNAL, 0, sizeof(host_function) + name_size);
    mdn_value holder = mdn_store_malloc_static(interp->store, shape, NULL);
    global *variable = front_define(interp->front, name);
    mdn_value procedure = MDN_NONE;
    if (mdn_is_ref(holder) && variable) {
        host_function *host = mdn_bytes(holder);
        host->row = (primitive){host->name, host_call, arity < 0 ? 0 : (uint32_t)arity,
                                arity < 0 ? PRIMITIVE_ANY : (uint32_t)arity};
        host->function = function;
        host->context = context;
        memcpy(host->name, name, name_size);
        procedure = primitive_create(interp->store, &host->row);
    }
    if (!mdn_is_ref(procedure)) {
        return refuse(interp, MDN_ERROR_MEMORY, "out of memory");
    }
    interp_define(interp, variable, procedure);
    return MDN_OK;
}

bool mdn_interp_from_integer(int64_t number, mdn_value *value) {
    if (fits_fixnum(number)) {
        *value = from_fixnum(number);
    }
    return fits_fixnum(number);
}

bool mdn_interp_to_integer(mdn_value value, int64_t *number) {
    if (is_fixnum(value)) {
        *number = to_fixnum(value);
    }
    return is_fixnum(value);
}

typedef struct conversion {
    const char *text;
    mdn_frame *roots;
    mdn_value *value;
} conversion;

static void convert_text(mdn_interp *interp, void *context) {
    conversion *job = context;
    mdn_frame *roots = interp->roots;
    interp->roots = job->roots ? job->roots : roots;
    *job->value = make_string_from_utf8(interp, job->text, strlen(job->text));
    interp->roots = roots;
}

mdn_status mdn_interp_from_text(mdn_interp *interp, mdn_frame *roots, const char *text,
                                mdn_value *value) {
    conversion job = {text, roots, value};
    return failure_catch(interp, convert_text, &job) ? MDN_OK : interp->failure->status;
}

void mdn_interp_to_text(mdn_interp *interp, mdn_value value, char *buffer, size_t size) {
    if (size > 0) {
        library_describe(interp, value, false, buffer, size);
    }
}
