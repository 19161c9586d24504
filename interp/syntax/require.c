/* What a `require` form selects, and from where. */
#include "require.h"

#include "builtins.h"

#include <stdio.h>
#include <string.h>

/* Racket's libraries, and the modules that stand in for them. */
static const struct {
    const char *module;
    const char *paths;
} stand_ins[] = {
    {"racket", "racket racket/base racket/bool racket/contract racket/format racket/function "
               "racket/include racket/list racket/local racket/match racket/math racket/port "
               "racket/pretty racket/promise racket/sequence racket/set racket/stream "
               "racket/string racket/vector scheme scheme/base scheme/list scheme/math "
               "mzscheme "},
    {"rackunit", "rackunit rackunit/text-ui "},
    {"trace", "racket/trace mzlib/trace "},
    {"mlist", "compatibility/mlist racket/mpair scheme/mpair "},
    {"r5rs", "r5rs rnrs/mutable-pairs-6 "},
    {"sicp", "sicp neil/sicp "},
    {"plai", "plai plai/datatype plai/test-harness "},
};

typedef struct required_names {
    export_list names;
    const builtin_module *module; /* that they come from, unless it is a file */
    bool is_whole;
} required_names;

static const builtin_module *stand_in_for(const char *path) {
    for (size_t index = 0; index < sizeof stand_ins / sizeof *stand_ins; index++) {
        if (words_include(stand_ins[index].paths, path)) {
            return module_named(stand_ins[index].module, strlen(stand_ins[index].module));
        }
    }
    return module_of_library(path);
}

static const builtin_module *find_module(front_end *front, const syntax *set, const char *path) {
    if (strstr(path, "pict") || strstr(path, "soegaard") || strstr(path, "image") ||
        strstr(path, "graphics") || strstr(path, "draw")) {
        EXPAND_FAIL(front, set, "Midden has no pictures, so it lacks %s: run this in DrRacket",
                    path);
    }
    bool is_planet = set->kind == SYNTAX_LIST && strstr(path, "(planet neil/sicp") == path;
    const builtin_module *module = stand_in_for(is_planet ? "sicp" : path);
    if (!module) {
        EXPAND_FAIL(front, set,
                    "Midden lacks Racket's library %s: remove it from the require, or run this in "
                    "Racket",
                    path);
    }
    return module;
}

/* Older programs write (lib "27.ss" "srfi") for srfi/27, and (lib "trace.ss") for mzlib/trace. */
static const char *library_path(front_end *front, const syntax *set) {
    if (!syntax_is_proper_list(set) || set->count < 2 || !syntax_is_spelled(set->items[0], "lib") ||
        set->items[1]->kind != SYNTAX_STRING || set->items[set->count - 1]->kind != SYNTAX_STRING) {
        return expand_describe(front, set);
    }
    const char *file = set->items[1]->text;
    const char *folder = set->count > 2      ? set->items[set->count - 1]->text
                         : strchr(file, '/') ? ""
                                             : "mzlib";
    size_t size = strlen(folder) + strlen(file) + 2;
    char *path = arena_allocate(&front->forms, size);
    (void)snprintf(path, size, "%s%s%.*s", folder, *folder ? "/" : "", (int)strcspn(file, "."),
                   file);
    return path;
}

static void select_source(front_end *front, const syntax *set, required_names *selection) {
    bool is_file =
        syntax_is_proper_list(set) && set->count == 2 && syntax_is_spelled(set->items[0], "file");
    const syntax *name = is_file ? set->items[1] : set;
    const char *path = library_path(front, set);
    known_library *library;
    if (name->kind == SYNTAX_STRING) {
        library = require_file(front, name);
        library_start(front, library);
    } else if (strncmp(path, "srfi/", strlen("srfi/")) != 0 ||
               !(library = library_named(front, path))) {
        selection->module = find_module(front, set, path);
        library = library_of_module(front, selection->module);
    }
    selection->is_whole = true;
    selection->names.count = selection->names.capacity = library->exports.count;
    selection->names.items = arena_copy(&front->forms, library->exports.items,
                                        library->exports.count * sizeof(named_binding));
}

/* Takes a name out of the selection. Racket's libraries pass on names of the core, too. */
static binding *take(front_end *front, const syntax *set, required_names *selection,
                     word_map *places, const syntax *name) {
    if (!syntax_is_identifier(name)) {
        EXPAND_FAIL(front, name, "expected a name, but found %s", expand_describe(front, name));
    }
    identifier *plain = name->identifier->plain;
    named_binding *found = word_map_get(places, (uintptr_t)plain);
    if (found) {
        found->name = NULL;
        return found->binding;
    }
    if (!selection->module || plain->text[0] == '%' ||
        !builtins_find_in(front, selection->module, plain)) {
        EXPAND_FAIL(front, name, "%s does not provide %s%s", expand_describe(front, set->items[1]),
                    plain->text, selection->module ? " in Midden" : "");
    }
    return library_builtin(front, selection->module, plain);
}

/* The operands of only-in, except-in and rename-in are names or (name new-name). */
static void narrow(front_end *front, const syntax *set, required_names *selection,
                   bool keeps_listed, bool keeps_others) {
    word_map places = import_index(front, &selection->names);
    export_list kept = {0};
    for (size_t index = 2; index < set->count; index++) {
        const syntax *item = set->items[index];
        bool renames =
            syntax_is_proper_list(item) && item->count == 2 && syntax_is_identifier(item->items[1]);
        binding *meaning = take(front, set, selection, &places, renames ? item->items[0] : item);
        if (keeps_listed) {
            identifier *name = (renames ? item->items[1] : item)->identifier->plain;
            ARENA_PUSH(&front->forms, &kept, ((named_binding){name, meaning}));
        }
    }
    for (size_t index = 0; keeps_others && index < selection->names.count; index++) {
        if (selection->names.items[index].name) {
            ARENA_PUSH(&front->forms, &kept, selection->names.items[index]);
        }
    }
    selection->names = kept;
    selection->is_whole &= !keeps_listed;
}

typedef struct name_adder {
    front_end *front;
    export_list *names;
} name_adder;

static void add_core_name(void *context, const char *text) {
    const name_adder *adder = context;
    front_end *front = adder->front;
    identifier *name = syntax_intern(&front->identifiers, text, strlen(text));
    ARENA_PUSH(&front->forms, adder->names,
               ((named_binding){name, library_builtin(front, builtin_modules, name)}));
}

static void add_prefix(front_end *front, const syntax *prefix, required_names *selection) {
    export_list all = {0};
    if (selection->module && selection->is_whole) {
        builtins_each_name(front, builtin_modules, add_core_name, &(name_adder){front, &all});
    }
    for (size_t index = 0; index < selection->names.count; index++) {
        ARENA_PUSH(&front->forms, &all, selection->names.items[index]);
    }
    import_add_prefix(front, prefix, &all);
    selection->names = all;
    selection->is_whole = false;
}

static void *select_names(front_end *front, const syntax *set, void *context) {
    required_names *selection = context;
    bool is_form =
        syntax_is_proper_list(set) && set->count >= 2 && syntax_is_identifier(set->items[0]);
    const char *word = is_form ? set->items[0]->identifier->text : "";
    if (words_include("only-in only except-in all-except rename-in ", word)) {
        expand_deeper(front, select_names, set->items[1], selection);
        narrow(front, set, selection, !strstr(word, "except"), !strstr(word, "only"));
    } else if (words_include("prefix-in prefix ", word) && set->count == 3 &&
               syntax_is_identifier(set->items[1])) {
        expand_deeper(front, select_names, set->items[2], selection);
        add_prefix(front, set->items[1], selection);
    } else if (strcmp(word, "rename") == 0 && set->count == 4) {
        syntax *pair[] = {set->items[3], set->items[2]};
        syntax *items[] = {set->items[0], set->items[1],
                           syntax_of_items(&front->forms, pair, 2, NULL, set->span)};
        expand_deeper(front, select_names, set->items[1], selection);
        narrow(front, syntax_of_items(&front->forms, items, 3, NULL, set->span), selection, true,
               false);
    } else if (strcmp(word, "for-syntax") != 0) {
        select_source(front, set, selection);
    }
    return NULL;
}

/* One module stands in for many libraries, so requiring a whole one only adds the names that the
 * language lacks. The program's own definitions win over all. */
static bool is_wanted(front_end *front, const required_names *selection, identifier *name) {
    if (name->defined_later && front->now.environment == &front->interaction) {
        return false;
    }
    bool is_weak = selection->is_whole && selection->module == stand_in_for("racket");
    return !is_weak || !environment_offers(front, name);
}

void require_scan(front_end *front, const syntax *form, scanned_body *body) {
    (void)body;
    if (front->scopes.depth) {
        EXPAND_FAIL(front, form, "require belongs at top level");
    }
    for (size_t operand = 1; operand < form->count; operand++) {
        required_names selection = {0};
        select_names(front, form->items[operand], &selection);
        for (size_t index = 0; index < selection.names.count; index++) {
            named_binding required = selection.names.items[index];
            if (is_wanted(front, &selection, required.name)) {
                environment_put(front, front->now.environment, required.name, required.binding);
            }
        }
    }
}
