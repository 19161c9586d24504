#include "own_names.h"

void own_names_note_definition(const syntax *form) {
    if (form->kind != SYNTAX_LIST || form->count < 2 ||
        !syntax_is_spelled(form->items[0], "define")) {
        return;
    }
    const syntax *name = form->items[1];
    while (name->kind == SYNTAX_LIST && name->count) {
        name = name->items[0];
    }
    if (syntax_is_identifier(name)) {
        name->identifier->defined_later = true;
    }
}

static bool is_doubtful(front_end *front, const syntax *name, word_map *examined) {
    if (word_map_get(examined, (uintptr_t)name->identifier)) {
        return false;
    }
    word_map_put(examined, &front->data, (uintptr_t)name->identifier, name->identifier);
    return words_include("include include-ci ", name->identifier->text) ||
           environment_may_yield(front, name->identifier);
}

bool own_names_are_in_doubt(front_end *front, const source_language *language, const syntax *form,
                            word_map *examined) {
    if (front->now.environment != &front->interaction) {
        return false;
    }
    if (language) {
        return true; /* all its forms yield */
    }
    ARENA_LIST(const syntax *) pending = {0};
    ARENA_PUSH(&front->forms, &pending, form);
    while (pending.count > 0) {
        const syntax *part = pending.items[--pending.count];
        if (syntax_is_identifier(part) && is_doubtful(front, part, examined)) {
            return true;
        }
        /* What has a label may be shared many times over, and braces ask for BCFAE's form. */
        bool has_items = part->kind == SYNTAX_LIST && !part->labelled;
        size_t first =
            has_items && part->braces && part->count && syntax_is_identifier(part->items[0]);
        for (size_t index = first; has_items && index < part->count; index++) {
            ARENA_PUSH(&front->forms, &pending, part->items[index]);
        }
    }
    return false;
}
