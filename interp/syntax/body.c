#include "body.h"

#include "build.h"
#include "interp/values/global.h"

core_node *body_make_expression(front_end *front, const syntax *form, void *context) {
    (void)context;
    return expand_expression(front, form);
}

void body_add(front_end *front, scanned_body *body, body_item item) {
    ARENA_PUSH(&front->forms, &body->items, item);
}

typedef struct pending_scan {
    const special_form *special;
    scanned_body *body;
} pending_scan;

static void *scan_special(front_end *front, const syntax *form, void *context) {
    const pending_scan *scan = context;
    scan->special->scan(front, form, scan->body);
    return NULL;
}

void body_scan(front_end *front, const syntax *form, scanned_body *body) {
    const special_form *special = expand_macros(front, &form);
    if (special && special->scan) {
        expand_deeper(front, scan_special, form, &(pending_scan){special, body});
    } else {
        body_add(front, body, (body_item){NULL, body_make_expression, form, NULL});
    }
}

void body_scan_each(front_end *front, const syntax *list, size_t first, scanned_body *body) {
    for (size_t index = first; index < list->count; index++) {
        body_scan(front, list->items[index], body);
    }
}

binding *body_declare(front_end *front, const syntax *name) {
    if (front->scopes.depth == 0 && syntax_is_identifier(name)) {
        return environment_define(front, name->identifier, false);
    }
    return environment_declare(front, name);
}

binding *body_declare_hidden(front_end *front, const char *description) {
    if (front->scopes.depth == 0) {
        const identifier *name =
            syntax_intern(&front->identifiers, description, strlen(description));
        return environment_make_global(front, front->now.environment, name, VALUE_UNBOUND);
    }
    binding *hidden = ARENA_NEW(&front->forms, binding);
    hidden->kind = BINDING_LOCAL;
    hidden->variable = build_variable(front, description);
    return hidden;
}

core_node *body_finish_top_level(front_end *front, const scanned_body *body, source_span span) {
    node_list nodes = {0};
    for (size_t index = 0; index < body->items.count; index++) {
        const body_item *item = &body->items.items[index];
        core_node *node = item->make(front, item->form, item->context);
        if (item->defined) {
            node = build_global_write(front, CORE_DEFINE, item->form->span, item->defined,
                                      build_named(node, item->defined->global->name));
        } else if (front->now.printer) {
            core_node *printer = build_reference(front, item->form->span, front->now.printer);
            printer->derived = true;
            node = build_call(front, item->form, printer, &node, 1);
        }
        ARENA_PUSH(&front->forms, &nodes, node);
    }
    return build_series(front, CORE_SEQUENCE, span, nodes.items, nodes.count);
}

static core_node *finish_local(front_end *front, const scanned_body *body, const syntax *form,
                               bool may_be_empty) {
    size_t count = body->items.count;
    size_t bound = count;
    while (bound > 0 && !body->items.items[bound - 1].defined) {
        bound--;
    }
    if (bound == count && (count || !may_be_empty)) {
        EXPAND_FAIL(front, count ? body->items.items[count - 1].form : form,
                    "a body must end with an expression");
    }
    core_node **nodes = ARENA_ARRAY(&front->forms, core_node *, count);
    core_variable **variables = ARENA_ARRAY(&front->forms, core_variable *, bound);
    for (size_t index = 0; index < count; index++) {
        const body_item *item = &body->items.items[index];
        nodes[index] = item->make(front, item->form, item->context);
        if (item->defined) {
            variables[index] = item->defined->variable;
            build_named(nodes[index], variables[index]->name);
        } else if (index < bound) {
            variables[index] = build_variable(front, "ignored");
        }
    }
    nodes[bound] = build_series(front, CORE_SEQUENCE, form->span, nodes + bound, count - bound);
    if (bound == 0) {
        return nodes[0];
    }
    core_node *node =
        build_binder(front, CORE_LETREC, form->span, variables, bound, nodes, bound + 1);
    node->derived = true;
    return node;
}

static core_node *expand_block(front_end *front, const syntax *form, size_t first,
                               bool may_be_empty) {
    scanned_body body = {0};
    scopes_enter(&front->scopes);
    body_scan_each(front, form, first, &body);
    core_node *node = finish_local(front, &body, form, may_be_empty);
    scopes_leave(&front->scopes);
    return node;
}

core_node *body_expand(front_end *front, const syntax *form, size_t first) {
    return expand_block(front, form, first, false);
}

core_node *body_expand_clause(front_end *front, const syntax *form, size_t first) {
    return expand_block(front, form, first, true);
}
