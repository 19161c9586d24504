/* Top-level variables. Each is an object outside the measured heap, so its address is fixed.
 * The front end decides which global a name means. */
#ifndef INTERP_VALUES_GLOBAL_H
#define INTERP_VALUES_GLOBAL_H

#include "value.h"

/* Whether native code has the value built in. It does so only until the first redefinition. */
enum { TRUST_NONE, TRUST_GIVEN, TRUST_BROKEN };

typedef struct global {
    uint64_t header;
    mdn_value value;   /* or VALUE_UNBOUND; written only by global_set */
    mdn_value binding; /* the front end's record of it, which also keeps the name alive */
    const char *name;
    bool builtin;          /* the library's own: once it has a value, it keeps it */
    bool assigned;         /* the VM has seen a set! of it */
    uint8_t redefinitions; /* that broke assumptions */
    uint8_t trust;
} global;

/* Never collects; NULL when out of memory. */
global *global_create(mdn_store *store, const char *name, mdn_value value, mdn_value binding,
                      bool builtin);

/* Compiled code may rely on a global's value, so outside an engine use interp_define instead. */
MDN_INLINE void global_set(mdn_store *store, global *variable, mdn_value value) {
    mdn_store_update(store, mdn_object_at(variable), 0, value);
}

#endif
