/* Rewrites one use of a macro. */
#include "macro_rule.h"

#include "interp/values/value.h"

#include <string.h>

typedef struct macro_rewrite {
    const rules_macro *macro;
    const syntax *use;
    syntax **slots;
} macro_rewrite;

/* What expand_deeper passes along. */
typedef struct visit {
    macro_rewrite *rewrite;
    const rule_part *part;
} visit;

static bool match(front_end *front, macro_rewrite *rewrite, const rule_part *pattern, syntax *form);

static bool same_datum(const syntax *left, const syntax *right) {
    if (left->kind != right->kind || left->kind == SYNTAX_CYCLE) {
        return false;
    }
    return left->kind == SYNTAX_VALUE
               ? mdn_same(*left->value, *right->value)
               : left->count == right->count && memcmp(left->text, right->text, left->count) == 0;
}

static bool match_repeated(front_end *front, macro_rewrite *rewrite, const rule_part *pattern,
                           syntax **items, size_t count) {
    memory_arena *arena = &front->forms;
    const rule_part *repeated = pattern->items.items[0];
    if (repeated->kind == PART_VARIABLE) {
        rewrite->slots[repeated->slot] =
            syntax_of_items(arena, items, count, NULL, rewrite->use->span);
        return true;
    }
    size_t width = pattern->slot_end - pattern->slot;
    syntax **slots = rewrite->slots + pattern->slot;
    syntax **columns = ARENA_ARRAY(arena, syntax *, width * count);
    for (size_t row = 0; row < count; row++) {
        if (!match(front, rewrite, repeated, items[row])) {
            return false;
        }
        for (size_t column = 0; column < width; column++) {
            columns[column * count + row] = slots[column];
        }
    }
    for (size_t column = 0; column < width; column++) {
        slots[column] =
            syntax_of_items(arena, columns + column * count, count, NULL, rewrite->use->span);
    }
    return true;
}

/* Returns NULL for no match. */
static void *match_compound(front_end *front, const syntax *form, void *context) {
    macro_rewrite *rewrite = ((const visit *)context)->rewrite;
    const rule_part *pattern = ((const visit *)context)->part;
    size_t fixed = pattern->items.count - pattern->has_repeated;
    if (form->count < fixed ||
        (!pattern->tail && (form->tail || (!pattern->has_repeated && form->count > fixed)))) {
        return NULL;
    }
    size_t next = 0;
    for (size_t index = 0; index < pattern->items.count; index++) {
        const rule_part *item = pattern->items.items[index];
        size_t count = item->kind == PART_REPEATED ? form->count - fixed : 1;
        if (item->kind == PART_REPEATED
                ? !match_repeated(front, rewrite, item, count ? form->items + next : NULL, count)
                : !match(front, rewrite, item, form->items[next])) {
            return NULL;
        }
        next += count;
    }
    bool matched = !pattern->tail ||
                   match(front, rewrite, pattern->tail, syntax_drop(&front->forms, form, next));
    return matched ? context : NULL;
}

static bool match(front_end *front, macro_rewrite *rewrite, const rule_part *pattern,
                  syntax *form) {
    switch (pattern->kind) {
    case PART_VARIABLE:
        rewrite->slots[pattern->slot] = form;
        return true;
    case PART_NAME:
        return syntax_is_identifier(form) &&
               environment_matches(front, form->identifier, pattern->form->identifier,
                                   rewrite->macro);
    case PART_DATUM:
        return same_datum(pattern->form, form);
    case PART_IDENTIFIER:
    case PART_KEYWORD:
        return form->kind == (pattern->kind == PART_KEYWORD ? SYNTAX_SYMBOL : SYNTAX_IDENTIFIER) &&
               match(front, rewrite, pattern->items.items[0], form);
    case PART_COMPOUND:
        if (form->kind != pattern->form->kind) {
            /* (item ... . tail) also matches a lone tail. */
            return pattern->tail &&
                   expand_deeper(front, match_compound,
                                 &(syntax){.kind = SYNTAX_LIST, .span = form->span, .tail = form},
                                 &(visit){rewrite, pattern});
        }
        return expand_deeper(front, match_compound, form, &(visit){rewrite, pattern});
    default:
        return true;
    }
}

static syntax *make_alias(front_end *front, const macro_rewrite *rewrite, identifier *original) {
    identifier *alias = ARENA_NEW(&front->forms, identifier);
    *alias = (identifier){.text = original->text,
                          .length = original->length,
                          .plain = original->plain,
                          .original = original,
                          .macro = rewrite->macro};
    return syntax_of_identifier(&front->forms, alias, rewrite->use->span);
}

static void *fill_compound(front_end *front, const syntax *use, void *context);

static syntax *join_names(front_end *front, const syntax *parts) {
    ARENA_LIST(char) text = {0};
    source_span span = parts->span;
    for (size_t index = 0; index < parts->count; index++) {
        const syntax *part = parts->items[index];
        span = syntax_is_identifier(part) ? part->span : span;
        for (const char *next = syntax_is_identifier(part) ? part->identifier->text : part->text;
             *next; next++) {
            ARENA_PUSH(&front->forms, &text, *next);
        }
    }
    return syntax_of_identifier(&front->forms,
                                syntax_intern(&front->identifiers, text.items, text.count), span);
}

static syntax *describe_place(front_end *front, source_span span) {
    memory_arena *arena = &front->forms;
    source_location place =
        span.source ? source_locate_near(&front->located, span) : (source_location){0};
    const char *file = span.source ? span.source->name : "";
    file = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
    syntax *items[] = {syntax_of_text(arena, SYNTAX_STRING, file, strlen(file), span),
                       syntax_of_immediate(arena, from_fixnum((intptr_t)place.line), span),
                       syntax_of_immediate(arena, from_fixnum((intptr_t)place.column), span)};
    return syntax_of_items(arena, arena_copy(arena, items, sizeof items), 3, NULL, span);
}

static syntax *choose_among(syntax *const *operands) {
    for (size_t index = 0; index < operands[1]->count; index++) {
        if (operands[1]->items[index]->identifier->plain == operands[0]->identifier->plain) {
            return operands[2];
        }
    }
    return operands[3];
}

static syntax *operate(front_end *front, rule_part_kind kind, syntax *operands) {
    if (kind == PART_IF_DEFINED) {
        const binding *found = environment_resolve(front, operands->items[0]->identifier, NULL);
        return operands->items[found && found->defined ? 1 : 2];
    }
    return kind == PART_JOIN       ? join_names(front, operands)
           : kind == PART_IF_AMONG ? choose_among(operands->items)
                                   : operands;
}

static syntax *fill(front_end *front, macro_rewrite *rewrite, const rule_part *template) {
    syntax **slot = &rewrite->slots[template->slot];
    if (template->kind == PART_PLACE) {
        return describe_place(front, rewrite->use->span);
    }
    if (template->kind == PART_LIBRARY) {
        macro_rewrite inner = {rewrite->macro, template->form, rewrite->slots};
        return fill(front, &inner, template->items.items[0]);
    }
    if (template->kind >= PART_COMPOUND) {
        syntax *made =
            expand_deeper(front, fill_compound, rewrite->use, &(visit){rewrite, template});
        return operate(front, template->kind, made);
    }
    if (template->kind == PART_NAME && !*slot) {
        *slot = make_alias(front, rewrite, template->form->identifier);
    }
    return template->kind == PART_DATUM ? (syntax *)template->form : *slot;
}

/* Pushes the repetitions on the expansion's stack. */
static void *fill_repeated(front_end *front, const syntax *use, void *context) {
    macro_rewrite *rewrite = ((const visit *)context)->rewrite;
    const rule_part *template = ((const visit *)context)->part;
    const rule_part *repeated = template->items.items[0];
    const rule_step *steps = template->steps.items;
    size_t count = rewrite->slots[steps[0].from]->count;
    for (size_t step = 1; step < template->steps.count; step++) {
        if (rewrite->slots[steps[step].from]->count != count) {
            EXPAND_FAIL(front, use, "the variables in %s matched different numbers of forms",
                        expand_describe(front, template->form));
        }
    }
    for (size_t index = 0; index < count; index++) {
        for (size_t step = 0; step < template->steps.count; step++) {
            rewrite->slots[steps[step].to] = rewrite->slots[steps[step].from]->items[index];
        }
        if (repeated->kind == PART_REPEATED) {
            expand_deeper(front, fill_repeated, use, &(visit){rewrite, repeated});
        } else {
            ARENA_PUSH(&front->forms, &front->now.stack, fill(front, rewrite, repeated));
        }
    }
    return NULL;
}

static void *fill_compound(front_end *front, const syntax *use, void *context) {
    macro_rewrite *rewrite = ((const visit *)context)->rewrite;
    const rule_part *template = ((const visit *)context)->part;
    syntax_list *stack = &front->now.stack;
    size_t base = stack->count;
    for (size_t index = 0; index < template->items.count; index++) {
        const rule_part *item = template->items.items[index];
        if (item->kind == PART_REPEATED) {
            expand_deeper(front, fill_repeated, use, &(visit){rewrite, item});
        } else {
            ARENA_PUSH(&front->forms, stack, fill(front, rewrite, item));
        }
    }
    syntax *tail = template->tail ? fill(front, rewrite, template->tail) : NULL;
    size_t count = stack->count - base;
    stack->count = base;
    syntax **items =
        count ? arena_copy(&front->forms, stack->items + base, count * sizeof(syntax *[1])) : NULL;
    syntax *made = syntax_of_items(&front->forms, items, count, tail, use->span);
    if (template->form->kind == SYNTAX_VECTOR) {
        made->kind = SYNTAX_VECTOR;
    }
    return made;
}

/* Names the form that the user wrote, and not the library's helper that it has become. */
static _Noreturn void fail_library_use(front_end *front, const rules_macro *macro,
                                       const syntax *use) {
    const char *word = use->span.source ? use->span.source->text + use->span.start + 1
                                        : use->items[0]->identifier->text;
    if (macro->rule_count == 0) {
        EXPAND_FAIL(front, use,
                    "Midden has only the part of Racket that first courses use: run this in "
                    "Racket, or do without %s",
                    use->items[0]->identifier->text);
    }
    EXPAND_FAIL(front, use,
                "bad %.*s: this is not how it is written, or it is a variant that Midden lacks",
                (int)strcspn(word, " \t\n()[]{}"), word);
}

const syntax *macro_apply(front_end *front, const rules_macro *macro, const syntax *use) {
    syntax *operands = syntax_drop(&front->forms, use, 1);
    for (size_t index = 0; index < macro->rule_count; index++) {
        const macro_rule *rule = &macro->rules[index];
        macro_rewrite rewrite = {macro, use,
                                 ARENA_ARRAY(&front->forms, syntax *, rule->slot_count)};
        if (match(front, &rewrite, rule->pattern, operands)) {
            return fill(front, &rewrite, rule->template);
        }
    }
    if (macro->environment->module) {
        fail_library_use(front, macro, use);
    }
    EXPAND_FAIL(front, use, "no rule of the macro %s matches %s", use->items[0]->identifier->text,
                expand_describe(front, use));
}
