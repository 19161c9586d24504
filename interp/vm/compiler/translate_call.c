/* Decides what a call becomes: instructions, a direct call, the callee's body, or a plain call. */
#include "intrinsics.h"
#include "registry.h"
#include "translate.h"

enum {
    INLINE_SIZE_MAX = 40, /* in nodes of the core tree */
    INLINE_DEPTH_MAX = 4,
    INLINE_ALLOWANCE = 300 /* a unit may grow by this many nodes, plus twice its own */
};

static node *with_operands(translator *state, node_kind kind, core_node *tree, uint32_t extra) {
    node *call = translate_node(state, kind, tree, tree->child_count + extra);
    for (uint32_t index = 1; index < tree->child_count; index++) {
        call->children[index] = translate(state, tree->children[index], NULL);
    }
    return call;
}

static node *assumed_call(translator *state, node_kind kind, core_node *tree) {
    node *call = with_operands(state, kind, tree, kind == NODE_INLINE);
    call->children[0] = translate(state, tree->children[0], NULL);
    call->assumption = registry_assume(state->vm, state->unit, tree->children[0]->global);
    return call;
}

/* What decides whether a lambda is inlined. It may call itself by a global or by a variable. */
typedef struct measurement {
    mdn_value closure;
    const core_variable *name;
    uint32_t size;
    bool recursive;
} measurement;

static void measure(measurement *callee, const core_node *tree) {
    bool makes_closure =
        tree->kind == CORE_LETREC || tree->kind == CORE_LAMBDA || tree->kind == CORE_CASE_LAMBDA;
    callee->size += makes_closure ? INLINE_SIZE_MAX + 1 : 1;
    callee->recursive |=
        (tree->kind == CORE_GLOBAL && mdn_same(tree->global->value, callee->closure)) ||
        (tree->kind == CORE_LOCAL && tree->variable == callee->name);
    for (uint32_t index = 0; index < tree->child_count && callee->size <= INLINE_SIZE_MAX;
         index++) {
        measure(callee, tree->children[index]);
    }
}

static bool can_inline(const translator *state, const core_node *call, const core_node *lambda,
                       measurement *callee) {
    size_t own_nodes =
        state->nodes > state->inlined_nodes ? state->nodes - state->inlined_nodes : 0;
    if (lambda->kind != CORE_LAMBDA || lambda->has_rest ||
        lambda->variable_count != call->child_count - 1 ||
        state->inline_depth == INLINE_DEPTH_MAX ||
        state->inlined_nodes >= INLINE_ALLOWANCE + 2 * own_nodes) {
        return false;
    }
    /* An unused argument would be dead in the caller, yet needed if the callee is redefined. */
    for (uint32_t index = 0; index < lambda->variable_count; index++) {
        if (lambda->variables[index]->references == 0 || lambda->variables[index]->assigned) {
            return false;
        }
    }
    measure(callee, core_body(lambda));
    return callee->size <= INLINE_SIZE_MAX;
}

/* Completes a NODE_INLINE whose operands are translated. */
static node *inline_body(translator *state, node *call, const core_node *tree,
                         const core_node *lambda, uint32_t size, tail_context *context) {
    call->variables = translate_enter(state, lambda);
    call->variable_count = lambda->variable_count;
    for (uint32_t index = 0; index < call->variable_count; index++) {
        translate_propagate(call->variables[index], call->children[index + 1]);
    }
    const origin *outer = state->origin;
    const source_span *outer_span = state->span;
    if (!outer_span && lambda->derived) {
        state->span = &tree->span;
    } else if (!outer_span) {
        state->origin = translate_origin(state, lambda, outer, tree->span);
    }
    state->inlined_nodes += size;
    state->inline_depth++;
    call->children[call->count - 1] = translate(state, core_body(lambda), context);
    state->inline_depth--;
    state->origin = outer;
    state->span = outer_span;
    translate_leave(state, lambda);
    return call;
}

static node *inline_local(translator *state, core_node *tree, tail_context *context) {
    const core_variable *name = tree->children[0]->variable;
    const core_node *lambda = translate_local_lambda(name->backend);
    measurement callee = {.closure = VALUE_EOF, .name = name};
    if (!lambda || !can_inline(state, tree, lambda, &callee) || callee.recursive) {
        return NULL;
    }
    return inline_body(state, with_operands(state, NODE_INLINE, tree, 1), tree, lambda, callee.size,
                       context);
}

/* A recursive procedure is inlined only into itself, once, and not where the call is a jump. That
 * saves the calls at the leaves, which are most of them. */
static node *inline_procedure(translator *state, core_node *tree, const procedure *target,
                              tail_context *context) {
    measurement callee = {.closure = target->closure};
    bool unrolls =
        target == state->unit->procedure && state->inline_depth == 0 && context != &state->own_tail;
    if (!can_inline(state, tree, target->tree, &callee) || (callee.recursive && !unrolls)) {
        return NULL;
    }
    return inline_body(state, assumed_call(state, NODE_INLINE, tree), tree, target->tree,
                       callee.size, context);
}

/* An error inside the prelude is reported at the program's call, which a tail call would lose. The
 * exceptions are the procedures that end in a tail call of the program's own code. */
static bool must_show_caller(const core_node *call, const core_node *lambda) {
    static const char *const exceptions[] = {"eval", "call-with-values", "hash-table-ref"};
    const source *text = call->span.source;
    if (!text || text->builtin || call->derived || !lambda->span.source ||
        !lambda->span.source->builtin) {
        return false;
    }
    for (size_t index = 0; index < sizeof exceptions / sizeof *exceptions; index++) {
        if (lambda->name && strcmp(lambda->name, exceptions[index]) == 0) {
            return false;
        }
    }
    return true;
}

static node *call_procedure(translator *state, core_node *tree, procedure *callee,
                            tail_context *context) {
    node *call = inline_procedure(state, tree, callee, context);
    for (uint32_t index = 0; !call && index < callee->clause_count; index++) {
        const core_node *part = core_clause(callee->tree, index);
        if (clause_takes(part->variable_count, part->has_rest, tree->child_count - 1)) {
            call = assumed_call(state, NODE_KNOWN, tree);
            call->known = &callee->clauses[index];
            state->calls++;
        }
    }
    if (call && must_show_caller(tree, callee->tree)) {
        call->keeps_frame = true;
    }
    return call;
}

static node *call_primitive(translator *state, core_node *tree, const primitive *row) {
    uint32_t count = tree->child_count - 1;
    if (count < row->minimum || count > row->maximum || !intrinsic_is_plain(state->vm, row)) {
        return NULL;
    }
    node *call = assumed_call(state, NODE_PRIMITIVE, tree);
    call->primitive = row;
    call->intrinsic = intrinsic_find(call);
    return call;
}

/* (call-with-values (lambda () producer) (lambda formals body)), as let-values expands. */
static bool receives_values(const core_node *tree) {
    const global *callee = tree->children[0]->global;
    return callee->builtin && tree->child_count == 3 && tree->children[1]->kind == CORE_LAMBDA &&
           tree->children[1]->variable_count == 0 && tree->children[2]->kind == CORE_LAMBDA &&
           strcmp(callee->name, "call-with-values") == 0;
}

static node *receive_values(translator *state, core_node *tree, tail_context *context) {
    const core_node *consumer = tree->children[2];
    node *receive = translate_node(state, NODE_RECEIVE, tree, 1);
    receive->children[0] = translate(state, core_body(tree->children[1]), NULL);
    receive->variables = translate_enter(state, consumer);
    receive->variable_count = consumer->variable_count;
    receive->has_rest = consumer->has_rest;
    node *block = translate_node(state, NODE_BLOCK, tree, 2);
    block->children[0] = receive;
    block->children[1] = translate(state, core_body(consumer), context);
    translate_leave(state, consumer);
    return block;
}

/* NULL if nothing is to be gained from the global's value. */
static node *call_global(translator *state, core_node *tree, tail_context *context) {
    const global *callee = tree->children[0]->global;
    if (!state->unit->optimized || callee->assigned) {
        return NULL;
    }
    if (receives_values(tree)) {
        return receive_values(state, tree, context);
    }
    if (has_type(callee->value, TYPE_PRIMITIVE)) {
        return call_primitive(state, tree, primitive_of(callee->value));
    }
    if (has_type(callee->value, TYPE_CLOSURE) &&
        header_of(closure_entry(callee->value))->procedure) {
        return call_procedure(state, tree, header_of(closure_entry(callee->value))->procedure,
                              context);
    }
    return NULL;
}

node *translate_call(translator *state, core_node *tree, tail_context *context) {
    core_node *callee = tree->children[0];
    if (callee->kind == CORE_LAMBDA && !callee->has_rest &&
        callee->variable_count == tree->child_count - 1) {
        return translate_let(state, callee, tree->children + 1, context);
    }
    node *call = callee->kind == CORE_GLOBAL  ? call_global(state, tree, context)
                 : callee->kind == CORE_LOCAL ? inline_local(state, tree, context)
                                              : NULL;
    if (call) {
        return call;
    }
    call = with_operands(state, NODE_CALL, tree, 0);
    state->calls++;
    if (callee->kind == CORE_LOCAL) {
        call->children[0] = translate_node(state, NODE_LOCAL, callee, 0);
        call->children[0]->variable = callee->variable->backend;
        translate_note_reference(state, call->children[0]->variable, tree, context);
    } else {
        call->children[0] = translate(state, callee, NULL);
    }
    return call;
}
