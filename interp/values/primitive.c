#include "primitive.h"

#include "interp/instance/control.h"

/* The control primitives, then the library's tables, then NULL. */
static const primitive *table_at(size_t index) {
    return index == 0 ? control_primitives : library_primitives[index - 1];
}

const primitive *primitive_find(const char *name) {
    for (size_t index = 0; table_at(index); index++) {
        for (const primitive *row = table_at(index); row->name; row++) {
            if (row->name[0] == name[0] && strcmp(row->name, name) == 0) {
                return row;
            }
        }
    }
    return NULL;
}

void primitive_each(void (*visit)(void *context, const primitive *row), void *context) {
    for (size_t index = 0; table_at(index); index++) {
        for (const primitive *row = table_at(index); row->name; row++) {
            visit(context, row);
        }
    }
}

mdn_value primitive_create(mdn_store *store, const primitive *row) {
    mdn_shape shape = mdn_shape_of(TYPE_PRIMITIVE, 0, sizeof(uintptr_t));
    mdn_value procedure = mdn_store_malloc_static(store, shape, NULL);
    if (mdn_is_ref(procedure)) {
        *(const primitive **)mdn_bytes(procedure) = row;
    }
    return procedure;
}
