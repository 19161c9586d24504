#include "procedure.h"

#include "interp/syntax/body.h"

syntax_list procedure_names(front_end *front, const syntax *formals) {
    syntax_list names = {0};
    bool is_list = formals->kind == SYNTAX_LIST;
    for (size_t index = 0; is_list && index < formals->count; index++) {
        ARENA_PUSH(&front->forms, &names, formals->items[index]);
    }
    if (!is_list || formals->tail) {
        ARENA_PUSH(&front->forms, &names, is_list ? formals->tail : (syntax *)formals);
    }
    return names;
}

parameter_list procedure_declare(front_end *front, const syntax *formals) {
    parameter_list declared = {.has_rest = !syntax_is_proper_list(formals)};
    syntax_list names = procedure_names(front, formals);
    for (size_t index = 0; index < names.count; index++) {
        ARENA_PUSH(&front->forms, &declared.variables,
                   environment_declare(front, names.items[index])->variable);
    }
    return declared;
}

core_node *procedure_expand(front_end *front, const syntax *formals, const syntax *form,
                            size_t first) {
    scopes_enter(&front->scopes);
    front->now.procedure_depth++;
    parameter_list declared = procedure_declare(front, formals);
    core_node *body = body_expand(front, form, first);
    front->now.procedure_depth--;
    scopes_leave(&front->scopes);
    core_node *node = build_binder(front, CORE_LAMBDA, form->span, declared.variables.items,
                                   declared.variables.count, &body, 1);
    node->has_rest = declared.has_rest;
    return node;
}

core_node *procedure_receive(front_end *front, const syntax *form, core_node *producer,
                             parameter_list parameters, core_node *body) {
    core_node *thunk = build_lambda(front, form, NULL, 0, producer);
    core_node *consumer =
        build_lambda(front, form, parameters.variables.items, parameters.variables.count, body);
    consumer->has_rest = parameters.has_rest;
    return build_builtin_call(front, form, "call-with-values", NODES(thunk, consumer));
}
