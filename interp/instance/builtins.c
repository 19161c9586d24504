#include "builtins.h"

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

static const char *after(const char *text) {
    return text + strlen(text) + 1;
}

/* The index of the first entry that does not come before the name. */
static size_t place_of(const prelude_table *table, const char *module, const char *name) {
    size_t low = 0;
    for (size_t high = table->count; low < high;) {
        size_t middle = (low + high) / 2;
        const char *entry = table->text + table->offsets[middle];
        int order = strcmp(entry, module);
        if ((order ? order : strcmp(after(entry), name)) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* NULL unless the entry exists and is the module's. */
static const char *name_at(const prelude_table *table, size_t index, const char *module) {
    const char *entry = index < table->count ? table->text + table->offsets[index] : NULL;
    return entry && strcmp(entry, module) == 0 ? after(entry) : NULL;
}

const char *builtin_definition(const mdn_interp *interp, const char *module, const char *name) {
    const prelude_table *table = interp->builtins->prelude;
    const char *found = name_at(table, place_of(table, module, name), module);
    return found && strcmp(found, name) == 0 ? after(found) : NULL;
}

void builtin_each_primitive(const mdn_interp *interp, name_visitor *visit, void *context) {
    for (const primitive *const *table = interp->builtins->primitives; *table; table++) {
        for (const primitive *row = *table; row->name; row++) {
            if (row->name[0] != '%') {
                visit(context, row->name);
            }
        }
    }
}

void builtin_each_definition(const mdn_interp *interp, const char *module, name_visitor *visit,
                             void *context) {
    const prelude_table *table = interp->builtins->prelude;
    size_t index = place_of(table, module, "");
    for (const char *name; (name = name_at(table, index, module)); index++) {
        if (name[0] != '%') {
            visit(context, name);
        }
    }
}
