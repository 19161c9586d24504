/* Takes a text apart into its top-level forms. */
#include "body.h"
#include "own_names.h"
#include "racket_lexer.h"
#include "reader.h"
#include "require.h"

#include <stdlib.h>

struct front_program {
    front_end *front;
    keeper *text; /* in whose memory this lies */
    front_environment *environment;
    const source_language *language;
    lexer_state start;
    lexer_state lexer;
    module_turn turn;
    bool past_imports;
    bool only_imports;
};

typedef struct program_request {
    front_end *front;
    front_program *program;
    source *text;
    core_unit unit;
    bool needs_rehearsal;
} program_request;

static bool starts_with(const syntax *form, const char *keyword) {
    return form->kind == SYNTAX_LIST && form->count >= 2 &&
           syntax_is_spelled(form->items[0], keyword);
}

/* Reading twice is cheap, and spares holding a whole file as syntax. */
static void check_all_forms(void *argument) {
    program_request *request = argument;
    front_end *front = request->front;
    front_adopt_source(front, request->text);
    front->main_file = front->main_file ? front->main_file : request->text->name;
    keeper_keep(front->now.text, front->now.environment->bindings.object);
    front_program *program = request->program =
        arena_copy(&front->now.text->arena, request->program, sizeof *program);
    racket_adopt_language(&program->lexer, front->standing_language);
    lexer_state lexer = program->start = program->lexer;
    word_map examined = {0};
    bool has_forms = false;
    for (const syntax *form; (form = reader_next(&lexer)); has_forms = true) {
        own_names_note_definition(form);
        request->needs_rehearsal = request->needs_rehearsal ||
                                   own_names_are_in_doubt(front, lexer.language, form, &examined);
        arena_clear(&front->forms);
    }
    program->language = lexer.language;
    program->turn = lexer.language ? TURN_EARLY : TURN_BODY;
    if (!has_forms && !program->environment) {
        front->standing_language = lexer.language;
    }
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

/* A pass over the text that only looks for definitions, in an environment of its own. */
typedef struct rehearsal {
    front_program program;
    name_table *libraries;
    bool goes_on;
} rehearsal;

static void set_stage(void *argument) {
    rehearsal *stage = argument;
    front_end *front = stage->program.front;
    front_environment *stand_in = environment_create(front);
    name_table bindings = stand_in->bindings;
    *stand_in = front->interaction;
    stand_in->bindings = bindings;
    stand_in->rehearsed = &front->interaction;
    stand_in->language = stage->program.language;
    stage->program.environment = stand_in;
    stage->libraries = ARENA_NEW(&front->now.text->arena, name_table);
    name_table_entrust(front, stage->libraries, front->now.text);
}

static void rehearse_next(void *argument) {
    rehearsal *stage = argument;
    front_end *front = stage->program.front;
    front->now.rehearsal = stage->libraries;
    stage->goes_on = false;
    const syntax *form = read_in_turn(&stage->program);
    stage->goes_on = form != NULL;
    if (form && !starts_with(form, "define")) {
        front_begin_form(front);
        expand_allow(front, front->forms.used);
        body_scan(front, form, &(scanned_body){0});
    }
}

/* A form with an error is passed over: it may do well when its turn comes. */
static bool rehearse(const front_program *program) {
    front_end *front = program->front;
    rehearsal stage = {*program, NULL, true};
    size_t wanted = front->wanted.count;
    bool healthy = front_perform(front, NULL, program->text, set_stage, &stage);
    while (healthy && stage.goes_on) {
        healthy =
            front_perform(front, stage.program.environment, program->text, rehearse_next, &stage) ||
            front->escape.cause == ESCAPE_ERROR;
    }
    front->wanted.count = wanted;
    return healthy;
}

front_program *front_open(front_end *front, source *text, front_environment *environment) {
    keeper *owner = keeper_create(front->interp, &front->escape);
    if (!owner || (!front->main_file && !keeper_make_lasting(owner))) {
        free(text);
        front->escape.cause = ESCAPE_NO_MEMORY;
        return NULL;
    }
    owner->is_main = owner->lasting;
    front_program program = {.front = front,
                             .text = owner,
                             .environment = environment,
                             .lexer = {.source = text,
                                       .identifiers = &front->identifiers,
                                       .arena = &front->forms,
                                       .scratch = &front->scratch}};
    program_request request = {.front = front, .program = &program, .text = text};
    bool opened = front_perform(front, environment, owner, check_all_forms, &request);
    arena_clear(&front->data);
    return opened && (!request.needs_rehearsal || rehearse(request.program)) ? request.program
                                                                             : NULL;
}

mdn_value front_program_holder(const front_program *program) {
    return program->text->object;
}

static void expand_next(void *argument) {
    program_request *request = argument;
    front_program *program = request->program;
    const syntax *form = read_in_turn(program);
    if (!form) {
        return;
    }
    request->front->now.environment->language = program->language;
    request->front->now.printer = require_printer(request->front, program->language);
    request->front->now.only_imports = program->only_imports;
    front_begin_form(request->front);
    request->unit = front_expand_form(request->front, form);
    program->past_imports |= !starts_with(form, "import") && !starts_with(form, "define-library");
    program->only_imports |= !program->past_imports && request->front->now.imported_standard;
}

front_result front_next(front_program *program, core_unit *unit) {
    program_request request = {.front = program->front, .program = program};
    bool succeeded =
        front_perform(program->front, program->environment, program->text, expand_next, &request);
    *unit = request.unit;
    return !succeeded ? FRONT_FAILED : unit->tree ? FRONT_OK : FRONT_END;
}
