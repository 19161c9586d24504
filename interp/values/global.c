#include "global.h"

global *global_create(mdn_store *store, const char *name, mdn_value value, mdn_value binding,
                      bool builtin) {
    mdn_shape shape = mdn_shape_of(TYPE_GLOBAL, 2, sizeof(global) - offsetof(global, name));
    mdn_value object = mdn_store_malloc_unmeasured(store, shape, (mdn_value[]){value, binding});
    if (!mdn_is_ref(object)) {
        return NULL;
    }
    global *variable = (global *)mdn_header(object);
    variable->name = name;
    variable->builtin = builtin;
    variable->assigned = false;
    variable->redefinitions = 0;
    variable->trust = TRUST_NONE;
    return variable;
}
