/* A file as a Racket module: the order of its forms, and what it provides. */
#include "body.h"
#include "builtins.h"
#include "inclusion.h"
#include "interp/instance/failure.h"
#include "require.h"

#include <limits.h>
#include <stdlib.h>

/* A module while it is being expanded. */
typedef struct module_draft {
    known_library *library;
    syntax_list provided;
    struct module_draft *requirer;
} module_draft;

module_turn require_turn_of(const source_language *language, const syntax *form) {
    if (!language || !syntax_is_proper_list(form) || form->count < 2 ||
        !syntax_is_identifier(form->items[0]) || form->items[0]->identifier->defined_later) {
        return TURN_BODY;
    }
    const char *keyword = form->items[0]->identifier->text;
    if (words_include("module+ module* ", keyword)) {
        return syntax_is_spelled(form->items[1], "main") ? TURN_MAIN : TURN_NEVER;
    }
    return words_include(language->early, keyword) ? TURN_EARLY : TURN_BODY;
}

binding *require_printer(front_end *front, const source_language *language) {
    static const char name[] = "%print-result";
    return language ? builtins_find_in(front, language_module(language),
                                       syntax_intern(&front->identifiers, name, sizeof name - 1))
                    : NULL;
}

void provide_scan(front_end *front, const syntax *form, scanned_body *body) {
    (void)body;
    if (front->scopes.depth) {
        EXPAND_FAIL(front, form, "provide belongs at top level");
    }
    for (size_t index = 1; front->now.module && index < form->count; index++) {
        ARENA_PUSH(&front->forms, &front->now.module->provided, form->items[index]);
    }
}

/* Whether `struct` would have made the name for the structure `type`. */
static bool belongs_to(const char *name, const char *type) {
    size_t length = strlen(type);
    size_t start = name[0] == '<' ? 1 : 0;
    if (strncmp(name, type, length) != 0) {
        start += strncmp(name, "make-", 5) == 0 ? 5 : strncmp(name, "set-", 4) == 0 ? 4 : 0;
    }
    return strncmp(name + start, type, length) == 0 && strchr("?->", name[start + length]);
}

/* Adds the module's definitions, or else what it required. `type` may be NULL. */
static void gather(front_end *front, export_list *names, bool own, const syntax *type) {
    const front_environment *environment = front->now.environment;
    size_t cursor = 0;
    identifier *name = NULL;
    for (binding *meaning; (meaning = name_table_next(&environment->bindings, &cursor, &name));) {
        if (!meaning->offered_by && (meaning->defined || !own) &&
            (meaning->owner == environment) == own &&
            (!type || belongs_to(name->text, type->identifier->text))) {
            ARENA_PUSH(&front->forms, names, ((named_binding){name, meaning}));
        }
    }
}

static void add_name(front_end *front, export_list *names, const syntax *inside,
                     const syntax *outside) {
    ARENA_PUSH(&front->forms, names, library_resolve_export(front, inside, outside));
}

static void remove_names(front_end *front, export_list *names, const export_list *unwanted) {
    word_map places = import_index(front, unwanted);
    size_t kept = 0;
    for (size_t index = 0; index < names->count; index++) {
        if (!word_map_get(&places, (uintptr_t)names->items[index].name)) {
            names->items[kept++] = names->items[index];
        }
    }
    names->count = kept;
}

static void *select_provided(front_end *front, const syntax *form, void *context);

static export_list select_from(front_end *front, const syntax *form, size_t first, size_t end) {
    export_list names = {0};
    for (size_t index = first; index < end; index++) {
        expand_deeper(front, select_provided, form->items[index], &names);
    }
    return names;
}

/* The clauses of rename-out are [name new-name], and those of contract-out [name contract]. */
static void select_clauses(front_end *front, const syntax *form, export_list *names, bool renames) {
    for (size_t index = 1; index < form->count; index++) {
        const syntax *clause = form->items[index];
        expand_require_list(front, form, clause, 2, renames ? 2 : SIZE_MAX);
        if (syntax_is_spelled(clause->items[0], "struct") &&
            syntax_is_identifier(clause->items[1])) {
            gather(front, names, true, clause->items[1]);
        } else {
            add_name(front, names, clause->items[0], clause->items[renames]);
        }
    }
}

static void *select_provided(front_end *front, const syntax *form, void *context) {
    bool is_form =
        syntax_is_proper_list(form) && form->count && syntax_is_identifier(form->items[0]);
    const char *word = is_form ? form->items[0]->identifier->text : "";
    bool has_name = is_form && form->count > 1 && syntax_is_identifier(form->items[1]);
    export_list names = {0};
    if (!is_form) {
        add_name(front, &names, form, form);
    } else if (words_include("all-defined-out all-defined all-from-out all-from ", word)) {
        gather(front, &names, strstr(word, "defined"), NULL);
    } else if (strcmp(word, "struct-out") == 0 && has_name) {
        gather(front, &names, true, form->items[1]);
    } else if (words_include("rename-out contract-out ", word)) {
        select_clauses(front, form, &names, word[0] == 'r');
    } else if (strcmp(word, "rename") == 0 && form->count == 3) {
        add_name(front, &names, form->items[1], form->items[2]);
    } else if (strcmp(word, "combine-out") == 0) {
        names = select_from(front, form, 1, form->count);
    } else if (strcmp(word, "prefix-out") == 0 && has_name) {
        names = select_from(front, form, 2, form->count);
        import_add_prefix(front, form->items[1], &names);
    } else if (strcmp(word, "except-out") == 0 && form->count > 1) {
        names = select_from(front, form, 1, 2);
        export_list unwanted = select_from(front, form, 2, form->count);
        remove_names(front, &names, &unwanted);
    } else {
        EXPAND_FAIL(front, form, "Midden lacks this way to provide: list the names instead");
    }
    for (size_t index = 0; index < names.count; index++) {
        ARENA_PUSH(&front->forms, (export_list *)context, names.items[index]);
    }
    return NULL;
}

static void *expand_module(front_end *front, const syntax *name, void *path) {
    module_draft *draft = front->now.module;
    syntax_list forms = {0};
    const source_language *language = inclusion_read(front, name, path, false, &forms);

    front->now.printer = require_printer(front, language);
    front->now.only_imports = false;
    front->now.environment = environment_create(front);
    front->now.environment->language = language;
    front->now.environment->interactive = !language;
    scanned_body body = {0};
    for (module_turn turn = TURN_EARLY; turn <= TURN_BODY; turn++) {
        for (size_t index = 0; index < forms.count; index++) {
            if (require_turn_of(language, forms.items[index]) == turn) {
                body_scan(front, forms.items[index], &body);
            }
        }
    }
    draft->library->body = body_finish_top_level(front, &body, name->span);
    export_list names = {0};
    if (!language || language->provides_all) {
        gather(front, &names, true, NULL);
    }
    for (size_t index = 0; index < draft->provided.count; index++) {
        select_provided(front, draft->provided.items[index], &names);
    }
    for (size_t index = 0; index < names.count; index++) {
        ARENA_PUSH(&front->now.text->arena, &draft->library->exports, names.items[index]);
    }
    return NULL;
}

known_library *require_file(front_end *front, const syntax *name) {
    if (front->interp->options.confined) {
        EXPAND_FAIL(front, name, "require: files are " CONFINED_MESSAGE);
    }
    const char *path = inclusion_beside(front, name);
    char *real = arena_allocate(&front->forms, PATH_MAX);
    if (!realpath(path, real)) {
        EXPAND_FAIL(front, name, "cannot read %s: %m", path);
    }
    known_library *known = library_named(front, real);
    if (known) {
        return known;
    }
    for (const module_draft *open = front->now.module; open; open = open->requirer) {
        if (strcmp(open->library->name, real) == 0) {
            EXPAND_FAIL(front, name, "%s requires itself, by way of this file", path);
        }
    }
    expansion outer = front->now;
    module_draft draft = {.library = library_begin(front, real), .requirer = outer.module};
    front->now.module = &draft;
    expand_deeper(front, expand_module, name, (void *)path);
    front->now.module = outer.module;

    front->now.printer = outer.printer;
    front->now.only_imports = outer.only_imports;
    front->now.environment = outer.environment;
    return library_publish(front, draft.library);
}
