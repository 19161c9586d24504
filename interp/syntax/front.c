#include "base/deep_stack.h"
#include "body.h"
#include "build.h"
#include "builtins.h"
#include "interp/instance/failure.h"
#include "interp/instance/interp.h"
#include "library.h"
#include "literal.h"
#include "racket_lexer.h"
#include "reader.h"
#include "require.h"

#include <stdlib.h>

typedef struct unit_memory {
    memory_arena arena;
    struct unit_memory *next;
    struct unit_memory **link; /* what points here */
} unit_memory;

struct front_program {
    front_end *front;
    front_environment *environment;
    const source_language *language;
    lexer_state start;
    lexer_state lexer;
    module_turn turn;
    bool past_imports;
    bool only_imports;
};

static void set_up(void *argument) {
    builtins_add_special_forms(argument);
}

front_end *front_create(mdn_interp *interp, const special_form *const *special_forms) {
    front_end *made = calloc(1, sizeof(front_end));
    if (!made) {
        return NULL;
    }
    made->interp = interp;
    made->store = interp->store;
    made->special_forms = special_forms;
    made->escape.details = &made->error;
    made->permanent = made->forms = made->scratch = made->data =
        (memory_arena){.escape = &made->escape};
    made->identifiers.arena = &made->permanent;
    made->scopes.arena = &made->forms;
    made->system.module = builtin_modules;
    made->interaction.interactive = made->interaction.sees_extras = true;
    if (!escape_catch(&made->escape, set_up, made)) {
        front_destroy(made);
        return NULL;
    }
    return made;
}

static void free_memory(unit_memory *memory) {
    *memory->link = memory->next;
    if (memory->next) {
        memory->next->link = memory->link;
    }
    arena_clear(&memory->arena);
    free(memory);
}

void front_destroy(front_end *front) {
    if (!front) {
        return;
    }
    for (unit_memory *memory = front->units, *next; memory; memory = next) {
        next = memory->next;
        free_memory(memory);
    }
    for (source *text = front->sources, *next; text; text = next) {
        next = text->next;
        free(text);
    }
    for (size_t index = 0; index < front->handles.count; index++) {
        mdn_handle_destroy(front->store, front->handles.items[index]);
    }
    arena_clear(&front->permanent);
    arena_clear(&front->forms);
    arena_clear(&front->scratch);
    arena_clear(&front->data);
    free(front);
}

const front_error *front_last_error(const front_end *front) {
    return escape_error(&front->escape);
}

void front_fail(const front_end *front) {
    const front_error *error = front_last_error(front);
    error_kind kind = error->status == MDN_ERROR_MEMORY  ? ERROR_MEMORY
                      : error->status == MDN_ERROR_USAGE ? ERROR_FILE
                                                         : ERROR_READ;
    fail_at(front->interp, kind, error->span, error->message);
}

void front_release(front_end *front, core_unit *unit) {
    (void)front;
    if (unit->memory) {
        free_memory(unit->memory);
    }
    *unit = (core_unit){0};
}

/* What an entry point was asked for, and its answer. */
typedef struct front_request {
    front_end *front;
    front_program *program;
    mdn_value datum;
    const char *name;
    const char *library;
    syntax_list with_origin;
    core_unit unit;
    void *answer;
} front_request;

/* Runs `work`, then forgets all syntax that no macro refers to. */
static bool perform(front_request *request, front_environment *environment, void (*work)(void *)) {
    front_end *front = request->front;
    front->now = (expansion){.environment = environment ? environment : &front->interaction,
                             .trees = &front->permanent,
                             .stack_end = DEEP_STACK_SHALLOW};
    bool succeeded = escape_catch(&front->escape, work, request);
    while (front->scopes.depth) {
        scopes_leave(&front->scopes);
    }
    for (size_t index = 0; index < request->with_origin.count; index++) {
        request->with_origin.items[index]->origin = NULL;
    }
    if (front->now.keeps_forms) {
        arena_merge(&front->permanent, &front->forms);
    }
    arena_clear(&front->forms);
    if (!succeeded) {
        front_release(front, &request->unit);
    }
    return succeeded;
}

static void begin_unit(front_request *request) {
    front_end *front = request->front;
    unit_memory *memory = request->unit.memory = malloc(sizeof(unit_memory));
    if (!memory) {
        escape_out_of_memory(&front->escape);
    }
    *memory = (unit_memory){{.escape = &front->escape}, front->units, &front->units};
    if (front->units) {
        front->units->link = &memory->next;
    }
    front->units = memory;
    front->now.trees = &memory->arena;
    expand_allow(front, front->forms.used);
}

static void expand_top_level(front_request *request, const syntax *form) {
    front_end *front = request->front;
    begin_unit(request);
    scanned_body body = {0};
    body_scan(front, form, &body);
    core_node *tree = body_finish_top_level(front, &body, form->span);
    if (front->library_bodies.count) {
        core_node *bodies = build_series(front, CORE_SEQUENCE, form->span,
                                         front->library_bodies.items, front->library_bodies.count);
        tree = build_node(front, CORE_SEQUENCE, form->span, NODES(bodies, tree));
    }
    request->unit.tree = tree;
    request->unit.prelude = builtins_take_wanted(front);
    front->library_bodies.count = 0;
}

static bool starts_with(const syntax *form, const char *keyword) {
    return form->kind == SYNTAX_LIST && form->count >= 2 &&
           syntax_is_spelled(form->items[0], keyword);
}

/* See yields_to_definition. */
static void note_definition(const syntax *form) {
    if (!starts_with(form, "define")) {
        return;
    }
    const syntax *name = form->items[1];
    while (name->kind == SYNTAX_LIST && name->count) {
        name = name->items[0];
    }
    if (syntax_is_identifier(name)) {
        name->identifier->defined_later = true;
    }
}

/* Reading twice is cheap, and spares holding a whole file as syntax. */
static void check_all_forms(void *argument) {
    front_request *request = argument;
    front_end *front = request->front;
    front_program *program = request->program;
    racket_adopt_language(&program->lexer, front->standing_language);
    lexer_state lexer = program->start = program->lexer;
    bool has_forms = false;
    for (const syntax *form; (form = reader_next(&lexer)); has_forms = true) {
        note_definition(form);
        arena_clear(&front->forms);
    }
    program->language = lexer.language;
    program->turn = lexer.language ? TURN_EARLY : TURN_BODY;
    if (!has_forms && !front->interp->loading) {
        front->standing_language = lexer.language;
    }
    request->answer = malloc(sizeof(front_program));
    if (!request->answer) {
        escape_out_of_memory(&front->escape);
    }
    *(front_program *)request->answer = *request->program;
}

front_program *front_open(front_end *front, source *text, front_environment *environment) {
    text->next = front->sources;
    front->sources = text;
    front->main_file = front->main_file ? front->main_file : text->name;
    front_program program = {.front = front,
                             .environment = environment,
                             .lexer = {.source = text,
                                       .identifiers = &front->identifiers,
                                       .arena = &front->forms,
                                       .scratch = &front->scratch}};
    front_request request = {.front = front, .program = &program};
    return perform(&request, environment, check_all_forms) ? request.answer : NULL;
}

static const syntax *read_in_turn(front_program *program) {
    for (;;) {
        const syntax *form = reader_next(&program->lexer);
        if (form && require_turn_of(program->language, form) == program->turn) {
            return form;
        }
        arena_clear(&program->front->forms);
        if (!form && (!program->language || program->turn == TURN_MAIN)) {
            return NULL;
        }
        if (!form) {
            program->turn++;
            program->lexer = program->start;
        }
    }
}

static void expand_next(void *argument) {
    front_request *request = argument;
    front_program *program = request->program;
    const syntax *form = read_in_turn(program);
    if (!form) {
        return;
    }
    request->front->now.environment->language = program->language;
    request->front->now.printer = require_printer(request->front, program->language);
    request->front->now.only_imports = program->only_imports;
    expand_top_level(request, form);
    program->past_imports |= !starts_with(form, "import") && !starts_with(form, "define-library");
    program->only_imports |= !program->past_imports && request->front->now.imported_standard;
}

front_result front_next(front_program *program, core_unit *unit) {
    front_request request = {.front = program->front, .program = program};
    bool succeeded = perform(&request, program->environment, expand_next);
    *unit = request.unit;
    return !succeeded ? FRONT_FAILED : unit->tree ? FRONT_OK : FRONT_END;
}

void front_close(front_program *program) {
    free(program);
}

static void expand_datum(void *argument) {
    front_request *request = argument;
    expand_top_level(request,
                     literal_to_syntax(request->front, request->datum, &request->with_origin));
}

bool front_expand_value(front_end *front, mdn_value datum, front_environment *environment,
                        core_unit *unit) {
    front_request request = {.front = front, .datum = datum};
    bool succeeded = perform(&request, environment, expand_datum);
    *unit = request.unit;
    return succeeded;
}

static void make_environment(void *argument) {
    front_request *request = argument;
    front_end *front = request->front;
    const syntax *sets = literal_to_syntax(front, request->datum, &request->with_origin);
    if (!syntax_is_proper_list(sets)) {
        EXPAND_FAIL(front, sets, "expected a list of import sets");
    }
    /* A description that was cut short does not tell environments apart. */
    const char *description = expand_describe(front, sets);
    size_t length = strlen(description);
    uintptr_t key = (uintptr_t)syntax_intern(&front->identifiers, description, length);
    request->answer =
        description[length - 1] == ')' ? word_map_get(&front->environments, key) : NULL;
    if (!request->answer) {
        front->now.environment = ARENA_NEW(&front->permanent, front_environment);
        for (size_t index = 0; index < sets->count; index++) {
            library_start(front, import_set(front, sets->items[index]));
        }
        word_map_put(&front->environments, &front->permanent, key, front->now.environment);
        request->answer = front->now.environment;
    }
}

front_environment *front_environment_of(front_end *front, mdn_value import_sets) {
    front_request request = {.front = front, .datum = import_sets};
    return perform(&request, NULL, make_environment) ? request.answer : NULL;
}

static void define_name(void *argument) {
    front_request *request = argument;
    identifier *name =
        syntax_intern(&request->front->identifiers, request->name, strlen(request->name));
    request->answer = environment_define(request->front, name, true)->global;
}

global *front_define(front_end *front, const char *name) {
    front_request request = {.front = front, .name = name};
    return perform(&request, NULL, define_name) ? request.answer : NULL;
}

static void export_name(void *argument) {
    front_request *request = argument;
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
    front_request request = {.front = front, .library = library, .name = name};
    return perform(&request, NULL, export_name) ? request.answer : NULL;
}

static void find_name(void *argument) {
    front_request *request = argument;
    front_end *front = request->front;
    identifier *name = syntax_intern(&front->identifiers, request->name, strlen(request->name));
    const binding *found = environment_resolve(front, name, NULL);
    request->answer = found && found->kind == BINDING_GLOBAL ? found->global : NULL;
}

global *front_find_global(front_end *front, const char *name) {
    front_request request = {.front = front, .name = name};
    return perform(&request, NULL, find_name) ? request.answer : NULL;
}

bool front_speaks_racket(const front_end *front) {
    return front->interaction.language != NULL;
}

const char *front_name_holding(const front_end *front, mdn_value object) {
    const word_map *bindings = &front->interaction.bindings;
    for (size_t index = 0; index < bindings->capacity; index++) {
        const binding *meaning = bindings->entries[index].value;
        if (meaning && meaning->kind == BINDING_GLOBAL &&
            mdn_same(meaning->global->value, object)) {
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
    const word_map *bindings = &front->interaction.bindings;
    for (size_t index = 0; index < bindings->capacity; index++) {
        const binding *meaning = bindings->entries[index].value;
        if (meaning && (meaning->defined || meaning->kind == BINDING_BUILTIN)) {
            visit(context, ((const identifier *)bindings->entries[index].key)->text);
        }
    }
}
