/* The environment model: an evaluator written to be read, and to be watched.
 *
 * An environment is a chain of frames that ends in the global one. Calling a closure makes a frame
 * for its parameters, whose parent is the closure's environment. Frames, closures and thunks are
 * objects in the Store; the stack of environments and pending values is the root set. */
#ifndef INTERP_MODEL_MODEL_H
#define INTERP_MODEL_MODEL_H

#include "interp/instance/engine.h"
#include "interp/syntax/core.h"

extern const engine model_engine;

/* The global frame is no object: its variables are the interpreter's globals. */
#define MODEL_GLOBAL_FRAME VALUE_FALSE

enum { FRAME_PARENT, FRAME_FIRST_VARIABLE };
enum { CLOSURE_ENVIRONMENT, CLOSURE_SLOTS };
enum { THUNK_ENVIRONMENT, THUNK_VALUE, THUNK_SLOTS }; /* the value is unbound until it is forced */

/* The raw bytes of all three point into the core tree: at the form that made a frame, the lambda
 * of a closure, and the expression of a thunk. Unless that tree is lasting, one more slot holds its
 * keeper. */
static inline const core_node *model_code(mdn_value object) {
    return *(const core_node **)mdn_bytes(object);
}

/* The frame of an environment that holds a variable, under lexical scope. */
static inline mdn_value model_frame_of(mdn_value environment, const core_variable *variable) {
    while (is_true(environment) && model_code(environment) != variable->binder) {
        environment = slot_of(environment, FRAME_PARENT);
    }
    return environment;
}

/* The prelude is evaluated lexically and by value in every mode. */
static inline bool model_is_library(const core_node *node) {
    return node->span.source && node->span.source->builtin;
}

typedef enum model_event_kind {
    MODEL_FORM_ENDED,   /* subject: the value of a top-level form */
    MODEL_RUN_ENDED,    /* by an error or by `exit`: see mdn_interp_outcome */
    MODEL_FRAME_MADE,   /* subject: the frame, of a call or of a block */
    MODEL_ASSIGNED,     /* subject: the value; name: the variable */
    MODEL_OBJECT_MADE,  /* subject: a closure or a thunk */
    MODEL_THUNK_FORCED, /* subject: the thunk, which now has its value */
    MODEL_PRIMITIVE_RAN /* subject: its result; name: the primitive */
} model_event_kind;

typedef struct model_event {
    model_event_kind kind;
    const core_node *node;
    mdn_value subject;
    const char *name;
} model_event;

/* It must not allocate in the Store. */
typedef void model_observer(void *context, const model_event *event);

/* These three are for an interpreter whose engine is the model. */
void model_observe(mdn_interp *interp, model_observer *observer, void *context);

/* Where the program is, or a span without a source if it is not running. */
source_span model_position(const mdn_interp *interp);

/* Whether the node being evaluated is the library's. */
bool model_runs_library(const mdn_interp *interp);

typedef enum model_root_kind {
    MODEL_ROOT_CURRENT, /* the environment that the program is in */
    MODEL_ROOT_WAITING, /* an environment that it will return to */
    MODEL_ROOT_PENDING  /* a value that it has computed and not yet used */
} model_root_kind;

typedef void model_root_visitor(void *context, model_root_kind kind, mdn_value root);

/* Visits the stack, newest first. */
void model_each_root(const mdn_interp *interp, model_root_visitor *visit, void *context);

#endif
