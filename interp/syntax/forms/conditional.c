/* The forms that choose. A chain of clauses is built from its end, so its length costs no stack. */
#include "interp/syntax/body.h"
#include "interp/syntax/build.h"
#include "interp/values/value.h"

static core_node *expand_if(front_end *front, const syntax *form) {
    core_node *test = expand_expression(front, form->items[1]);
    core_node *consequent = expand_expression(front, form->items[2]);
    core_node *alternative = expand_sequence(front, form, 3);
    return build_node(front, CORE_IF, form->span, NODES(test, consequent, alternative));
}

static core_node *expand_if0(front_end *front, const syntax *form) {
    node_list nodes = {0};
    expand_each(front, form, 1, &nodes);
    nodes.items[0] = build_builtin_call(front, form->items[1], "zero?", nodes.items, 1);
    return build_node(front, CORE_IF, form->span, nodes.items, nodes.count);
}

static core_node *expand_when(front_end *front, const syntax *form) {
    core_node *test = expand_expression(front, form->items[1]);
    core_node *actions = body_expand_clause(front, form, 2);
    return build_if(front, form, test, actions, build_immediate(front, form, VALUE_UNSPECIFIED));
}

static core_node *expand_unless(front_end *front, const syntax *form) {
    core_node *when = expand_when(front, form);
    return build_if(front, form, when->children[0], when->children[2], when->children[1]);
}

static core_node *expand_and(front_end *front, const syntax *form) {
    node_list tests = {0};
    expand_each(front, form, 1, &tests);
    core_node *node =
        tests.count ? tests.items[--tests.count] : build_immediate(front, form, VALUE_TRUE);
    while (tests.count) {
        node = build_if(front, form, tests.items[--tests.count], node,
                        build_immediate(front, form, VALUE_FALSE));
    }
    return node;
}

static core_node *expand_or(front_end *front, const syntax *form) {
    node_list tests = {0};
    expand_each(front, form, 1, &tests);
    return tests.count ? build_series(front, CORE_OR, form->span, tests.items, tests.count)
                       : build_immediate(front, form, VALUE_FALSE);
}

typedef struct branch {
    const syntax *clause;
    core_node *test;       /* NULL for else */
    core_variable *tested; /* holds the test's value, if the action needs it */
    core_node *action;     /* NULL if the test's value is the result */
} branch;

static core_node *chain(front_end *front, const branch *branches, size_t count,
                        core_node *otherwise) {
    core_node *node = otherwise;
    for (size_t index = count; index-- > 0;) {
        const branch *at = &branches[index];
        if (!at->test) {
            node = at->action;
        } else if (!at->action) {
            node = build_node(front, CORE_OR, at->clause->span, NODES(at->test, node));
        } else if (at->tested) {
            core_node *test = build_local(front, at->clause->span, at->tested);
            node = build_let(front, at->clause, at->tested, at->test,
                             build_if(front, at->clause, test, at->action, node));
        } else {
            node = build_if(front, at->clause, at->test, at->action, node);
        }
    }
    return node;
}

static bool is_else(front_end *front, const syntax *form, const syntax *clause, bool is_last) {
    expand_require_list(front, form, clause, 1, SIZE_MAX);
    if (!environment_is_keyword(front, clause->items[0], "else")) {
        return false;
    }
    if (!is_last) {
        EXPAND_FAIL(front, clause, "else must be the last clause");
    }
    expand_require(front, clause->count > 1, form, clause);
    return true;
}

static bool has_arrow(front_end *front, const syntax *clause) {
    return clause->count > 1 && environment_is_keyword(front, clause->items[1], "=>");
}

/* The action of (test => receiver), which calls the receiver with `argument`. */
static core_node *expand_arrow(front_end *front, const syntax *form, const syntax *clause,
                               core_variable *argument) {
    expand_require(front, clause->count == 3, form, clause);
    core_node *receiver = expand_expression(front, clause->items[2]);
    core_node *operand = build_local(front, clause->span, argument);
    return build_call(front, clause, receiver, &operand, 1);
}

/* The items of `clauses` after its first. If `deferred`, each action becomes a thunk. */
static branch *expand_branches(front_end *front, const syntax *form, const syntax *clauses,
                               bool deferred) {
    branch *branches = ARENA_ARRAY(&front->forms, branch, clauses->count - 1);
    for (size_t index = 1; index < clauses->count; index++) {
        branch *at = &branches[index - 1];
        const syntax *clause = at->clause = clauses->items[index];
        if (!is_else(front, form, clause, index + 1 == clauses->count)) {
            at->test = expand_expression(front, clause->items[0]);
        }
        if (at->test && has_arrow(front, clause)) {
            at->tested = build_variable(front, "tested");
            at->action = expand_arrow(front, form, clause, at->tested);
        } else if (clause->count > 1) {
            at->action = body_expand_clause(front, clause, 1);
        } else if (deferred) {
            at->tested = build_variable(front, "tested");
            at->action = build_local(front, clause->span, at->tested);
        }
        if (deferred) {
            at->action = build_lambda(front, clause, NULL, 0, at->action);
        }
    }
    return branches;
}

static core_node *expand_cond(front_end *front, const syntax *form) {
    const branch *branches = expand_branches(front, form, form, false);
    return chain(front, branches, form->count - 1, build_immediate(front, form, VALUE_UNSPECIFIED));
}

/* The handler only chooses a clause. %guard runs it after leaving the failed code. */
static core_node *expand_guard(front_end *front, const syntax *form) {
    const syntax *clauses = form->items[1];
    expand_require_list(front, form, clauses, 1, SIZE_MAX);
    scopes_enter(&front->scopes);
    core_variable *condition = environment_declare(front, clauses->items[0])->variable;
    const branch *branches = expand_branches(front, form, clauses, true);
    scopes_leave(&front->scopes);
    core_node *choice =
        chain(front, branches, clauses->count - 1, build_immediate(front, form, VALUE_FALSE));
    core_node *handler = build_lambda(front, form, &condition, 1, choice);
    core_node *thunk = build_lambda(front, form, NULL, 0, body_expand(front, form, 2));
    return build_builtin_call(front, form, "%guard", NODES(thunk, handler));
}

static core_node *build_membership(front_end *front, const syntax *data, core_variable *key) {
    node_list tests = {0};
    for (size_t index = 0; index < data->count; index++) {
        core_node *datum = build_literal(front, data->items[index]);
        core_node *value = build_local(front, data->span, key);
        ARENA_PUSH(&front->forms, &tests,
                   build_builtin_call(front, data, "eqv?", NODES(value, datum)));
    }
    return tests.count ? build_series(front, CORE_OR, data->span, tests.items, tests.count)
                       : build_immediate(front, data, VALUE_FALSE);
}

static core_node *expand_case(front_end *front, const syntax *form) {
    core_node *value = expand_expression(front, form->items[1]);
    core_variable *key = build_variable(front, "key");
    branch *branches = ARENA_ARRAY(&front->forms, branch, form->count - 2);
    for (size_t index = 2; index < form->count; index++) {
        branch *at = &branches[index - 2];
        const syntax *clause = at->clause = form->items[index];
        if (!is_else(front, form, clause, index + 1 == form->count)) {
            expand_require_list(front, form, clause->items[0], 0, SIZE_MAX);
            at->test = build_membership(front, clause->items[0], key);
        }
        at->action = has_arrow(front, clause) ? expand_arrow(front, form, clause, key)
                                              : body_expand_clause(front, clause, 1);
    }
    core_node *otherwise = build_immediate(front, form, VALUE_UNSPECIFIED);
    return build_let(front, form, key, value, chain(front, branches, form->count - 2, otherwise));
}

const special_form conditional_forms[] = {
    {"if", "(if test consequent) or (if test consequent alternative)", 2, 3, expand_if, NULL},
    {"if0", "{if0 number consequent alternative}", 3, 3, expand_if0, NULL},
    {"when", "(when test expression ...)", 2, OPERANDS_ANY, expand_when, NULL},
    {"unless", "(unless test expression ...)", 2, OPERANDS_ANY, expand_unless, NULL},
    {"and", "(and test ...)", 0, OPERANDS_ANY, expand_and, NULL},
    {"or", "(or test ...)", 0, OPERANDS_ANY, expand_or, NULL},
    {"cond", "(cond (test expression ...) ... (else expression ...))", 0, OPERANDS_ANY, expand_cond,
     NULL},
    {"case", "(case key ((datum ...) expression ...) ... (else expression ...))", 1, OPERANDS_ANY,
     expand_case, NULL},
    {"guard", "(guard (name (test expression ...) ...) body ...)", 2, OPERANDS_ANY, expand_guard,
     NULL},
    {0}};
