/* Import sets: only, except, prefix and rename. */
#include "library.h"

#include <string.h>

/* A set as it is narrowed and renamed, from its library outwards. */
typedef struct name_selection {
    known_library *library;
    export_list names;
} name_selection;

static bool is_modifier(const syntax *set, const char *word) {
    return syntax_is_spelled(set->items[0], word) && set->count >= 2 &&
           set->items[1]->kind == SYNTAX_LIST;
}

word_map import_index(front_end *front, const export_list *names) {
    word_map places = {0};
    for (size_t index = 0; index < names->count; index++) {
        word_map_put(&places, &front->forms, (uintptr_t)names->items[index].name,
                     &names->items[index]);
    }
    return places;
}

static named_binding *find_name(front_end *front, const word_map *places, const syntax *set,
                                const syntax *name) {
    named_binding *found = syntax_is_identifier(name)
                               ? word_map_get(places, (uintptr_t)name->identifier->plain)
                               : NULL;
    if (!found) {
        EXPAND_FAIL(front, name, "%s does not export %s", expand_describe(front, set->items[1]),
                    expand_describe(front, name));
    }
    return found;
}

static void keep_or_drop(front_end *front, const syntax *set, export_list *names,
                         bool keeps_listed) {
    word_map places = import_index(front, names);
    bool *listed = ARENA_ARRAY(&front->forms, bool, names->count);
    for (size_t index = 2; index < set->count; index++) {
        listed[find_name(front, &places, set, set->items[index]) - names->items] = true;
    }
    size_t kept = 0;
    for (size_t index = 0; index < names->count; index++) {
        if (listed[index] == keeps_listed) {
            names->items[kept++] = names->items[index];
        }
    }
    names->count = kept;
}

static void rename_listed(front_end *front, const syntax *set, export_list *names) {
    word_map places = import_index(front, names);
    for (size_t index = 2; index < set->count; index++) {
        const syntax *pair = set->items[index];
        if (!syntax_is_proper_list(pair) || pair->count != 2 ||
            !syntax_is_identifier(pair->items[1])) {
            EXPAND_FAIL(front, pair, "bad rename: expected (name new-name)");
        }
        find_name(front, &places, set, pair->items[0])->name = pair->items[1]->identifier->plain;
    }
}

void import_add_prefix(front_end *front, const syntax *word, export_list *names) {
    const identifier *prefix = word->identifier;
    for (size_t index = 0; index < names->count; index++) {
        const identifier *name = names->items[index].name;
        size_t length = prefix->length + name->length;
        char *text = arena_allocate(&front->forms, length);
        memcpy(mempcpy(text, prefix->text, prefix->length), name->text, name->length);
        names->items[index].name = syntax_intern(&front->identifiers, text, length);
        expand_spend(front, word);
    }
}

static void *select_names(front_end *front, const syntax *set, void *context) {
    name_selection *selection = context;
    export_list *names = &selection->names;
    if (!syntax_is_proper_list(set) || set->count == 0) {
        EXPAND_FAIL(front, set, "expected a library's name, such as (scheme base)");
    }
    bool only = is_modifier(set, "only");
    if (!only && !is_modifier(set, "except") && !is_modifier(set, "prefix") &&
        !is_modifier(set, "rename")) {
        selection->library = library_find(front, set);
        *names = selection->library->exports;
        names->items =
            arena_copy(&front->forms, names->items, names->count * sizeof(named_binding));
        return NULL;
    }
    expand_deeper(front, select_names, set->items[1], selection);
    if (is_modifier(set, "prefix")) {
        if (set->count != 3 || !syntax_is_identifier(set->items[2])) {
            EXPAND_FAIL(front, set, "bad prefix: expected (prefix import-set name)");
        }
        import_add_prefix(front, set->items[2], names);
    } else if (is_modifier(set, "rename")) {
        rename_listed(front, set, names);
    } else {
        keep_or_drop(front, set, names, only);
    }
    return NULL;
}

known_library *import_set(front_end *front, const syntax *set) {
    name_selection selection = {0};
    select_names(front, set, &selection);

    for (size_t index = 0; index < selection.names.count; index++) {
        named_binding imported = selection.names.items[index];
        const binding *present = environment_get(front, front->now.environment, imported.name);
        /* A file that is loaded may import again a builtin that the program has redefined. */
        bool is_own = present && present->kind == BINDING_GLOBAL && present->defined &&
                      present->owner == front->now.environment && !present->offered_by &&
                      imported.binding->kind == BINDING_BUILTIN &&
                      imported.binding->builtin == imported.name;
        if (!is_own) {
            environment_put(front, front->now.environment, imported.name, imported.binding);
        }
    }
    return selection.library;
}

void import_scan(front_end *front, const syntax *form, scanned_body *body) {
    (void)body;
    if (front->scopes.depth) {
        EXPAND_FAIL(front, form, "import belongs at top level");
    }
    for (size_t index = 1; index < form->count; index++) {
        known_library *imported = import_set(front, form->items[index]);
        front->now.imported_standard |= strncmp(imported->name, "scheme/", strlen("scheme/")) == 0;
        library_start(front, imported);
    }
}
