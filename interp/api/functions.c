/* Calls from the language into the host, and the errors that pass between the two. */
#include "host.h"

#include <stdlib.h>

/* The raw bytes of a primitive that is unmeasured or pinned. */
typedef struct host_function {
    const primitive *own_row; /* where primitive_of looks */
    primitive row;
    mdn_function *function;
    void *context;
    char name[];
} host_function;

static _Noreturn void pass_on(mdn_interp *interp, const host_function *host, mdn_status status) {
    const failure *state = interp->failure;
    const mdn_outcome *outcome = &state->outcome;
    if (outcome->exited) {
        fail_exit(interp, outcome->exit_code);
    }
    poll_interrupt(interp);
    if (outcome->status == MDN_OK && status >= MDN_ERROR_MEMORY) {
        fail_store(interp);
    }
    if (outcome->status != MDN_OK && state->raised_is_object &&
        (state->raised_by_host || !has_type(state->raised->value, TYPE_ERROR))) {
        fail_raise(interp, state->raised->value);
    }
    const char *message = outcome->status == MDN_OK ? "failed" : outcome->message;
    size_t name_length = strlen(host->name);
    bool is_named = strncmp(message, host->name, name_length) == 0 && message[name_length] == ':';
    interp->primitive = is_named ? NULL : &host->row;
    fail_with(interp, status == MDN_ERROR_MEMORY ? ERROR_MEMORY : ERROR_GENERAL, VALUE_UNBOUND,
              "%s", message);
}

/* The arguments are roots already, and no slot may be in two frames, so the host gets `copies`. */
MDN_INLINE mdn_value call_with(mdn_interp *interp, mdn_value *copies, const mdn_value *arguments,
                               size_t count) {
    const host_function *host =
        (const host_function *)((const char *)interp->primitive - offsetof(host_function, row));
    host_copy(copies, arguments, count);
    /* The result, and the procedure, which might drop the last other reference to itself. */
    mdn_value kept[] = {VALUE_UNSPECIFIED, mdn_object_at((const uint64_t *)host - 1)};
    mdn_frame outer = mdn_frame_of(interp->roots, kept, 2);
    mdn_frame frame = mdn_frame_of(&outer, copies, count);
    const mdn_outcome *outcome = &interp->failure->outcome;
    if (MDN_UNLIKELY(outcome->status != MDN_OK)) {
        report_success(interp);
    }
    interp->roots = &frame;
    mdn_status status = host->function(interp, &frame, host->context, &kept[0]);
    interp->roots = outer.parent;
    if (MDN_UNLIKELY(status != MDN_OK || outcome->exited)) {
        pass_on(interp, host, status);
    }
    poll_interrupt(interp);
    interp->primitive = NULL;
    return kept[0];
}

__attribute__((noinline)) static mdn_value
call_with_many(mdn_interp *interp, const mdn_value *arguments, size_t count) {
    mdn_value *copies = calloc(count, sizeof *copies);
    if (!copies) {
        fail_memory(interp);
    }
    DEFER(interp, release, free, copies);
    return call_with(interp, copies, arguments, count);
}

mdn_value host_call(mdn_interp *interp, mdn_value *arguments, size_t count) {
    mdn_value few[HOST_FEW_VALUES];
    return MDN_LIKELY(count <= HOST_FEW_VALUES) ? call_with(interp, few, arguments, count)
                                                : call_with_many(interp, arguments, count);
}

typedef struct function_plan {
    const char *name;
    int arity;
    mdn_function *function;
    void *context;
    bool unmeasured;
} function_plan;

static mdn_value make_function(mdn_interp *interp, ingredients given) {
    const function_plan *plan = given.data;
    size_t name_size = strlen(plan->name) + 1;
    mdn_shape shape = mdn_shape_of(TYPE_PRIMITIVE, 0, sizeof(host_function) + name_size);
    mdn_value procedure = must_allocate(
        interp, plan->unmeasured
                    ? mdn_store_malloc_unmeasured(interp->store, shape, NULL)
                    : mdn_store_malloc_pinned(interp->store, interp->roots, shape, NULL));
    host_function *host = mdn_bytes(procedure);
    bool any = plan->arity < 0;
    host->own_row = &host->row;
    host->row = (primitive){host->name, host_call, any ? 0 : (uint32_t)plan->arity,
                            any ? PRIMITIVE_ANY : (uint32_t)plan->arity};
    host->function = plan->function;
    host->context = plan->context;
    memcpy(host->name, plan->name, name_size);
    return procedure;
}

static mdn_status follow_plan(mdn_interp *interp, const char *caller, mdn_frame *roots,
                              function_plan plan, mdn_value *value) {
    if (!plan.function) {
        return host_misuse(interp, caller, "expected a function, got NULL");
    }
    mdn_status status = host_check_name(interp, caller, plan.name);
    return status ? status
                  : host_make(interp, roots, make_function, (ingredients){.data = &plan}, value);
}

mdn_status mdn_interp_from_function(mdn_interp *interp, mdn_frame *roots, const char *name,
                                    int arity, mdn_function *function, void *context,
                                    mdn_value *value) {
    function_plan plan = {name, arity, function, context, false};
    return follow_plan(interp, __func__, roots, plan, value);
}

mdn_status mdn_interp_define(mdn_interp *interp, const char *name, int arity,
                             mdn_function *function, void *context) {
    function_plan plan = {name, arity, function, context, true};
    mdn_value procedure = VALUE_FALSE;
    mdn_status status = follow_plan(interp, __func__, NULL, plan, &procedure);
    return status ? status : mdn_interp_set_global(interp, name, procedure);
}

mdn_status mdn_interp_fail(mdn_interp *interp, const char *message) {
    return host_refuse(interp, MDN_ERROR_PROGRAM, message);
}

mdn_status mdn_interp_expected(mdn_interp *interp, const char *what, mdn_value value) {
    return host_wrong_type(interp, NULL, what, value);
}

static mdn_value raise_given(mdn_interp *interp, ingredients given) {
    fail_raise(interp, *(const mdn_value *)given.data);
}

mdn_status mdn_interp_raise(mdn_interp *interp, mdn_value object) {
    mdn_status status = host_make(interp, NULL, raise_given, (ingredients){.data = &object}, NULL);
    interp->failure->raised_by_host = true;
    return status;
}

/* The outcome goes on pointing at the message, which this leaves alone. */
static mdn_value make_raised(mdn_interp *interp, ingredients given) {
    (void)given;
    failure *state = interp->failure;
    if (!state->raised_is_object) {
        state->raised->value = failure_make_error(interp, state->kind, state->message,
                                                  state->raised_length, state->raised->value);
        state->raised_is_object = true;
    }
    return state->raised->value;
}

mdn_status mdn_interp_raised(mdn_interp *interp, mdn_frame *roots, mdn_value *object) {
    if (interp->failure->outcome.status == MDN_OK) {
        return host_misuse(interp, __func__, "nothing has failed");
    }
    return host_make(interp, roots, make_raised, (ingredients){0}, object);
}
