#include "runtime/explain/substitution.h"

#include "runtime/explain/reduction.h"

typedef struct demonstration {
    term_reducer reducer;
    front_program *program;
    size_t most_steps;
    bool has_printed;
} demonstration;

/* Returns the value, or NULL if it took too long. */
static const term *show_steps(demonstration *show, const char *defined, const term *current) {
    term_reducer *reducer = &show->reducer;
    printf("%s%s%s%s", show->has_printed ? "\n" : "", defined ? "{define " : "",
           defined ? defined : "", defined ? " " : "");
    show->has_printed = true;
    term_print(&reducer->world, stdout, current);
    puts(defined ? "}" : "");
    for (size_t steps = 0;; steps++) {
        reducer->reason[0] = '\0';
        const term *next = reduction_step(reducer, current);
        if (!next) {
            return current;
        }
        if (steps == show->most_steps) {
            printf("Cut after %zu step%s; --max-steps=N shows more.\n", steps,
                   steps == 1 ? "" : "s");
            return NULL;
        }
        fputs("=> ", stdout);
        term_print(&reducer->world, stdout, current = next);
        printf("    ; %s\n", reducer->reason);
    }
}

/* Under a #lang, the value of a top-level expression is handed to the language's printer. */
static const core_node *without_printer(const core_node *tree) {
    bool prints = tree->kind == CORE_CALL && tree->children[0]->kind == CORE_GLOBAL &&
                  strcmp(tree->children[0]->name, "%print-result") == 0;
    return prints ? tree->children[1] : tree;
}

static void show_forms(void *argument) {
    demonstration *show = argument;
    term_world *world = &show->reducer.world;
    keeper *names = keeper_create(world->interp, &world->escape);
    if (!names || !keeper_make_lasting(names)) {
        escape_out_of_memory(&world->escape);
    }
    world->spellings = (identifier_table){world->interp->store, &world->escape, .holder = names};
    core_unit unit;
    front_result result;
    while ((result = front_next(show->program, &unit)) == FRONT_OK) {
        if (!keeper_make_lasting(unit.keeper)) {
            escape_out_of_memory(&world->escape);
        }
        const core_node *tree = without_printer(unit.tree);
        bool defines = tree->kind == CORE_DEFINE;
        if (tree->kind == CORE_CONSTANT && tree->derived && !is_boolean(*tree->constant)) {
            continue; /* an import, or the definition of a macro */
        }
        const term *value = show_steps(show, defines ? term_name(world, tree->name) : NULL,
                                       term_from_core(world, defines ? tree->children[0] : tree));
        if (defines && !value) {
            return;
        }
        if (defines) {
            word_map_put(&show->reducer.definitions, &world->arena, (uintptr_t)tree->global,
                         (void *)value);
        }
    }
    if (result == FRONT_FAILED) {
        world->error = *front_last_error(world->interp->front);
        escape_with(&world->escape, ESCAPE_ERROR);
    }
}

bool substitution_show(mdn_interp *interp, front_program *program, size_t most_steps,
                       front_error *error) {
    demonstration show = {.most_steps = most_steps, .program = program};
    term_world *world = &show.reducer.world;
    world->interp = interp;
    world->escape.details = &world->error;
    world->arena.escape = &world->escape;
    show.reducer.by_name = interp->options.strategy == MDN_BY_NAME;
    bool succeeded = escape_catch(&world->escape, show_forms, &show);
    *error = *escape_error(&world->escape);
    symbol_table_destroy(&world->spellings.names);
    arena_clear(&world->arena);
    return succeeded;
}
