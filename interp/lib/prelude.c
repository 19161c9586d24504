#include "prelude.h"

#include <string.h>

const char *prelude_find(const char *name, size_t length, size_t *text_length) {
    size_t low = 0;
    size_t high = prelude_definition_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        const prelude_definition *definition = &prelude_definitions[middle];
        int order = strncmp(definition->name, name, length);
        if (order == 0 && strlen(definition->name) == length) {
            *text_length = definition->length;
            return definition->text;
        }
        if (order < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}
