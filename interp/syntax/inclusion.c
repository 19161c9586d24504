#include "inclusion.h"

#include "body.h"
#include "interp/instance/failure.h"
#include "library.h"
#include "reader.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { INCLUDE_DEPTH_LIMIT = 100 };

const char *const front_features[] = {
    "r7rs",          "exact-closed", "ieee-float", "full-unicode", "ratios",  "posix",   "unix",
#ifdef __linux__
    "gnu-linux",
#endif
#ifdef __x86_64__
    "x86-64",
#endif
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    "little-endian",
#else
    "big-endian",
#endif
    "srfi-6",        "srfi-9",       "srfi-11",    "srfi-16",      "srfi-23", "srfi-39", "srfi-69",
    "srfi-1",        "srfi-2",       "srfi-8",     "srfi-26",      "srfi-27", "srfi-28", "srfi-41",
    "srfi-95",       "srfi-98",      "srfi-111",   "srfi-151",     "midden",  NULL};

const char *inclusion_path(front_end *front, const char *beside, const char *path) {
    const char *slash = beside && path[0] != '/' ? strrchr(beside, '/') : NULL;
    size_t folder = slash ? (size_t)(slash + 1 - beside) : 0;
    char *joined = arena_allocate(&front->forms, folder + strlen(path) + 1);
    memcpy(slash ? mempcpy(joined, beside, folder) : joined, path, strlen(path) + 1);
    return joined;
}

const source_language *inclusion_read(front_end *front, const syntax *form, const char *path,
                                      bool fold_case, syntax_list *forms) {
    uint32_t depth = form->span.source ? form->span.source->include_depth + 1 : 1;
    if (depth > INCLUDE_DEPTH_LIMIT) {
        EXPAND_FAIL(front, form, "files nest deeper than the limit of %d: does %s include itself?",
                    INCLUDE_DEPTH_LIMIT, path);
    }
    struct stat status;
    if (front->now.rehearsal && stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        EXPAND_FAIL(front, form, "%s can be read only once", path);
    }
    mdn_error error;
    source *text = source_read_file(strcmp(path, "-") == 0 ? "./-" : path, &error);
    if (!text) {
        EXPAND_FAIL(front, form, "%s", error.message);
    }
    text->include_depth = depth;
    front_adopt_source(front, text);
    lexer_state lexer = {.source = text,
                         .fold_case = fold_case,
                         .racket = front->now.environment->language != NULL,
                         .identifiers = &front->identifiers,
                         .arena = &front->forms,
                         .scratch = &front->scratch};
    size_t before = front->forms.used;
    for (syntax *next; (next = reader_next(&lexer));) {
        ARENA_PUSH(&front->forms, forms, next);
    }
    expand_allow(front, front->forms.used - before);
    return lexer.language;
}

const char *inclusion_beside(front_end *front, const syntax *name) {
    if (name->kind != SYNTAX_STRING || strlen(name->text) != name->count) {
        EXPAND_FAIL(front, name, "expected a file name in double quotes");
    }
    return inclusion_path(front, name->span.source ? name->span.source->name : NULL, name->text);
}

const syntax *inclusion_of_files(front_end *front, const syntax *form, bool fold_case) {
    if (front->interp->options.confined) {
        EXPAND_FAIL(front, form, "include: " CONFINED_MESSAGE);
    }
    syntax_list forms = {0};
    for (size_t index = 1; index < form->count; index++) {
        const syntax *name = form->items[index];
        const char *path = inclusion_beside(front, name);
        /* Other systems look in the working folder, so programs for them may rely on that. */
        bool elsewhere = access(path, F_OK) != 0 && access(name->text, F_OK) == 0;
        inclusion_read(front, form, elsewhere ? name->text : path, fold_case, &forms);
    }
    return syntax_of_items(&front->forms, forms.items, forms.count, NULL, form->span);
}

static bool has_feature(const syntax *name) {
    for (const char *const *feature = front_features; *feature; feature++) {
        if (syntax_is_spelled(name, *feature)) {
            return true;
        }
    }
    return false;
}

static void *check_requirement(front_end *front, const syntax *form, void *context) {
    bool *holds = context;
    if (syntax_is_identifier(form)) {
        *holds = has_feature(form);
        return NULL;
    }
    const syntax *head = syntax_is_proper_list(form) && form->count ? form->items[0] : form;
    if (syntax_is_spelled(head, "and") || syntax_is_spelled(head, "or")) {
        bool undecided = *holds = syntax_is_spelled(head, "and");
        for (size_t index = 1; index < form->count && *holds == undecided; index++) {
            expand_deeper(front, check_requirement, form->items[index], holds);
        }
    } else if (syntax_is_spelled(head, "not") && form->count == 2) {
        expand_deeper(front, check_requirement, form->items[1], holds);
        *holds = !*holds;
    } else if (syntax_is_spelled(head, "library") && form->count == 2) {
        *holds = library_exists(front, form->items[1]);
    } else {
        EXPAND_FAIL(front, form,
                    "expected a feature, (library name), (and ...), (or ...) or (not ...)");
    }
    return NULL;
}

const syntax *inclusion_of_choice(front_end *front, const syntax *form) {
    for (size_t index = 1; index < form->count; index++) {
        const syntax *clause = form->items[index];
        expand_require_list(front, form, clause, 1, SIZE_MAX);
        bool holds = syntax_is_spelled(clause->items[0], "else");
        if (!holds) {
            check_requirement(front, clause->items[0], &holds);
        }
        if (holds) {
            return syntax_drop(&front->forms, clause, 1);
        }
    }
    return syntax_drop(&front->forms, form, form->count);
}

static core_node *expand_include(front_end *front, const syntax *form) {
    return expand_sequence(front, inclusion_of_files(front, form, false), 0);
}

static void scan_include(front_end *front, const syntax *form, scanned_body *body) {
    body_scan_each(front, inclusion_of_files(front, form, false), 0, body);
}

static core_node *expand_include_folded(front_end *front, const syntax *form) {
    return expand_sequence(front, inclusion_of_files(front, form, true), 0);
}

static void scan_include_folded(front_end *front, const syntax *form, scanned_body *body) {
    body_scan_each(front, inclusion_of_files(front, form, true), 0, body);
}

static core_node *expand_choice(front_end *front, const syntax *form) {
    return expand_sequence(front, inclusion_of_choice(front, form), 0);
}

static void scan_choice(front_end *front, const syntax *form, scanned_body *body) {
    body_scan_each(front, inclusion_of_choice(front, form), 0, body);
}

const special_form inclusion_forms[] = {
    {"include", "(include \"file\" ...)", 1, OPERANDS_ANY, expand_include, scan_include},
    {"include-ci", "(include-ci \"file\" ...)", 1, OPERANDS_ANY, expand_include_folded,
     scan_include_folded},
    {"cond-expand", "(cond-expand (requirement form ...) ... (else form ...))", 0, OPERANDS_ANY,
     expand_choice, scan_choice},
    {0}};
