#include "build.h"

#include "builtins.h"
#include "interp/instance/interp.h"
#include "literal.h"

core_node *build_node(front_end *front, core_kind kind, source_span span,
                      core_node *const *children, size_t count) {
    core_node *node =
        arena_allocate(&front->now.form->arena, sizeof(core_node) + count * sizeof(core_node *[1]));
    node->kind = kind;
    node->span = span;
    node->keeper = front->now.form;
    node->child_count = (uint32_t)count;
    for (size_t index = 0; index < count; index++) {
        node->children[index] = children[index];
        if (children[index]->height > node->height) {
            node->height = children[index]->height;
        }
    }
    node->height++;
    return node;
}

core_node *build_binder(front_end *front, core_kind kind, source_span span,
                        core_variable *const *variables, size_t variable_count,
                        core_node *const *children, size_t count) {
    core_node *counted = NULL;
    if (kind == CORE_LAMBDA && front->interp->options.step_limit) {
        core_node *step = build_builtin_call(front, &(syntax){.span = span}, "%step", NULL, 0);
        counted = build_node(front, CORE_SEQUENCE, span, NODES(step, children[0]));
    }
    core_node *node = build_node(front, kind, span, counted ? &counted : children, count);
    node->variables = ARENA_ARRAY(&front->now.form->arena, core_variable *, variable_count);
    node->variable_count = (uint32_t)variable_count;
    for (uint32_t index = 0; index < variable_count; index++) {
        node->variables[index] = variables[index];
        variables[index]->binder = node;
        variables[index]->index = index;
    }
    return node;
}

static core_node *build_constant(front_end *front, source_span span, const mdn_value *place) {
    core_node *node = build_node(front, CORE_CONSTANT, span, NULL, 0);
    node->constant = place;
    return node;
}

static core_node *derived(core_node *node) {
    node->derived = true;
    return node;
}

core_node *build_series(front_end *front, core_kind kind, source_span span,
                        core_node *const *children, size_t count) {
    if (count == 0) {
        return build_immediate(front, &(syntax){.span = span}, VALUE_UNSPECIFIED);
    }
    return count == 1 ? children[0] : build_node(front, kind, span, children, count);
}

core_variable *build_variable(front_end *front, const char *name) {
    core_variable *variable = ARENA_NEW(&front->now.form->arena, core_variable);
    variable->name = name;
    variable->introduced = true;
    return variable;
}

core_node *build_local(front_end *front, source_span span, core_variable *variable) {
    core_node *node = build_node(front, CORE_LOCAL, span, NULL, 0);
    node->variable = variable;
    variable->references++;
    return node;
}

static core_node *with_global(front_end *front, core_node *node, binding *variable) {
    node->global = variable->global;
    node->name = variable->global->name;
    builtins_want(front, variable);
    return node;
}

core_node *build_reference(front_end *front, source_span span, binding *variable) {
    if (variable->kind == BINDING_LOCAL) {
        return build_local(front, span, variable->variable);
    }
    return with_global(front, build_node(front, CORE_GLOBAL, span, NULL, 0), variable);
}

core_node *build_global_write(front_end *front, core_kind kind, source_span span, binding *variable,
                              core_node *value) {
    return with_global(front, build_node(front, kind, span, &value, 1), variable);
}

core_node *build_literal(front_end *front, const syntax *datum) {
    mdn_value value = literal_constant(front, datum);
    return build_constant(front, datum->span, literal_keep(front, &front->now.form->arena, value));
}

core_node *build_immediate(front_end *front, const syntax *form, mdn_value value) {
    return derived(
        build_constant(front, form->span, literal_keep(front, &front->now.form->arena, value)));
}

core_node *build_if(front_end *front, const syntax *form, core_node *test, core_node *consequent,
                    core_node *alternative) {
    return derived(build_node(front, CORE_IF, form->span, NODES(test, consequent, alternative)));
}

core_node *build_lambda(front_end *front, const syntax *form, core_variable *const *parameters,
                        size_t count, core_node *body) {
    return derived(build_binder(front, CORE_LAMBDA, form->span, parameters, count, &body, 1));
}

core_node *build_let(front_end *front, const syntax *form, core_variable *variable,
                     core_node *value, core_node *body) {
    return derived(build_binder(front, CORE_LET, form->span, &variable, 1, NODES(value, body)));
}

core_node *build_call(front_end *front, const syntax *form, core_node *procedure,
                      core_node *const *operands, size_t count) {
    core_node **children = ARENA_ARRAY(&front->forms, core_node *, count + 1);
    children[0] = procedure;
    for (size_t index = 0; index < count; index++) {
        children[index + 1] = operands[index];
    }
    return derived(build_node(front, CORE_CALL, form->span, children, count + 1));
}

core_node *build_builtin_call(front_end *front, const syntax *form, const char *name,
                              core_node *const *operands, size_t count) {
    binding *builtin = builtins_find(front, syntax_intern(&front->identifiers, name, strlen(name)));
    if (!builtin) {
        EXPAND_FAIL(front, form, "this form needs %s, which the library lacks", name);
    }
    return build_call(front, form, derived(build_reference(front, form->span, builtin)), operands,
                      count);
}

core_node *build_named(core_node *value, const char *name) {
    if ((value->kind == CORE_LAMBDA || value->kind == CORE_CASE_LAMBDA) && !value->name) {
        value->name = name;
        for (size_t index = 0; value->kind == CORE_CASE_LAMBDA && index < value->child_count;
             index++) {
            value->children[index]->name = name;
        }
    }
    return value;
}
