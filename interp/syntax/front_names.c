/* The names of the interaction environment, for hosts and tools. */
#include "builtins.h"
#include "library.h"
#include "reader.h"

typedef struct name_request {
    front_end *front;
    const char *name;
    const char *library;
    global *answer;
} name_request;

static global *ask(name_request request, void (*work)(void *)) {
    return front_perform(request.front, NULL, NULL, work, &request) ? request.answer : NULL;
}

static void define_name(void *argument) {
    name_request *request = argument;
    identifier *name =
        syntax_intern(&request->front->identifiers, request->name, strlen(request->name));
    request->answer = environment_define(request->front, name, true)->global;
}

global *front_define(front_end *front, const char *name) {
    return ask((name_request){.front = front, .name = name}, define_name);
}

static void export_name(void *argument) {
    name_request *request = argument;
    front_end *front = request->front;
    source text = {.name = "", .text = request->library, .length = strlen(request->library)};
    lexer_state lexer = {.source = &text,
                         .identifiers = &front->identifiers,
                         .arena = &front->forms,
                         .scratch = &front->scratch};
    const syntax *library = reader_next(&lexer);
    if (!library || reader_next(&lexer)) {
        EXPAND_FAIL(front, &(syntax){0}, "expected a library's name, such as (scheme base)");
    }
    identifier *name = syntax_intern(&front->identifiers, request->name, strlen(request->name));
    request->answer = library_export(front, library, name)->global;
}

global *front_export(front_end *front, const char *library, const char *name) {
    return ask((name_request){.front = front, .name = name, .library = library}, export_name);
}

static void find_name(void *argument) {
    name_request *request = argument;
    front_end *front = request->front;
    identifier *name = syntax_intern(&front->identifiers, request->name, strlen(request->name));
    const binding *found = environment_resolve(front, name, NULL);
    request->answer = found && found->kind == BINDING_GLOBAL ? found->global : NULL;
}

global *front_find_global(front_end *front, const char *name) {
    return ask((name_request){.front = front, .name = name}, find_name);
}

bool front_speaks_racket(const front_end *front) {
    return front->interaction.language != NULL;
}

const char *front_name_holding(const front_end *front, mdn_value object) {
    size_t cursor = 0;
    identifier *name = NULL;
    for (const binding *meaning;
         (meaning = name_table_next(&front->interaction.bindings, &cursor, &name));) {
        if (meaning->kind == BINDING_GLOBAL && mdn_same(meaning->global->value, object)) {
            return meaning->global->name;
        }
    }
    return NULL;
}

void front_each_name(front_end *front, void (*visit)(void *context, const char *name),
                     void *context) {
    const builtin_module *offering = language_module(front->interaction.language);
    for (size_t step = 0; module_seen(offering, step); step++) {
        builtins_each_name(front, module_seen(offering, step), visit, context);
    }
    size_t cursor = 0;
    identifier *name = NULL;
    for (const binding *meaning;
         (meaning = name_table_next(&front->interaction.bindings, &cursor, &name));) {
        if (meaning->defined || meaning->kind == BINDING_BUILTIN) {
            visit(context, name->text);
        }
    }
}
