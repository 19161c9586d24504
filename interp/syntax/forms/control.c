/* The forms that hand a thunk to a procedure of the library. */
#include "interp/syntax/body.h"
#include "interp/syntax/build.h"

static core_node *expand_promise(front_end *front, const syntax *form, const char *constructor) {
    front->now.procedure_depth++;
    core_node *thunk = build_lambda(front, form, NULL, 0, expand_expression(front, form->items[1]));
    front->now.procedure_depth--;
    return build_builtin_call(front, form, constructor, &thunk, 1);
}

static core_node *expand_delay(front_end *front, const syntax *form) {
    return expand_promise(front, form, "%delay");
}

static core_node *expand_delay_force(front_end *front, const syntax *form) {
    return expand_promise(front, form, "%delay-force");
}

static core_node *expand_parameterize(front_end *front, const syntax *form) {
    const syntax *clauses = form->items[1];
    expand_require_list(front, form, clauses, 0, SIZE_MAX);
    core_node *operands[3];
    for (size_t column = 0; column < 2; column++) {
        node_list nodes = {0};
        for (size_t index = 0; index < clauses->count; index++) {
            const syntax *clause = clauses->items[index];
            expand_require_list(front, form, clause, 2, 2);
            ARENA_PUSH(&front->forms, &nodes, expand_expression(front, clause->items[column]));
        }
        operands[column] = build_builtin_call(front, form, "list", nodes.items, nodes.count);
    }
    operands[2] = build_lambda(front, form, NULL, 0, body_expand(front, form, 2));
    return build_builtin_call(front, form, "%parameterize", operands, 3);
}

const special_form control_forms[] = {
    {"delay", "(delay expression)", 1, 1, expand_delay, NULL},
    {"delay-force", "(delay-force expression)", 1, 1, expand_delay_force, NULL},
    {"parameterize", "(parameterize ((parameter value) ...) body ...)", 2, OPERANDS_ANY,
     expand_parameterize, NULL},
    {0}};
