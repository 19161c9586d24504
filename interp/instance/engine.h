/* What evaluates core trees: the bytecode VM, or the environment model. */
#ifndef INTERP_INSTANCE_ENGINE_H
#define INTERP_INSTANCE_ENGINE_H

#include "keeper.h"

struct core_node;

/* One active call. Return false to end the walk. `name` is NULL at top level. */
typedef bool backtrace_visitor(void *context, const char *name, source_span span);

typedef struct engine {
    /* Sets interp->engine_state; false when out of memory. */
    bool (*create)(mdn_interp *interp);
    void (*destroy)(mdn_interp *interp);
    /* A procedure of no arguments that evaluates a top-level tree, which belongs to `owner`. May
     * raise, but never collects. */
    mdn_value (*prepare)(mdn_interp *interp, struct core_node *tree, keeper *owner);
    /* Calls values[0] with the `count` values after it, all rooted, and leaves the result in
     * values[0]. It catches failures, and returns false once failure_deliver has. A host's C
     * function may enter it again. */
    bool (*call)(mdn_interp *interp, mdn_value *values, size_t count);
    /* Visits the active calls, newest first, without touching the heap. */
    void (*backtrace)(mdn_interp *interp, backtrace_visitor *visit, void *context);
    /* NULL for an anonymous closure. */
    const char *(*closure_name)(mdn_value closure);
    /* Each of these may be NULL. `attend` says that `interrupted` or `finalizers_due` was set, and
     * is called from signal handlers; `forget` that a global is about to change. */
    void (*attend)(mdn_interp *interp);
    void (*forget)(mdn_interp *interp, global *variable);
} engine;

#endif
