#include "library.h"

#include "body.h"
#include "builtins.h"
#include "inclusion.h"
#include "interp/instance/failure.h"
#include "require.h"
#include "standard_libraries.h"

#include <stdlib.h>
#include <unistd.h>

typedef ARENA_LIST(char) text_buffer;

static void append(front_end *front, text_buffer *buffer, const char *text, size_t length) {
    for (size_t index = 0; index < length; index++) {
        ARENA_PUSH(&front->forms, buffer, text[index]);
    }
}

/* (foo bar 1) becomes "foo/bar/1", followed by `suffix`. */
static const char *path_of(front_end *front, const syntax *name, const char *suffix) {
    bool valid = syntax_is_proper_list(name) && name->count > 0;
    text_buffer path = {0};
    for (size_t index = 0; valid && index < name->count; index++) {
        const syntax *part = name->items[index];
        valid =
            syntax_is_identifier(part) ||
            (part->kind == SYNTAX_VALUE && is_fixnum(*part->value) && to_fixnum(*part->value) >= 0);
        const char *word =
            syntax_is_identifier(part) ? part->identifier->text : expand_describe(front, part);
        append(front, &path, "/", index > 0);
        append(front, &path, word, strlen(word));
    }
    if (!valid) {
        EXPAND_FAIL(front, name, "expected a library's name, such as (scheme base)");
    }
    append(front, &path, suffix, strlen(suffix) + 1);
    return path.items;
}

static known_library *library_make(front_end *front, const char *name) {
    keeper *text = front->now.text;
    known_library *made = ARENA_NEW(&text->arena, known_library);
    made->name = arena_copy(&text->arena, name, strlen(name));
    made->keeper = text;
    return made;
}

known_library *library_begin(front_end *front, const char *name) {
    keeper_keep(front->now.text, front->now.form->object);
    return library_make(front, name);
}

static identifier *key_of(front_end *front, const char *path) {
    return syntax_intern(&front->identifiers, path, strlen(path));
}

known_library *library_publish(front_end *front, known_library *library) {
    bool is_passing = front->now.rehearsal && library->keeper != keepers_root(front->interp);
    name_table_put(front, is_passing ? front->now.rehearsal : &front->libraries,
                   key_of(front, library->name), library, keeper_reference(library->keeper));
    return library;
}

binding *library_builtin(front_end *front, const builtin_module *module, identifier *name) {
    binding *builtin = ARENA_NEW(&front->now.text->arena, binding);
    builtin->holder = keeper_reference(front->now.text);
    builtin->kind = BINDING_BUILTIN;
    builtin->builtin = name;
    builtin->owner = builtins_environment(front, module);
    return builtin;
}

typedef struct export_gatherer {
    front_end *front;
    known_library *library;
    const builtin_module *module;
} export_gatherer;

static void export_builtin(const export_gatherer *gatherer, const char *text, size_t length) {
    front_end *front = gatherer->front;
    identifier *name = syntax_intern(&front->identifiers, text, length);
    ARENA_PUSH(&front->now.text->arena, &gatherer->library->exports,
               ((named_binding){name, library_builtin(front, gatherer->module, name)}));
}

static void export_any(void *gatherer, const char *name) {
    export_builtin(gatherer, name, strlen(name));
}

static void export_words(const export_gatherer *gatherer, const char *words) {
    for (const char *word = words; word && *word; word = strchr(word, ' ') + 1) {
        export_builtin(gatherer, word, strcspn(word, " "));
    }
}

known_library *library_of_module(front_end *front, const builtin_module *module) {
    known_library *made = word_map_get(&front->module_libraries, (uintptr_t)module);
    if (made) {
        return made;
    }
    keeper *outer = front_switch_text(front, keepers_root(front->interp));
    made = library_make(front, module->name);
    export_gatherer gatherer = {front, made, module};
    export_words(&gatherer, module->shares);
    builtins_each_name(front, module, export_any, &gatherer);
    const builtin_module *seen;
    for (size_t step = 1; (seen = module_seen(module, step)); step++) {
        if (seen != builtin_modules && strcmp(seen->name, "racket") != 0) {
            builtins_each_name(front, seen, export_any, &gatherer);
        }
    }
    front_switch_text(front, outer);
    word_map_put(&front->module_libraries, &front->permanent, (uintptr_t)module, made);
    return made;
}

static known_library *make_standard(front_end *front, const standard_library *row) {
    keeper *outer = front_switch_text(front, keepers_root(front->interp));
    export_gatherer gatherer = {front, library_make(front, row->name), builtin_modules};
    export_words(&gatherer, row->exports);
    if (!row->exports) {
        builtins_each_name(front, builtin_modules, export_any, &gatherer);
    }
    front_switch_text(front, outer);
    return library_publish(front, gatherer.library);
}

known_library *library_named(front_end *front, const char *path) {
    const identifier *key = key_of(front, path);
    known_library *known =
        front->now.rehearsal ? name_table_get(front, front->now.rehearsal, key) : NULL;
    known = known ? known : name_table_get(front, &front->libraries, key);
    if (known && front->now.text) {
        keeper_keep_once(front->now.text, keeper_reference(known->keeper), &known->kept_by);
    }
    if (known) {
        return known;
    }
    for (const standard_library *row = standard_libraries; row->name; row++) {
        if (strcmp(row->name, path) == 0) {
            return make_standard(front, row);
        }
    }
    return NULL;
}

static known_library *find_known(front_end *front, const syntax *name) {
    return library_named(front, path_of(front, name, ""));
}

binding *library_export(front_end *front, const syntax *library_name, identifier *name) {
    const char *path = path_of(front, library_name, "");
    for (const standard_library *row = standard_libraries; row->name; row++) {
        if (strcmp(row->name, path) == 0) {
            EXPAND_FAIL(front, library_name, "the library %s is built in",
                        expand_describe(front, library_name));
        }
    }
    known_library *library = find_known(front, library_name);
    front_switch_text(front, library ? library->keeper : keepers_root(front->interp));
    library = library ? library : library_publish(front, library_make(front, path));
    for (size_t index = 0; index < library->exports.count; index++) {
        named_binding *export = &library->exports.items[index];
        if (export->name == name && export->binding->owner == &front->host) {
            return export->binding;
        }
    }
    binding *made = environment_make_global(front, &front->host, name, VALUE_UNBOUND);
    made->defined = true;
    ARENA_PUSH(&library->keeper->arena, &library->exports, ((named_binding){name, made}));
    return made;
}

/* Looks beside the file that asks, beside the main file, in the working folder, and then in the
 * folders of MIDDEN_LIBRARY_PATH. */
static const char *find_file(front_end *front, const syntax *name) {
    if (front->interp->options.confined) {
        return NULL;
    }
    const char *file = path_of(front, name, ".sld");
    const char *neighbours[] = {name->span.source ? name->span.source->name : NULL,
                                front->main_file, NULL};
    for (size_t index = 0; index < sizeof neighbours / sizeof *neighbours; index++) {
        const char *path = inclusion_path(front, neighbours[index], file);
        if (access(path, F_OK) == 0) {
            return path;
        }
    }
    for (const char *folders = getenv("MIDDEN_LIBRARY_PATH"); folders && *folders;) {
        size_t length = strcspn(folders, ":");
        text_buffer path = {0};
        append(front, &path, folders, length);
        append(front, &path, "/", length > 0);
        append(front, &path, file, strlen(file) + 1);
        if (access(path.items, F_OK) == 0) {
            return path.items;
        }
        folders += length + (folders[length] == ':');
    }
    return NULL;
}

bool library_exists(front_end *front, const syntax *name) {
    return find_known(front, name) || module_of_library(path_of(front, name, "")) ||
           find_file(front, name);
}

/* A library while it is being defined. */
typedef struct library_draft {
    known_library *library;
    syntax_list exports;
    ARENA_LIST(const syntax *) parts; /* lists of the forms of its body */
    const struct library_draft *importer;
} library_draft;

static void define_library(front_end *front, const syntax *form, scanned_body *outer_body);

static void *load_file(front_end *front, const syntax *name, void *path) {
    syntax_list forms = {0};
    inclusion_read(front, name, path, false, &forms);
    for (size_t index = 0; index < forms.count; index++) {
        const syntax *form = forms.items[index];
        if (!syntax_is_proper_list(form) || form->count < 2 ||
            !syntax_is_spelled(form->items[0], "define-library")) {
            EXPAND_FAIL(front, form, "a library's file may hold only define-library forms");
        }
        define_library(front, form, NULL);
    }
    return find_known(front, name);
}

known_library *library_find(front_end *front, const syntax *name) {
    known_library *found = find_known(front, name);
    if (found) {
        return found;
    }
    for (const library_draft *open = front->now.draft; open; open = open->importer) {
        if (strcmp(open->library->name, path_of(front, name, "")) == 0) {
            EXPAND_FAIL(front, name, "the library %s imports itself", expand_describe(front, name));
        }
    }
    /* A program's own file for a SRFI wins over the module. */
    const char *path = find_file(front, name);
    const builtin_module *module = module_of_library(path_of(front, name, ""));
    if (!path && module) {
        return library_of_module(front, module);
    }
    if (!path && front->interp->options.confined) {
        EXPAND_FAIL(front, name, "there is no library %s, and files are " CONFINED_MESSAGE,
                    expand_describe(front, name));
    }
    if (!path) {
        EXPAND_FAIL(front, name,
                    "there is no library %s: none is defined, and no file %s was found",
                    expand_describe(front, name), path_of(front, name, ".sld"));
    }
    found = expand_deeper(front, load_file, name, (void *)path);
    if (!found) {
        EXPAND_FAIL(front, name, "%s does not define the library %s", path,
                    expand_describe(front, name));
    }
    return found;
}

static void *start(front_end *front, const syntax *form, void *context) {
    known_library *library = context;
    for (size_t index = 0; library->body && index < library->imports.count; index++) {
        expand_deeper(front, start, form, library->imports.items[index]);
    }
    if (library->body) {
        mdn_value link[] = {library->keeper->object, front->started->value};
        front->started->value = front_make_object(front, 2, 0, link);
        ARENA_PUSH(&front->permanent, &front->library_bodies, library->body);
        library->body = NULL;
    }
    return NULL;
}

void library_start(front_end *front, known_library *library) {
    if (!front->now.rehearsal) {
        start(front, &(syntax){0}, library);
    }
}

static void *declare_each(front_end *front, const syntax *declarations, void *context);

static void declare(front_end *front, const syntax *form, library_draft *draft) {
    const syntax *head = syntax_is_proper_list(form) && form->count ? form->items[0] : NULL;
    const char *word = head && syntax_is_identifier(head) ? head->identifier->text : "";
    if (strcmp(word, "export") == 0) {
        for (size_t index = 1; index < form->count; index++) {
            ARENA_PUSH(&front->forms, &draft->exports, form->items[index]);
        }
    } else if (strcmp(word, "import") == 0) {
        for (size_t index = 1; index < form->count; index++) {
            ARENA_PUSH(&front->now.text->arena, &draft->library->imports,
                       import_set(front, form->items[index]));
        }
    } else if (strcmp(word, "begin") == 0) {
        ARENA_PUSH(&front->forms, &draft->parts, syntax_drop(&front->forms, form, 1));
    } else if (strcmp(word, "include") == 0 || strcmp(word, "include-ci") == 0) {
        ARENA_PUSH(&front->forms, &draft->parts,
                   inclusion_of_files(front, form, strcmp(word, "include-ci") == 0));
    } else if (strcmp(word, "include-library-declarations") == 0) {
        expand_deeper(front, declare_each, inclusion_of_files(front, form, false), draft);
    } else if (strcmp(word, "cond-expand") == 0) {
        expand_deeper(front, declare_each, inclusion_of_choice(front, form), draft);
    } else {
        EXPAND_FAIL(front, form,
                    "expected export, import, begin, include or cond-expand: a library's "
                    "definitions go inside (begin ...)");
    }
}

static void *declare_each(front_end *front, const syntax *declarations, void *context) {
    for (size_t index = 0; index < declarations->count; index++) {
        declare(front, declarations->items[index], context);
    }
    return NULL;
}

named_binding library_resolve_export(front_end *front, const syntax *inside,
                                     const syntax *outside) {
    if (!syntax_is_identifier(inside) || !syntax_is_identifier(outside)) {
        EXPAND_FAIL(front, syntax_is_identifier(inside) ? outside : inside,
                    "bad export: expected a name or (rename name new-name)");
    }
    binding *found = environment_resolve(front, inside->identifier, NULL);
    if (!found || !found->defined) {
        EXPAND_FAIL(front, inside, "%s is exported, but neither defined nor imported",
                    inside->identifier->text);
    }
    if (found->kind == BINDING_GLOBAL && found->owner->module) {
        /* So that a program gets its own copy, as from a standard library. */
        const char *name = found->global->name;
        found = library_builtin(front, found->owner->module,
                                syntax_intern(&front->identifiers, name, strlen(name)));
    }
    return (named_binding){outside->identifier->plain, found};
}

static named_binding resolve_export(front_end *front, const syntax *export) {
    bool renames = syntax_is_proper_list(export) && export->count == 3 &&
                   syntax_is_spelled(export->items[0], "rename");
    return library_resolve_export(front, renames ? export->items[1] : export,
                                  renames ? export->items[2] : export);
}

static void define_library(front_end *front, const syntax *form, scanned_body *outer_body) {
    (void)outer_body;
    if (front->scopes.depth) {
        EXPAND_FAIL(front, form, "define-library belongs at top level");
    }
    expansion outer = front->now;
    library_draft draft = {.library = library_begin(front, path_of(front, form->items[1], "")),
                           .importer = outer.draft};
    front->now.draft = &draft;

    front->now.environment = environment_create(front);
    front->now.environment->sees_extras = true;

    declare_each(front, syntax_drop(&front->forms, form, 2), &draft);
    scanned_body body = {0};
    for (size_t index = 0; index < draft.parts.count; index++) {
        body_scan_each(front, draft.parts.items[index], 0, &body);
    }
    draft.library->body = body_finish_top_level(front, &body, form->span);
    for (size_t index = 0; index < draft.exports.count; index++) {
        ARENA_PUSH(&front->now.text->arena, &draft.library->exports,
                   resolve_export(front, draft.exports.items[index]));
    }
    library_publish(front, draft.library);

    front->now.draft = outer.draft;

    front->now.environment = outer.environment;
}

const special_form library_forms[] = {
    {"import", "(import (library name) ...)", 1, OPERANDS_ANY, NULL, import_scan},
    {"define-library", "(define-library (library name) declaration ...)", 1, OPERANDS_ANY, NULL,
     define_library},
    {"%require", "(require library ...)", 0, OPERANDS_ANY, NULL, require_scan},
    {"%provide", "(provide name ...)", 0, OPERANDS_ANY, NULL, provide_scan},
    {0}};
