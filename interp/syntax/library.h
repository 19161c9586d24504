/* Libraries: the standard ones, and those of define-library. A library is expanded where it is
 * defined, and runs once, before the first form that imports it. */
#ifndef INTERP_SYNTAX_LIBRARY_H
#define INTERP_SYNTAX_LIBRARY_H

#include "expander.h"

typedef struct named_binding {
    identifier *name;
    binding *binding;
} named_binding;

typedef ARENA_LIST(named_binding) export_list;

typedef struct known_library {
    const char *name; /* its words, joined by slashes */
    export_list exports;
    ARENA_LIST(struct known_library *) imports;
    core_node *body;  /* NULL once it is on its way to being run */
    keeper *keeper;   /* of the text that defined it */
    uint64_t kept_by; /* see keeper_keep_once */
} known_library;

/* A library that the current form defines. It belongs to the current text. */
known_library *library_begin(front_end *front, const char *name);

/* Lets library_named find it, and returns it. */
known_library *library_publish(front_end *front, known_library *library);

/* The standard or published library of that name, or NULL. */
known_library *library_named(front_end *front, const char *path);

known_library *library_of_module(front_end *front, const builtin_module *module);

/* Stands for a name that the module sees, until a program mentions it. */
binding *library_builtin(front_end *front, const builtin_module *module, identifier *name);

/* What `inside` means in the current environment, under the name `outside`. */
named_binding library_resolve_export(front_end *front, const syntax *inside, const syntax *outside);

/* Whether a library of that name is defined, or has a file. */
bool library_exists(front_end *front, const syntax *name);

/* The library of that name, loaded from its file if need be. */
known_library *library_find(front_end *front, const syntax *name);

/* The variable by which a host exports `name`. The library is made if need be. */
binding *library_export(front_end *front, const syntax *library_name, identifier *name);

/* Has the library's body run before the current form, after those of its imports. */
void library_start(front_end *front, known_library *library);

/* Binds the names of an import set in the current environment, and returns their library. */
known_library *import_set(front_end *front, const syntax *set);

/* From each name to its place in the list. */
word_map import_index(front_end *front, const export_list *names);

void import_add_prefix(front_end *front, const syntax *word, export_list *names);

/* The definition_scanner of `import`. */
void import_scan(front_end *front, const syntax *form, scanned_body *body);

#endif
