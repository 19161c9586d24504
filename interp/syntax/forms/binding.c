/* The let family, with BCFAE's `with` and `rec`, and the loops. */
#include "procedure.h"

#include "interp/syntax/body.h"

/* Checks ((name value) ...), where a clause may have up to `longest` items. */
static const syntax *clauses_of(front_end *front, const syntax *form, size_t position,
                                size_t longest) {
    const syntax *clauses = form->items[position];
    expand_require_list(front, form, clauses, 0, SIZE_MAX);
    for (size_t index = 0; index < clauses->count; index++) {
        expand_require_list(front, form, clauses->items[index], 2, longest);
    }
    return clauses;
}

/* The one clause of `with` or `rec`, as a list of clauses. */
static const syntax *single_clause_of(front_end *front, const syntax *form) {
    expand_require_list(front, form, form->items[1], 2, 2);
    return syntax_of_items(&front->forms, form->items + 1, 1, NULL, form->span);
}

static core_node *expand_value(front_end *front, const syntax *clause) {
    core_node *value = expand_expression(front, clause->items[1]);
    const syntax *name = clause->items[0];
    return syntax_is_identifier(name) ? build_named(value, name->identifier->text) : value;
}

/* The result has room for one more node. */
static core_node **expand_values(front_end *front, const syntax *clauses) {
    core_node **values = ARENA_ARRAY(&front->forms, core_node *, clauses->count + 1);
    for (size_t index = 0; index < clauses->count; index++) {
        values[index] = expand_value(front, clauses->items[index]);
    }
    return values;
}

static core_variable **enter_and_declare(front_end *front, const syntax *clauses) {
    scopes_enter(&front->scopes);
    core_variable **variables = ARENA_ARRAY(&front->forms, core_variable *, clauses->count);
    for (size_t index = 0; index < clauses->count; index++) {
        variables[index] = environment_declare(front, clauses->items[index]->items[0])->variable;
    }
    return variables;
}

static core_node *expand_block(front_end *front, const syntax *form, core_kind kind,
                               const syntax *clauses) {
    core_node **children = kind == CORE_LET ? expand_values(front, clauses) : NULL;
    core_variable **variables = enter_and_declare(front, clauses);
    children = children ? children : expand_values(front, clauses);
    size_t count = clauses->count;
    children[count] = body_expand(front, form, 2);
    scopes_leave(&front->scopes);
    return count ? build_binder(front, kind, form->span, variables, count, children, count + 1)
                 : children[0];
}

/* (letrec ((loop procedure)) (loop value ...)). The values were expanded outside its scope. */
static core_node *build_loop(front_end *front, const syntax *form, core_variable *loop,
                             core_node *procedure, core_node **values) {
    core_node *start = build_call(front, form, build_local(front, form->span, loop), values,
                                  procedure->variable_count);
    build_named(procedure, loop->name);
    return build_binder(front, CORE_LETREC, form->span, &loop, 1, NODES(procedure, start));
}

static core_node *expand_named_let(front_end *front, const syntax *form) {
    expand_require(front, form->count > 3, form, form);
    const syntax *clauses = clauses_of(front, form, 2, 2);
    core_node **values = expand_values(front, clauses);
    scopes_enter(&front->scopes);
    core_variable *loop = environment_declare(front, form->items[1])->variable;
    core_variable **variables = enter_and_declare(front, clauses);
    core_node *body = body_expand(front, form, 3);
    scopes_leave(&front->scopes);
    scopes_leave(&front->scopes);
    core_node *procedure =
        build_binder(front, CORE_LAMBDA, form->span, variables, clauses->count, &body, 1);
    return build_loop(front, form, loop, procedure, values);
}

static core_node *expand_do(front_end *front, const syntax *form) {
    const syntax *clauses = clauses_of(front, form, 1, 3);
    const syntax *ending = form->items[2];
    expand_require_list(front, form, ending, 1, SIZE_MAX);
    core_node **values = expand_values(front, clauses);
    core_variable *loop = build_variable(front, "do");
    core_variable **variables = enter_and_declare(front, clauses);
    node_list steps = {0};
    for (size_t index = 0; index < clauses->count; index++) {
        const syntax *clause = clauses->items[index];
        ARENA_PUSH(&front->forms, &steps,
                   expand_expression(front, clause->items[clause->count == 3 ? 2 : 0]));
    }
    core_node *test = expand_expression(front, ending->items[0]);
    core_node *result = expand_sequence(front, ending, 1);
    node_list commands = {0};
    expand_each(front, form, 3, &commands);
    scopes_leave(&front->scopes);
    ARENA_PUSH(
        &front->forms, &commands,
        build_call(front, form, build_local(front, form->span, loop), steps.items, steps.count));
    core_node *again =
        build_series(front, CORE_SEQUENCE, form->span, commands.items, commands.count);
    core_node *procedure = build_lambda(front, form, variables, clauses->count,
                                        build_if(front, form, test, result, again));
    return build_loop(front, form, loop, procedure, values);
}

static core_node *expand_let(front_end *front, const syntax *form) {
    return syntax_is_identifier(form->items[1])
               ? expand_named_let(front, form)
               : expand_block(front, form, CORE_LET, clauses_of(front, form, 1, 2));
}

static core_node *expand_letrec_star(front_end *front, const syntax *form) {
    return expand_block(front, form, CORE_LETREC, clauses_of(front, form, 1, 2));
}

/* It too stores each value at once, since programs rely on that. The difference shows only when a
 * continuation comes back into one of them. */
static core_node *expand_letrec(front_end *front, const syntax *form) {
    core_node *node = expand_letrec_star(front, form);
    for (size_t index = 0; index < form->items[1]->count; index++) {
        core_kind kind = node->children[index]->kind;
        node->stores_again |= kind != CORE_LAMBDA && kind != CORE_CONSTANT;
    }
    return node;
}

static core_node *expand_with(front_end *front, const syntax *form) {
    return expand_block(front, form, CORE_LET, single_clause_of(front, form));
}

static core_node *expand_rec(front_end *front, const syntax *form) {
    return expand_block(front, form, CORE_LETREC, single_clause_of(front, form));
}

static core_node *expand_let_star(front_end *front, const syntax *form) {
    const syntax *clauses = clauses_of(front, form, 1, 2);
    core_node **values = ARENA_ARRAY(&front->forms, core_node *, clauses->count);
    core_variable **variables = ARENA_ARRAY(&front->forms, core_variable *, clauses->count);
    for (size_t index = 0; index < clauses->count; index++) {
        values[index] = expand_value(front, clauses->items[index]);
        scopes_enter(&front->scopes);
        variables[index] = environment_declare(front, clauses->items[index]->items[0])->variable;
    }
    core_node *node = body_expand(front, form, 2);
    for (size_t index = clauses->count; index-- > 0;) {
        scopes_leave(&front->scopes);
        node = build_binder(front, CORE_LET, form->span, &variables[index], 1,
                            NODES(values[index], node));
    }
    return node;
}

static core_node *expand_receivers(front_end *front, const syntax *form, bool in_turn) {
    const syntax *clauses = clauses_of(front, form, 1, 2);
    size_t depth = front->scopes.depth;
    core_node **producers = ARENA_ARRAY(&front->forms, core_node *, clauses->count);
    parameter_list *receivers = ARENA_ARRAY(&front->forms, parameter_list, clauses->count);
    for (size_t index = 0; !in_turn && index < clauses->count; index++) {
        producers[index] = expand_expression(front, clauses->items[index]->items[1]);
    }
    for (size_t index = 0; index < clauses->count; index++) {
        if (in_turn) {
            producers[index] = expand_expression(front, clauses->items[index]->items[1]);
        }
        if (in_turn || index == 0) {
            scopes_enter(&front->scopes);
        }
        receivers[index] = procedure_declare(front, clauses->items[index]->items[0]);
    }
    core_node *node = body_expand(front, form, 2);
    while (front->scopes.depth > depth) {
        scopes_leave(&front->scopes);
    }
    for (size_t index = clauses->count; index-- > 0;) {
        node = procedure_receive(front, clauses->items[index], producers[index], receivers[index],
                                 node);
    }
    return node;
}

static core_node *expand_let_values(front_end *front, const syntax *form) {
    return expand_receivers(front, form, false);
}

static core_node *expand_let_star_values(front_end *front, const syntax *form) {
    return expand_receivers(front, form, true);
}

const special_form binding_forms[] = {
    {"let", "(let ((name value) ...) body ...)", 2, OPERANDS_ANY, expand_let, NULL},
    {"let*", "(let* ((name value) ...) body ...)", 2, OPERANDS_ANY, expand_let_star, NULL},
    {"letrec", "(letrec ((name value) ...) body ...)", 2, OPERANDS_ANY, expand_letrec, NULL},
    {"letrec*", "(letrec* ((name value) ...) body ...)", 2, OPERANDS_ANY, expand_letrec_star, NULL},
    {"let-values", "(let-values (((name ...) expression) ...) body ...)", 2, OPERANDS_ANY,
     expand_let_values, NULL},
    {"let*-values", "(let*-values (((name ...) expression) ...) body ...)", 2, OPERANDS_ANY,
     expand_let_star_values, NULL},
    {"do", "(do ((name value step) ...) (test result ...) command ...)", 2, OPERANDS_ANY, expand_do,
     NULL},
    {"with", "{with {name value} body}", 2, OPERANDS_ANY, expand_with, NULL},
    {"rec", "{rec {name value} body}", 2, OPERANDS_ANY, expand_rec, NULL},
    {0}};
