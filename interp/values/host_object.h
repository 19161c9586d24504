/* Objects of a host's own types. Their slots are the host's. */
#ifndef INTERP_VALUES_HOST_OBJECT_H
#define INTERP_VALUES_HOST_OBJECT_H

#include "value.h"

#include <midden/interp_values.h>

/* The raw bytes. One that awaits its finalizer is pinned, and in its interpreter's chain. */
typedef struct host_object {
    const mdn_host_type *type;
    void *pointer;
    bool released;
    struct host_object *next;
    struct host_object **link; /* what points here; NULL outside the chain */
} host_object;

MDN_INLINE host_object *host_object_of(mdn_value object) {
    return mdn_bytes(object);
}

#endif
