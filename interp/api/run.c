/* Calls from the host into the language. */
#include "host.h"
#include "interp/lib/ports/port.h"
#include "interp/lib/program.h"

#include <stdlib.h>

/* Each level of host calling program calling host takes C stack. */
enum { ENTRY_DEPTH_LIMIT = 200 };

static mdn_value refuse_depth(mdn_interp *interp, ingredients given) {
    (void)given;
    fail(interp, "stack overflow: more than %d nested calls from C", ENTRY_DEPTH_LIMIT);
}

/* Returns whether code may run. Either way `leave` must follow. */
MDN_INLINE bool enter(mdn_interp *interp) {
    if (MDN_LIKELY(interp->entries++ == 0)) {
        atomic_store_explicit(&interp->interrupted, false, memory_order_relaxed);
        interp->steps = 0;
        interp->failure->outcome.exited = false;
        return true;
    }
    if (interp->entries > ENTRY_DEPTH_LIMIT) {
        host_make(interp, NULL, refuse_depth, (ingredients){0}, NULL);
        return false;
    }
    /* A C function may be going on after a call of its own has exited. */
    return !interp->failure->outcome.exited;
}

static void flush(mdn_interp *interp) {
    mdn_error error;
    if (!library_flush(interp, &error) && interp->failure->outcome.status == MDN_OK) {
        host_refuse(interp, error.status, error.message);
    }
}

MDN_INLINE mdn_status leave(mdn_interp *interp, bool succeeded, mdn_value value,
                            mdn_value *result) {
    if (MDN_LIKELY(succeeded)) {
        report_success(interp);
    }
    interp->entries--;
    if (MDN_UNLIKELY(interp->library->unflushed || interp->library->unreported.status != MDN_OK)) {
        flush(interp);
    }
    if (result) {
        *result = succeeded ? value : VALUE_UNSPECIFIED;
    }
    interp->failure->outcome.steps = interp->steps - is_out_of_steps(interp);
    return interp->failure->outcome.status;
}

mdn_status host_run(mdn_interp *interp, mdn_frame *roots, value_maker *maker, ingredients given,
                    mdn_value *value) {
    mdn_value made = VALUE_UNSPECIFIED;
    bool succeeded = enter(interp) && host_make(interp, roots, maker, given, &made) == MDN_OK;
    return leave(interp, succeeded, made, value);
}

static mdn_value run_text(mdn_interp *interp, ingredients given) {
    source **owner = (source **)given.data;
    source *text = *owner;
    *owner = NULL;
    return program_run(interp, text);
}

mdn_status host_run_source(mdn_interp *interp, source *text, const mdn_error *error,
                           mdn_value *result) {
    if (!text) {
        return host_refuse(interp, error->status, error->message);
    }
    mdn_status status = host_run(interp, NULL, run_text, (ingredients){.data = &text}, result);
    free(text); /* if it was never started */
    return status;
}

mdn_status mdn_interp_run_file(mdn_interp *interp, const char *path, mdn_value *result) {
    mdn_error error;
    return host_run_source(interp, source_read_file(path, &error), &error, result);
}

mdn_status mdn_interp_run_source(mdn_interp *interp, const char *name, const char *text,
                                 size_t length, mdn_value *result) {
    mdn_error error;
    return host_run_source(interp, source_decode(name, text, length, &error), &error, result);
}

/* The engine catches its own failures, so this needs no catcher of its own. */
MDN_INLINE mdn_status call(mdn_interp *interp, mdn_frame *roots, mdn_value *values, size_t count,
                           mdn_value *result) {
    bool succeeded = enter(interp);
    if (MDN_LIKELY(succeeded)) {
        HOST_ROOTS(interp, roots);
        ROOT_SLOTS(interp, scope, values, count + 1);
        const primitive *running = interp->primitive;
        interp->primitive = NULL;
        succeeded = program_try_call(interp, values, count);
        interp->primitive = running;
    }
    return leave(interp, succeeded, values[0], result);
}

mdn_status mdn_interp_apply(mdn_interp *interp, mdn_frame *roots, mdn_value procedure,
                            const mdn_value *arguments, size_t count, mdn_value *result) {
    mdn_value few[HOST_FEW_VALUES + 1];
    mdn_value *values = few;
    if (MDN_UNLIKELY(count > HOST_FEW_VALUES) &&
        (count == SIZE_MAX || !(values = calloc(count + 1, sizeof *values)))) {
        return host_refuse(interp, MDN_ERROR_MEMORY, "out of memory");
    }
    values[0] = procedure;
    host_copy(values + 1, arguments, count);
    mdn_status status = call(interp, roots, values, count, result);
    if (MDN_UNLIKELY(values != few)) {
        free(values);
    }
    return status;
}

mdn_status mdn_interp_call(mdn_interp *interp, mdn_value procedure, const mdn_value *arguments,
                           size_t count, mdn_value *result) {
    return mdn_interp_apply(interp, NULL, procedure, arguments, count, result);
}
