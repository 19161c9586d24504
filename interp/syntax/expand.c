#include "base/deep_stack.h"
#include "build.h"
#include "macro.h"

#include <string.h>

enum {
    /* Each level of the text may become several, by way of macros. */
    DEPTH_LIMIT = 10 * FRONT_NESTING_LIMIT,
    LEVELS_PER_STACK = 4096,
    WIDE_FORM = 8,
    REWRITE_LIMIT = 250000, /* of one form, in a row */
    BASIC_ALLOWANCE = 512 << 20,
    ALLOWANCE_PER_BYTE = 32,
    BYTES_PER_STEP = 8 /* so that work which allocates nothing comes to an end too */
};

void expand_spend(front_end *front, const syntax *form) {
    expansion *now = &front->now;
    escape_if_interrupted(&front->escape);
    size_t trees = now->form && !now->form->lasting ? now->form->arena.used : 0;
    if (front->forms.used + trees + ++now->steps * BYTES_PER_STEP >
        BASIC_ALLOWANCE + now->allowance) {
        EXPAND_FAIL(
            front, form,
            "the expansion of this form passed the limit of %d MiB: does a macro never end?",
            BASIC_ALLOWANCE >> 20);
    }
}

void expand_allow(front_end *front, size_t bytes) {
    front->now.allowance += bytes * ALLOWANCE_PER_BYTE;
}

typedef struct pending_step {
    front_end *front;
    expand_step *step;
    const syntax *form;
    void *context;
    void *result;
    bool succeeded;
} pending_step;

static void take_step(void *argument) {
    pending_step *descent = argument;
    descent->result = descent->step(descent->front, descent->form, descent->context);
}

/* A failure must not jump from one stack to another. */
static void take_step_on_new_stack(void *argument) {
    pending_step *descent = argument;
    descent->succeeded = escape_catch(&descent->front->escape, take_step, descent);
}

__attribute__((noinline)) static void *change_stack(front_end *front, expand_step *step,
                                                    const syntax *form, void *context) {
    pending_step descent = {front, step, form, context, NULL, false};
    size_t outer_end = front->now.stack_end;
    front->now.stack_end = front->now.depth + LEVELS_PER_STACK;
    if (!deep_stack_call(LEVELS_PER_STACK, take_step_on_new_stack, &descent)) {
        escape_out_of_memory(&front->escape);
    }
    if (!descent.succeeded) {
        escape_with(&front->escape, front->escape.cause);
    }
    front->now.stack_end = outer_end;
    return descent.result;
}

void *expand_deeper(front_end *front, expand_step *step, const syntax *form, void *context) {
    expand_spend(front, form);
    size_t depth = ++front->now.depth;
    if (depth > DEPTH_LIMIT) {
        EXPAND_FAIL(front, form,
                    "the expansion's nesting is deeper than the limit of %d levels: does a macro "
                    "never end?",
                    DEPTH_LIMIT);
    }
    /* A wide form changes early, or each of its items might need a stack of its own. */
    size_t margin = form->count > WIDE_FORM ? DEEP_STACK_SHALLOW / 2 : 0;
    void *result = depth + margin >= front->now.stack_end ? change_stack(front, step, form, context)
                                                          : step(front, form, context);
    front->now.depth--;
    return result;
}

/* Without the MODULE: that a macro of the library may have put before it. */
static const char *shown_name(const identifier *name) {
    const char *colon = strchr(name->text, ':');
    return colon && name->macro && name->macro->environment->module ? colon + 1 : name->text;
}

void expand_fail_usage(front_end *front, const syntax *form, const syntax *part) {
    identifier *keyword = form->items[0]->identifier;
    const binding *meaning = environment_resolve(front, keyword, NULL);
    if (meaning && meaning->kind == BINDING_SPECIAL) {
        EXPAND_FAIL(front, part, "bad %s: expected %s", shown_name(keyword),
                    meaning->special->usage);
    }
    EXPAND_FAIL(front, part, "bad %s", shown_name(keyword));
}

/* Portable programs take BCFAE's keywords for free names, and may call a procedure of such a name
 * above its definition. */
static bool yields_to_definition(const front_end *front, const syntax *form) {
    const identifier *name = form->items[0]->identifier;
    return name->defined_later && words_include(BCFAE_KEYWORDS, name->text) && !form->braces &&
           front->now.procedure_depth && front->now.environment == &front->interaction;
}

const special_form *expand_macros(front_end *front, const syntax **form) {
    for (size_t rewrites = 0;; rewrites++) {
        const syntax *use = *form;
        if (use->kind != SYNTAX_LIST || use->count == 0 || !syntax_is_identifier(use->items[0])) {
            return NULL;
        }
        const binding *meaning = environment_resolve(front, use->items[0]->identifier, NULL);
        if (meaning && meaning->kind == BINDING_SPECIAL && !yields_to_definition(front, use)) {
            const special_form *special = meaning->special;
            if (!special->usage) {
                EXPAND_FAIL(front, use, "%s is out of place here", special->name);
            }
            size_t operands = use->count - 1;
            expand_require(
                front, !use->tail && operands >= special->minimum && operands <= special->maximum,
                use, use);
            return special;
        }
        if (!meaning || meaning->kind != BINDING_MACRO) {
            return NULL;
        }
        if (rewrites == REWRITE_LIMIT) {
            EXPAND_FAIL(front, use,
                        "the macro %s is still expanding after %d steps: does it never end?",
                        use->items[0]->identifier->text, REWRITE_LIMIT);
        }
        expand_spend(front, use);
        *form = macro_apply(front, meaning->macro, use);
    }
}

static core_node *expand_call(front_end *front, const syntax *form) {
    if (form->count == 0) {
        EXPAND_FAIL(front, form, "() is not an expression: the empty list is written '()");
    }
    if (form->tail) {
        EXPAND_FAIL(front, form, "a call cannot have a dot");
    }
    node_list nodes = {0};
    expand_each(front, form, 0, &nodes);
    return build_node(front, CORE_CALL, form->span, nodes.items, nodes.count);
}

static void *expand_list(front_end *front, const syntax *form, void *context) {
    (void)context;
    const special_form *special = expand_macros(front, &form);
    if (!special) {
        return form->kind == SYNTAX_LIST ? expand_call(front, form)
                                         : expand_expression(front, form);
    }
    if (!special->expand) {
        EXPAND_FAIL(front, form, "%s cannot stand where an expression is expected", special->name);
    }
    return special->expand(front, form);
}

core_node *expand_expression(front_end *front, const syntax *form) {
    switch (form->kind) {
    case SYNTAX_IDENTIFIER:
        return build_reference(front, form->span, environment_variable(front, form, false));
    case SYNTAX_LIST:
        return expand_deeper(front, expand_list, form, NULL);
    case SYNTAX_CYCLE:
        EXPAND_FAIL(front, form, "code cannot be circular: only quoted data can");
    default:
        return build_literal(front, form);
    }
}

void expand_each(front_end *front, const syntax *list, size_t first, node_list *nodes) {
    for (size_t index = first; index < list->count; index++) {
        ARENA_PUSH(&front->forms, nodes, expand_expression(front, list->items[index]));
    }
}

core_node *expand_sequence(front_end *front, const syntax *list, size_t first) {
    node_list nodes = {0};
    expand_each(front, list, first, &nodes);
    return build_series(front, CORE_SEQUENCE, list->span, nodes.items, nodes.count);
}
