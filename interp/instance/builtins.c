#include "builtins.h"

#include <stdlib.h>

const primitive *builtin_primitive(const mdn_interp *interp, const char *name) {
    for (const primitive *const *table = interp->builtins->primitives; *table; table++) {
        for (const primitive *row = *table; row->name; row++) {
            if (row->name[0] == name[0] && strcmp(row->name, name) == 0) {
                return row;
            }
        }
    }
    return NULL;
}

static int compare_name(const void *name, const void *definition) {
    return strcmp(name, ((const prelude_definition *)definition)->name);
}

const prelude_definition *builtin_definition(const mdn_interp *interp, const char *name) {
    const builtin_table *builtins = interp->builtins;
    return bsearch(name, builtins->prelude, *builtins->prelude_count, sizeof(prelude_definition),
                   compare_name);
}

void builtin_each_name(const mdn_interp *interp, void (*visit)(void *context, const char *name),
                       void *context) {
    const builtin_table *builtins = interp->builtins;
    for (const primitive *const *table = builtins->primitives; *table; table++) {
        for (const primitive *row = *table; row->name; row++) {
            if (row->name[0] != '%') {
                visit(context, row->name);
            }
        }
    }
    for (size_t index = 0; index < *builtins->prelude_count; index++) {
        if (builtins->prelude[index].name[0] != '%') {
            visit(context, builtins->prelude[index].name);
        }
    }
}
