#include "engine.h"
#include "keeper.h"

#include <midden/weak.h>

void interp_drop_handle(mdn_interp *interp, mdn_handle *handle) {
    if (handle) {
        mdn_handle_destroy(interp->store, handle);
    }
}

void interp_define(mdn_interp *interp, global *variable, mdn_value value) {
    if (interp->engine->forget) {
        interp->engine->forget(interp, variable);
    }
    global_set(interp->store, variable, value);
}

void interp_run_finalizers(mdn_interp *interp) {
    interp->finalizers_due = false;
    keepers_sweep(interp, KEEPERS_PER_SWEEP);
    mdn_store_run_finalizers(interp->store, interp->roots);
}
