#include "primitive.h"

mdn_value primitive_create(mdn_store *store, const primitive *row) {
    mdn_shape shape = mdn_shape_of(TYPE_PRIMITIVE, 0, sizeof(uintptr_t));
    mdn_value procedure = mdn_store_malloc_unmeasured(store, shape, NULL);
    if (mdn_is_ref(procedure)) {
        *(const primitive **)mdn_bytes(procedure) = row;
    }
    return procedure;
}
