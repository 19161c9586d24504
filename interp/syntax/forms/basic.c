/* The special forms that are core nodes already. */
#include "procedure.h"

#include "interp/syntax/body.h"

#include <string.h>

static core_node *expand_quote(front_end *front, const syntax *form) {
    core_node *node = build_literal(front, form->items[1]);
    node->span = form->span;
    return node;
}

static core_node *expand_lambda(front_end *front, const syntax *form) {
    return procedure_expand(front, form->items[1], form, 2);
}

static core_node *expand_case_lambda(front_end *front, const syntax *form) {
    node_list cases = {0};
    for (size_t index = 1; index < form->count; index++) {
        const syntax *clause = form->items[index];
        expand_require_list(front, form, clause, 2, SIZE_MAX);
        ARENA_PUSH(&front->forms, &cases, procedure_expand(front, clause->items[0], clause, 1));
    }
    return build_node(front, CORE_CASE_LAMBDA, form->span, cases.items, cases.count);
}

static core_node *expand_set(front_end *front, const syntax *form) {
    const syntax *name = form->items[1];
    expand_require(front, syntax_is_identifier(name), form, name);
    binding *target = environment_variable(front, name, true);
    core_node *value = expand_expression(front, form->items[2]);
    if (target->kind == BINDING_GLOBAL) {
        return build_global_write(front, CORE_SET_GLOBAL, form->span, target, value);
    }
    core_node *node = build_node(front, CORE_SET_LOCAL, form->span, &value, 1);
    node->variable = target->variable;
    node->variable->assigned = true;
    return node;
}

static core_node *expand_begin(front_end *front, const syntax *form) {
    return expand_sequence(front, form, 1);
}

static void scan_begin(front_end *front, const syntax *form, scanned_body *body) {
    body_scan_each(front, form, 1, body);
}

static core_node *expand_syntax_error(front_end *front, const syntax *form) {
    const syntax *message = form->items[1];
    expand_require(front, message->kind == SYNTAX_STRING, form, message);
    const char *rest = expand_describe(front, syntax_drop(&front->forms, form, 2));
    int length = (int)strlen(rest + 1);
    EXPAND_FAIL(front, form, "%s%s%.*s", message->text, form->count > 2 ? " " : "",
                length - (rest[length] == ')'), rest + 1);
}

static void scan_syntax_error(front_end *front, const syntax *form, scanned_body *body) {
    (void)body;
    expand_syntax_error(front, form);
}

const special_form basic_forms[] = {
    {"quote", "(quote datum)", 1, 1, expand_quote, NULL},
    {"lambda", "(lambda (parameter ...) body ...)", 2, OPERANDS_ANY, expand_lambda, NULL},
    {"fun", "{fun {parameter ...} body}", 2, OPERANDS_ANY, expand_lambda, NULL},
    {"case-lambda", "(case-lambda ((parameter ...) body ...) ...)", 0, OPERANDS_ANY,
     expand_case_lambda, NULL},
    {"set!", "(set! name value)", 2, 2, expand_set, NULL},
    {"begin", "(begin form ...)", 0, OPERANDS_ANY, expand_begin, scan_begin},
    {"seqn", "{seqn expression ...}", 1, OPERANDS_ANY, expand_begin, NULL},
    {"syntax-error", "(syntax-error \"message\" datum ...)", 1, OPERANDS_ANY, expand_syntax_error,
     scan_syntax_error},
    {.name = "else"},
    {.name = "=>"},
    {.name = "_"},
    {.name = "..."},
    {.name = "syntax-rules"},
    {0}};
