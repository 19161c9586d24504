#include "runtime/explain/free_variables.h"

#include "runtime/output/format.h"

static bool is_new(json_t *seen, const void *key) {
    short_text text = format_label("%p", key);
    return !json_object_get(seen, text.text) &&
           json_object_set_new(seen, text.text, json_true()) == 0;
}

void free_variables_each(const core_node *code,
                         void (*visit)(void *context, const core_node *mention), void *context) {
    json_t *seen = format_json("{}");
    json_t *waiting = format_json("[I]", (json_int_t)(uintptr_t)code);
    for (size_t count; (count = json_array_size(waiting)) > 0;) {
        const core_node *node = (core_node *)json_integer_value(json_array_get(waiting, count - 1));
        json_array_remove(waiting, count - 1);
        for (size_t index = 0; index < node->variable_count; index++) {
            is_new(seen, node->variables[index]);
        }
        bool is_local = node->kind == CORE_LOCAL || node->kind == CORE_SET_LOCAL;
        bool is_global = node->kind == CORE_GLOBAL || node->kind == CORE_SET_GLOBAL;
        if ((is_local && is_new(seen, node->variable)) ||
            (is_global && is_new(seen, node->global))) {
            visit(context, node);
        }
        for (size_t index = node->child_count; index-- > 0;) {
            json_array_append_new(waiting, format_integer((uintptr_t)node->children[index]));
        }
    }
    json_decref(waiting);
    json_decref(seen);
}
