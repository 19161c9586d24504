#include "modules.h"

#include <string.h>

const builtin_module builtin_modules[] = {
    {"scheme", NULL, NULL, NULL},
    {"srfi-1", "srfi/1",
     "append assoc assq assv caaaar caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar "
     "caddar cadddr caddr cadr car cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr "
     "cddar cdddar cddddr cdddr cddr cdr cons filter for-each length list list-copy list-ref "
     "make-list map member memq memv null? pair? reverse set-car! set-cdr! ",
     NULL},
    {"srfi-2", "srfi/2", NULL, NULL},
    {"srfi-8", "srfi/8", NULL, NULL},
    {"srfi-26", "srfi/26", NULL, NULL},
    {"srfi-27", "srfi/27", NULL, NULL},
    {"srfi-28", "srfi/28", NULL, NULL},
    {"srfi-41", "srfi/41", NULL, NULL},
    {"srfi-95", "srfi/95", NULL, NULL},
    {"srfi-111", "srfi/111", "box? ", NULL},
    {"srfi-151", "srfi/151", NULL, NULL},
    {"mit", "midden/mit", NULL, "srfi-1 srfi-95 srfi-151 "},
    {"r5rs", NULL, NULL, NULL},
    {"sicp", NULL, NULL, "r5rs "},
    {"racket", NULL, NULL, NULL},
    {"plai", NULL, NULL, "racket "},
    {"mutator", NULL, NULL, "plai racket "},
    {"rackunit", NULL, NULL, "racket "},
    {"trace", NULL, NULL, "racket "},
    {"mlist", NULL, NULL, "racket "},
    {0}};

#define NOT_IN_R5RS "with rec fun if0 seqn newbox openbox setbox import define-library "
#define NOT_IN_RACKET NOT_IN_R5RS "set-car! set-cdr! guard define-record-type "
#define R5RS_EARLY "#%require define-syntax "
#define RACKET_EARLY R5RS_EARLY "require define-syntax-rule "

const source_language source_languages[] = {
    {"sicp", "sicp", NOT_IN_R5RS, R5RS_EARLY, false, false},
    {"planet neil/sicp", "sicp", NOT_IN_R5RS, R5RS_EARLY, false, false},
    {"r5rs", "r5rs", NOT_IN_R5RS, R5RS_EARLY, true, false},
    {"racket", "racket", NOT_IN_RACKET, RACKET_EARLY, false, false},
    {"racket/base", "racket", NOT_IN_RACKET, RACKET_EARLY, false, false},
    {"plai", "plai", NOT_IN_RACKET, RACKET_EARLY "define-type ", false, true},
    {"plai/gc2/mutator", "mutator", NOT_IN_RACKET, NULL, false, false},
    {"plai/mutator", "mutator", NOT_IN_RACKET, NULL, false, false},
    {0}};

const builtin_module *module_named(const char *name, size_t length) {
    for (const builtin_module *row = builtin_modules; row->name; row++) {
        if (strncmp(row->name, name, length) == 0 && row->name[length] == '\0') {
            return row;
        }
    }
    return NULL;
}

const builtin_module *module_of_library(const char *library) {
    for (const builtin_module *row = builtin_modules; row->name; row++) {
        if (row->library && strcmp(row->library, library) == 0) {
            return row;
        }
    }
    return NULL;
}

const builtin_module *module_seen(const builtin_module *module, size_t step) {
    if (step == 0) {
        return module;
    }
    for (const char *word = module->extends; word && *word; word = strchr(word, ' ') + 1) {
        if (--step == 0) {
            return module_named(word, strcspn(word, " "));
        }
    }
    return step == 1 && module != builtin_modules ? builtin_modules : NULL;
}

const builtin_module *language_module(const source_language *language) {
    const char *name = language ? language->module : "mit";
    return module_named(name, strlen(name));
}

const source_language *language_named(const char *name) {
    for (const source_language *row = source_languages; row->name; row++) {
        size_t length = strlen(row->name);
        /* A version may follow the name of a PLaneT package. */
        if (strncmp(row->name, name, length) == 0 && (!name[length] || name[length] == ':')) {
            return row;
        }
    }
    return NULL;
}

const char *language_advice(const char *name) {
    if (strstr(name, "collector")) {
        return "collectors are chosen with --gc and written in C, so run the mutator instead";
    }
    if (words_include("scheme scheme/base mzscheme racket/load ", name)) {
        return "most such programs run if this line is changed to #lang racket";
    }
    if (strstr(name, "typed") || strcmp(name, "plait") == 0) {
        return "run it in Racket, or remove the types and use #lang plai or #lang racket";
    }
    return "run it in Racket, or use #lang sicp, r5rs, racket, racket/base, plai, plai/mutator or "
           "plai/gc2/mutator";
}

bool words_include(const char *words, const char *word) {
    size_t length = strlen(word);
    for (const char *found = words; words && length && (found = strstr(found, word)); found++) {
        if ((found == words || found[-1] == ' ') && found[length] == ' ') {
            return true;
        }
    }
    return false;
}
