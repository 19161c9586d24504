#include "heap_size.h"

#include "interp/values/value.h"
#include "reader.h"

typedef struct setup_search {
    lexer_state lexer;
    size_t size;
} setup_search;

static void read_setup(void *argument) {
    setup_search *search = argument;
    const syntax *form = reader_next(&search->lexer);
    const source_language *language = search->lexer.language;
    if (form && language && strcmp(language->module, "mutator") == 0 &&
        syntax_is_proper_list(form) && form->count == 3 && form->items[0]->kind == SYNTAX_SYMBOL &&
        strcmp(form->items[0]->text, "allocator-setup") == 0 &&
        form->items[2]->kind == SYNTAX_VALUE && is_fixnum(*form->items[2]->value)) {
        intptr_t size = to_fixnum(*form->items[2]->value);
        search->size = size > 1 ? (size_t)size : 1;
    }
}

size_t mutator_heap_size(const source *text) {
    if (!strstr(text->text, "allocator-setup")) {
        return 0;
    }
    front_error error;
    escape_route escape = {.details = &error};
    memory_arena forms = {.escape = &escape};
    memory_arena scratch = forms;
    setup_search search = {.lexer = {.source = text, .arena = &forms, .scratch = &scratch}};
    /* What cannot be read is reported when the program is run. */
    escape_catch(&escape, read_setup, &search);
    arena_clear(&forms);
    arena_clear(&scratch);
    return search.size;
}
