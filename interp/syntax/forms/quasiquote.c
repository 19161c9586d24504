/* Quasiquotation. A part with nothing to fill in stays a literal, which NULL stands for here. */
#include "interp/syntax/build.h"

static core_node *expand_template(front_end *front, const syntax *form, size_t level);

static core_node *or_literal(front_end *front, core_node *node, const syntax *form) {
    return node ? node : build_literal(front, form);
}

/* Whether a list's items from `start` on are (keyword datum). */
static bool ends_with(front_end *front, const syntax *list, size_t start, const char *keyword) {
    return syntax_is_proper_list(list) && start + 2 == list->count &&
           environment_is_keyword(front, list->items[start], keyword);
}

static bool ends_with_keyword(front_end *front, const syntax *list, size_t start) {
    return ends_with(front, list, start, "unquote") ||
           ends_with(front, list, start, "quasiquote") ||
           ends_with(front, list, start, "unquote-splicing");
}

static core_node *expand_keyword(front_end *front, const syntax *form, size_t level) {
    bool opens = ends_with(front, form, 0, "quasiquote");
    if (!opens && level == 1) {
        if (!ends_with(front, form, 0, "unquote")) {
            EXPAND_FAIL(front, form, "unquote-splicing needs a list or vector around it");
        }
        return expand_expression(front, form->items[1]);
    }
    core_node *rest =
        expand_template(front, syntax_drop(&front->forms, form, 1), opens ? level + 1 : level - 1);
    if (!rest) {
        return NULL;
    }
    core_node *keyword = build_literal(front, form->items[0]);
    return build_builtin_call(front, form, "cons", NODES(keyword, rest));
}

typedef struct element {
    core_node *node;
    bool spliced;
} element;

/* (append (list a b) spliced (list c) ... tail), or less where that is the same. */
static core_node *assemble(front_end *front, const syntax *form, const element *elements,
                           size_t count, core_node *tail) {
    node_list parts = {0};
    node_list run = {0};
    for (size_t index = 0; index <= count; index++) {
        if (index < count && !elements[index].spliced) {
            ARENA_PUSH(&front->forms, &run,
                       or_literal(front, elements[index].node, form->items[index]));
            continue;
        }
        if (run.count) {
            ARENA_PUSH(&front->forms, &parts,
                       build_builtin_call(front, form, "list", run.items, run.count));
            run.count = 0;
        }
        if (index < count || tail) {
            ARENA_PUSH(&front->forms, &parts, index < count ? elements[index].node : tail);
        }
    }
    return parts.count == 1 ? parts.items[0]
                            : build_builtin_call(front, form, "append", parts.items, parts.count);
}

static void *expand_compound(front_end *front, const syntax *form, void *context) {
    size_t level = *(const size_t *)context;
    if (ends_with_keyword(front, form, 0)) {
        return expand_keyword(front, form, level);
    }
    /* The reader made (a . ,b) into (a unquote b). */
    size_t count = form->count;
    const syntax *tail = form->tail;
    if (count > 2 && ends_with_keyword(front, form, count - 2)) {
        count -= 2;
        tail = syntax_drop(&front->forms, form, count);
    }
    element *elements = ARENA_ARRAY(&front->forms, element, count);
    bool constant = true;
    for (size_t index = 0; index < count; index++) {
        const syntax *item = form->items[index];
        bool spliced = level == 1 && ends_with(front, item, 0, "unquote-splicing");
        elements[index] = (element){spliced ? expand_expression(front, item->items[1])
                                            : expand_template(front, item, level),
                                    spliced};
        constant &= !elements[index].node;
    }
    core_node *rest = tail ? expand_template(front, tail, level) : NULL;
    if (constant && !rest) {
        return NULL;
    }
    core_node *list =
        assemble(front, form, elements, count, tail ? or_literal(front, rest, tail) : NULL);
    return form->kind == SYNTAX_LIST ? list
                                     : build_builtin_call(front, form, "list->vector", &list, 1);
}

static core_node *expand_template(front_end *front, const syntax *form, size_t level) {
    bool compound = form->kind == SYNTAX_LIST || form->kind == SYNTAX_VECTOR;
    return compound ? expand_deeper(front, expand_compound, form, &level) : NULL;
}

static core_node *expand_quasiquote(front_end *front, const syntax *form) {
    return or_literal(front, expand_template(front, form->items[1], 1), form->items[1]);
}

const special_form quasiquote_forms[] = {
    {"quasiquote", "(quasiquote template)", 1, 1, expand_quasiquote, NULL},
    {.name = "unquote"},
    {.name = "unquote-splicing"},
    {0}};
