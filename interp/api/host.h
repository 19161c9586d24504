/* The border between a host and the interpreter. No failure jumps across it. */
#ifndef INTERP_API_HOST_H
#define INTERP_API_HOST_H

#include "interp/instance/construct.h"
#include "interp/instance/report.h"

typedef struct host_state {
    struct host_object *unfinalized;
    void *names;                  /* that backtraces have handed out, as a tree for tsearch */
    mdn_handle *table_procedures; /* a vector, once the host has used a table */
} host_state;

/* Arguments up to this number are copied to the C stack. */
enum { HOST_FEW_VALUES = 8 };

/* For a few values, this is faster than the call of memcpy that a plain loop is compiled to. */
MDN_INLINE void host_copy(mdn_value *to, const mdn_value *from, size_t count) {
    for (size_t index = 0; index < count; index++) {
        to[index].bits = ((const volatile mdn_value *)from)[index].bits;
    }
}

/* Takes over `text` and runs it. If it is NULL, `error` says why. */
mdn_status host_run_source(mdn_interp *interp, source *text, const mdn_error *error,
                           mdn_value *result);

/* Sets the outcome to an error that has no place in the program, and returns `status`. */
mdn_status host_refuse(mdn_interp *interp, mdn_status status, const char *message);

/* MDN_ERROR_USAGE, with a message that begins with the name of the public function. A wrong type
 * without a function is the fault of the program instead. */
mdn_status host_misuse(mdn_interp *interp, const char *function, const char *format, ...)
    FAIL_FORMAT(3);
mdn_status host_wrong_type(mdn_interp *interp, const char *function, const char *expected,
                           mdn_value actual);

/* MDN_OK if the text is UTF-8, and not NULL unless it is empty. */
mdn_status host_check_text(mdn_interp *interp, const char *function, const char *text,
                           size_t length);

/* The same for a text that ends in NUL. */
mdn_status host_check_name(mdn_interp *interp, const char *function, const char *name);

/* Sets the outcome from the failure just caught, and returns its status. */
mdn_status host_take_failure(mdn_interp *interp);

/* A host's frames on top of the interpreter's, whether or not the host has linked them. */
typedef struct joined_roots {
    mdn_interp *interp;
    mdn_frame *outer;
    mdn_frame *relinked; /* the frame whose parent was changed, or NULL */
    mdn_frame *parent;
} joined_roots;

void host_link_roots(joined_roots *joined, mdn_frame *roots);

MDN_INLINE void host_join_roots(joined_roots *joined, mdn_interp *interp, mdn_frame *roots) {
    *joined = (joined_roots){interp, interp->roots, NULL, NULL};
    if (roots && roots != interp->roots) {
        if (MDN_UNLIKELY(interp->roots && roots->parent != interp->roots)) {
            host_link_roots(joined, roots);
        } else {
            interp->roots = roots;
        }
    }
}

MDN_INLINE void host_part_roots(joined_roots *joined) {
    joined->interp->roots = joined->outer;
    if (joined->relinked) {
        joined->relinked->parent = joined->parent;
    }
}

/* Until the end of the enclosing block, which no failure may leave. */
#define HOST_ROOTS(interp, roots)                                                                  \
    joined_roots joined __attribute__((cleanup(host_part_roots)));                                 \
    host_join_roots(&joined, interp, roots)

/* What a maker works from. */
typedef struct ingredients {
    const void *data;
    size_t count;
    const void *extra;
} ingredients;

/* May collect and raise. */
typedef mdn_value value_maker(mdn_interp *interp, ingredients given);

/* Runs a maker for the host. `value`, which may be NULL, is left alone if it fails. */
mdn_status host_make(mdn_interp *interp, mdn_frame *roots, value_maker *maker, ingredients given,
                     mdn_value *value);

/* The same for a maker that runs code, which begins a new outcome. */
mdn_status host_run(mdn_interp *interp, mdn_frame *roots, value_maker *maker, ingredients given,
                    mdn_value *value);

/* The value of a global, by running code that mentions it. `environment` is an object of the
 * language, or #f for the interaction environment. May collect and raise. */
mdn_value host_evaluate_name(mdn_interp *interp, const char *name, mdn_value environment);

/* The function of every primitive that a host defines. */
primitive_function host_call;

/* Finalizes the host objects that still await it. */
void host_release_objects(mdn_interp *interp);

#endif
