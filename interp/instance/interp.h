/* One interpreter: the state that the front end, the library and the engine share. */
#ifndef INTERP_INSTANCE_INTERP_H
#define INTERP_INSTANCE_INTERP_H

#include "interp/values/exact.h"
#include "interp/values/global.h"
#include "interp/values/primitive.h"
#include "interp/values/source.h"
#include "symbols.h"

#include <midden/interp.h>
#include <stdatomic.h>

struct mdn_interp {
    mdn_store *store;
    mdn_frame *roots;           /* the newest frame: pass it to any Store call that may collect */
    const primitive *primitive; /* the one running, which error messages name */
    struct catcher *catcher;
    struct cleanup *cleanups;
    atomic_bool interrupted;
    bool finalizers_due; /* a collection has run since the finalizers last did */
    bool has_collected;  /* likewise, since dead keepers were looked for */
    mdn_handle *winders; /* the active dynamic-winds, innermost first */
    mdn_handle *handlers;
    mdn_handle *raiser;   /* the prelude's %raise, once there has been a handler */
    mdn_handle *rewinder; /* its %rewind, once there has been a dynamic-wind */
    size_t entries;       /* the active calls from the host */
    uint64_t steps;       /* taken by the outermost one, if there is a limit */
    struct keeper_list *keepers;
    const struct engine *engine;
    void *engine_state;
    struct front_end *front;
    const struct builtin_table *builtins;
    struct library_state *library;
    struct failure *failure;
    struct host_state *host;
    /* The function of every primitive that a host defines. Unlike the library's, it may run code.
     */
    primitive_function *call_host;
    mpq_t scratch; /* where exact results are computed before they are copied to the Store */
    symbol_table symbols;
    mdn_interp_options options;
};

typedef struct root_scope {
    mdn_frame frame;
    mdn_interp *interp;
} root_scope;

MDN_INLINE void root_scope_leave(root_scope *scope) {
    scope->interp->roots = scope->frame.parent;
}

/* Makes `count` values at `slots` roots until the end of the enclosing block. */
#define ROOT_SLOTS(interp, name, slots, count)                                                     \
    root_scope name __attribute__((cleanup(root_scope_leave))) = {                                 \
        mdn_frame_of((interp)->roots, slots, count), interp};                                      \
    (interp)->roots = &(name).frame

/* Declares a variable that is a root until the end of the enclosing block. Beware of C's free order
 * of evaluation: in f(list, make_pair(...)), `list` may be read before it moves. */
#define ROOTED(interp, name, initial)                                                              \
    mdn_value name = initial;                                                                      \
    ROOT_SLOTS(interp, name##_scope, &(name), 1)

/* Gives a global a value from outside the running program. */
void interp_define(mdn_interp *interp, global *variable, mdn_value value);

/* Destroys a handle, which may be NULL. */
void interp_drop_handle(mdn_interp *interp, mdn_handle *handle);

/* Runs the queued finalizers, and frees some dead code. Engines call it at a safe point after
 * `finalizers_due` was set. */
void interp_run_finalizers(mdn_interp *interp);

#endif
