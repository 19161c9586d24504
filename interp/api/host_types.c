/* Objects of a host's own types. */
#include "host.h"
#include "interp/values/host_object.h"

#include <midden/weak.h>

static void release(host_object *object) {
    object->released = true;
    if (object->link) {
        *object->link = object->next;
        if (object->next) {
            object->next->link = object->link;
        }
        object->link = NULL;
        object->type->finalize(object->pointer);
    }
}

/* It may run after the interpreter is gone, but then the object is released. */
static void release_dead(mdn_store *store, mdn_frame *frame, void *context) {
    (void)store;
    (void)context;
    release(host_object_of(frame->slots[0]));
}

void host_release_objects(mdn_interp *interp) {
    while (interp->host->unfinalized) {
        release(interp->host->unfinalized);
    }
}

static mdn_value make_host_object(mdn_interp *interp, ingredients given) {
    const mdn_host_type *type = given.extra;
    mdn_store *store = interp->store;
    mdn_shape shape = mdn_shape_of(TYPE_HOST, type->slots, sizeof(host_object));
    mdn_value value = must_allocate(
        interp, type->finalize ? mdn_store_malloc_pinned(store, interp->roots, shape, NULL)
                               : mdn_store_malloc(store, interp->roots, shape, NULL));
    for (size_t slot = 0; slot < type->slots; slot++) {
        set_slot(interp, value, slot, VALUE_FALSE);
    }
    host_object *object = host_object_of(value);
    *object = (host_object){.type = type, .pointer = (void *)given.data};
    if (type->finalize) {
        if (mdn_finalizer_attach(store, value, MDN_NONE, release_dead, NULL) != MDN_OK) {
            fail_store(interp);
        }
        object->link = &interp->host->unfinalized;
        object->next = *object->link;
        if (object->next) {
            object->next->link = &object->next;
        }
        *object->link = object;
    }
    return value;
}

mdn_status mdn_interp_from_pointer(mdn_interp *interp, mdn_frame *roots, const mdn_host_type *type,
                                   void *pointer, mdn_value *value) {
    if (!type || type->size < sizeof *type) {
        return host_misuse(interp, __func__, "expected a type whose size is sizeof(mdn_host_type)");
    }
    mdn_status status = host_check_name(interp, __func__, type->name);
    ingredients given = {.data = pointer, .extra = type};
    return status ? status : host_make(interp, roots, make_host_object, given, value);
}

bool mdn_interp_to_pointer(mdn_value value, const mdn_host_type *type, void **pointer) {
    const host_object *object = has_type(value, TYPE_HOST) ? host_object_of(value) : NULL;
    if (!object || object->type != type || object->released) {
        return false;
    }
    if (pointer) {
        *pointer = object->pointer;
    }
    return true;
}

mdn_status mdn_interp_release(mdn_interp *interp, mdn_value value) {
    if (!has_type(value, TYPE_HOST)) {
        return host_wrong_type(interp, __func__, "a host object", value);
    }
    release(host_object_of(value));
    return MDN_OK;
}
