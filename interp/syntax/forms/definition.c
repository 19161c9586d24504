/* Definitions of variables and macros, and the forms that bind macros locally. */
#include "procedure.h"

#include "interp/syntax/body.h"
#include "interp/syntax/builtins.h"
#include "interp/syntax/macro.h"
#include "interp/values/value.h"

static core_node *make_procedure(front_end *front, const syntax *form, void *context) {
    (void)context;
    return procedure_expand(front, syntax_drop(&front->forms, form->items[1], 1), form, 2);
}

static core_node *make_value(front_end *front, const syntax *form, void *context) {
    (void)context;
    return expand_sequence(front, form, 2);
}

/* If no code can run before the definition has, none can miss a builtin of the same name. */
static binding *declare(front_end *front, const syntax *name, const scanned_body *body,
                        bool runs_no_code) {
    bool replacing = runs_no_code && front->scopes.depth == 0 && body->items.count == 0 &&
                     syntax_is_identifier(name);
    return replacing ? environment_define(front, name->identifier, true)
                     : body_declare(front, name);
}

static definition_scanner scan_define;

/* (define (head parameter ...) body ...) is (define head (lambda (parameter ...) body ...)). */
static void *scan_curried(front_end *front, const syntax *form, void *body) {
    memory_arena *arena = &front->forms;
    syntax **procedure = arena_copy(arena, form->items, form->count * sizeof(syntax *[1]));
    identifier *keyword = ARENA_NEW(arena, identifier);
    identifier *plain = syntax_intern(&front->identifiers, "lambda", strlen("lambda"));
    *keyword = (identifier){plain->text, plain->length, plain, plain,
                            .top_level = builtins_find(front, plain)};
    procedure[0] = syntax_of_identifier(arena, keyword, form->span);
    procedure[1] = syntax_drop(arena, form->items[1], 1);
    syntax *items[] = {form->items[0], form->items[1]->items[0],
                       syntax_of_items(arena, procedure, form->count, NULL, form->span)};
    scan_define(front,
                syntax_of_items(arena, arena_copy(arena, items, sizeof items), 3, NULL, form->span),
                body);
    return NULL;
}

static void scan_define(front_end *front, const syntax *form, scanned_body *body) {
    const syntax *target = form->items[1];
    if (target->kind != SYNTAX_LIST) {
        expand_require(front, form->count <= 3, form, form);
        bool is_constant = form->count == 3 && form->items[2]->kind != SYNTAX_LIST &&
                           !syntax_is_identifier(form->items[2]);
        binding *defined = declare(front, target, body, is_constant);
        body_add(front, body, (body_item){defined, make_value, form, NULL});
        return;
    }
    expand_require(front, target->count > 0 && form->count > 2, form, form);
    if (target->items[0]->kind == SYNTAX_LIST) {
        expand_deeper(front, scan_curried, form, body);
        return;
    }
    binding *defined = declare(front, target->items[0], body, true);
    body_add(front, body, (body_item){defined, make_procedure, form, NULL});
}

/* define-values gathers its values in a hidden vector, and defines each name from that. */
static core_node *make_gathered(front_end *front, const syntax *form, void *context) {
    (void)context;
    core_node *producer = expand_expression(front, form->items[2]);
    scopes_enter(&front->scopes);
    parameter_list declared = procedure_declare(front, form->items[1]);
    scopes_leave(&front->scopes);
    node_list values = {0};
    for (size_t index = 0; index < declared.variables.count; index++) {
        ARENA_PUSH(&front->forms, &values,
                   build_local(front, form->span, declared.variables.items[index]));
    }
    core_node *vector = build_builtin_call(front, form, "vector", values.items, values.count);
    return procedure_receive(front, form, producer, declared, vector);
}

typedef struct gathered_value {
    binding *vector;
    size_t index;
} gathered_value;

static core_node *make_gathered_value(front_end *front, const syntax *form, void *context) {
    const gathered_value *wanted = context;
    core_node *vector = build_reference(front, form->span, wanted->vector);
    core_node *index = build_immediate(front, form, from_fixnum((intptr_t)wanted->index));
    return build_builtin_call(front, form, "vector-ref", NODES(vector, index));
}

static core_node *make_nothing(front_end *front, const syntax *form, void *context) {
    (void)context;
    return build_immediate(front, form, VALUE_UNSPECIFIED);
}

static void scan_define_values(front_end *front, const syntax *form, scanned_body *body) {
    binding *vector = body_declare_hidden(front, "%values");
    body_add(front, body, (body_item){vector, make_gathered, form, NULL});
    syntax_list names = procedure_names(front, form->items[1]);
    gathered_value *values = ARENA_ARRAY(&front->forms, gathered_value, names.count);
    for (size_t index = 0; index < names.count; index++) {
        values[index] = (gathered_value){vector, index};
        body_add(front, body,
                 (body_item){body_declare(front, names.items[index]), make_gathered_value, form,
                             &values[index]});
    }
    if (vector->kind == BINDING_GLOBAL) {
        /* A global would keep the values alive for ever. */
        body_add(front, body, (body_item){vector, make_nothing, form, NULL});
    }
}

static void scan_define_syntax(front_end *front, const syntax *form, scanned_body *body) {
    (void)body;
    environment_bind(
        front, form->items[1],
        macro_define(front, form->items[2], front->now.environment, front->scopes.depth));
}

static core_node *expand_with_macros(front_end *front, const syntax *form, bool recursive) {
    const syntax *definitions = form->items[1];
    expand_require_list(front, form, definitions, 0, SIZE_MAX);
    binding **macros = ARENA_ARRAY(&front->forms, binding *, definitions->count);
    for (size_t index = 0; index < definitions->count; index++) {
        const syntax *definition = definitions->items[index];
        expand_require_list(front, form, definition, 2, 2);
        macros[index] = macro_define(front, definition->items[1], front->now.environment,
                                     front->scopes.depth + recursive);
    }
    scopes_enter(&front->scopes);
    for (size_t index = 0; index < definitions->count; index++) {
        environment_bind(front, definitions->items[index]->items[0], macros[index]);
    }
    core_node *node = body_expand(front, form, 2);
    scopes_leave(&front->scopes);
    return node;
}

static core_node *expand_let_syntax(front_end *front, const syntax *form) {
    return expand_with_macros(front, form, false);
}

static core_node *expand_letrec_syntax(front_end *front, const syntax *form) {
    return expand_with_macros(front, form, true);
}

const special_form definition_forms[] = {
    {"define", "(define name value) or (define (name parameter ...) body ...)", 1, OPERANDS_ANY,
     NULL, scan_define},
    {"define-values", "(define-values (name ...) expression)", 2, 2, NULL, scan_define_values},
    {"define-syntax", "(define-syntax name (syntax-rules ...))", 2, 2, NULL, scan_define_syntax},
    {"let-syntax", "(let-syntax ((name (syntax-rules ...)) ...) body ...)", 2, OPERANDS_ANY,
     expand_let_syntax, NULL},
    {"letrec-syntax", "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)", 2, OPERANDS_ANY,
     expand_letrec_syntax, NULL},
    {0}};
