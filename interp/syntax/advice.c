#include "advice.h"

#include "base/spelling.h"
#include "builtins.h"
#include "standard_libraries.h"

#include <stdio.h>

/* How a program gets the names of a module: with `import`, in Racket, and in #lang sicp or r5rs.
 */
static const struct {
    const char *module;
    const char *ways[3];
} homes[] = {
    {"racket", {"#lang racket", NULL, "(#%require racket)"}},
    {"sicp", {"#lang sicp", "#lang sicp", "#lang sicp"}},
    {"plai", {"#lang plai", "#lang plai", "#lang plai"}},
    {"mutator", {"#lang plai/gc2/mutator", "#lang plai/gc2/mutator", "#lang plai/gc2/mutator"}},
    {"rackunit",
     {"#lang racket with (require rackunit)", "(require rackunit)", "(#%require rackunit)"}},
    {"trace",
     {"#lang racket with (require racket/trace)", "(require racket/trace)",
      "(#%require racket/trace)"}},
    {"mlist", {NULL, "(require compatibility/mlist)", NULL}},
    {"mit", {"(import (midden mit))", "files without a #lang line", "files without a #lang line"}},
};

typedef struct advice {
    mdn_interp *interp;
    const char *name;
    size_t way;
    char places[256];
} advice;

static void add_place(advice *given, const char *place) {
    size_t used = strlen(given->places);
    (void)snprintf(given->places + used, sizeof given->places - used, "%s%s",
                   used ? " and in " : "", place);
}

/* `path` is the library's name, such as srfi/1. */
static void add_library(advice *given, const char *path) {
    static const char *const verbs[] = {"import", "require", "#%require"};
    int first = (int)strcspn(path, "/");
    char place[64];
    if (given->way == 0) {
        (void)snprintf(place, sizeof place, "(import (%.*s %s))", first, path, path + first + 1);
    } else {
        (void)snprintf(place, sizeof place, "(%s %s)", verbs[given->way], path);
    }
    add_place(given, place);
}

static void find_places(advice *given) {
    const char *standard = given->way == 0 ? standard_library_with(given->name) : NULL;
    if (standard) {
        add_library(given, standard);
        return;
    }
    for (const builtin_module *row = builtin_modules; row->name; row++) {
        if (strncmp(row->name, "srfi", strlen("srfi")) == 0 &&
            builtin_definition(given->interp, row->name, given->name)) {
            add_library(given, row->library);
        }
    }
    for (size_t index = 0; index < sizeof homes / sizeof *homes; index++) {
        if (homes[index].ways[given->way] &&
            builtin_definition(given->interp, homes[index].module, given->name)) {
            add_place(given, homes[index].ways[given->way]);
        }
    }
}

/* One edit in three characters is as far as a guess goes. */
static void consider(spelling_guess *guess, const char *word, size_t length) {
    spelling_guess tried = *guess;
    spelling_consider(&tried, word, length);
    if (tried.distance > 0 && tried.distance * 3 <= guess->typed_length) {
        *guess = tried;
    }
}

static void consider_name(void *guess, const char *name) {
    consider(guess, name, strlen(name));
}

/* Local variables have left no trace by now, so the words before the use stand in for them. */
static void consider_form(spelling_guess *guess, source_span span) {
    static const char separators[] = " \t\n()[]{}'`,\";";
    const char *end = span.source->text + span.start;
    const char *next = end;
    while (next > span.source->text && !(next[-1] == '\n' && next[0] == '(')) {
        next--;
    }
    while (next < end) {
        size_t length = strcspn(next, separators);
        consider(guess, next, length);
        next += length;
        next += *next == ';' ? strcspn(next, "\n") : *next == '"' ? strcspn(next + 1, "\"") + 2 : 1;
    }
}

void advice_for_unbound(mdn_interp *interp, const char *name, source_span span, char *text,
                        size_t size) {
    const source_language *language = interp->front->interaction.language;
    bool is_racket = language && words_include(language->hides, "set-car!");
    if (is_racket && words_include("set-car! set-cdr! ", name)) {
        (void)snprintf(text, size,
                       "Racket's pairs cannot be changed: use mcons and set-m%s, or #lang sicp",
                       name + strlen("set-"));
        return;
    }
    advice given = {interp, name, !language ? 0 : is_racket ? 1 : 2, ""};
    find_places(&given);
    spelling_guess guess = {.typed = name, .typed_length = strlen(name)};
    if (span.source) {
        consider_form(&guess, span);
    }
    front_each_name(interp->front, consider_name, &guess);
    if (*given.places) {
        (void)snprintf(text, size, "%s is in %s", name, given.places);
        return;
    }
    int used =
        guess.word ? snprintf(text, size, "did you mean %.*s?", (int)guess.length, guess.word) : 0;
    (void)snprintf(text + used, size - (size_t)used, "%s%s", is_racket && used ? "\n  " : "",
                   is_racket ? "if Racket has this name, it is in a part that Midden lacks: define "
                               "it, or run this in Racket"
                             : "");
}
