/* From the core tree to the compiler's. Calls and letrec have files of their own. */
#include "translate.h"

node *translate_node(translator *state, node_kind kind, const core_node *tree, uint32_t children) {
    node *made = arena_allocate(state->memory, sizeof(node) + children * sizeof(node *));
    const source_span *span = state->span ? state->span : &tree->span;
    made->kind = kind;
    made->count = children;
    made->source = span->source;
    made->position = span->start;
    made->origin = state->origin;
    if (kind >= NODE_CALL) {
        made->resume = state->unit->resume_count++;
    }
    state->nodes++;
    return made;
}

node *translate_constant(translator *state, const core_node *tree, mdn_value value) {
    if (!mdn_is_ref(value) || mdn_is_unmeasured(value)) {
        node *made = translate_node(state, NODE_CONSTANT, tree, 0);
        made->constant = value;
        return made;
    }
    /* It may move, so the code reaches it through a global of its own. */
    node *made = translate_node(state, NODE_GLOBAL, tree, 0);
    made->global = global_create(state->vm->interp->store, "constant", value, MDN_NONE, true);
    if (!made->global) {
        escape_out_of_memory(state->memory->escape);
    }
    keeper_keep(state->unit->keeper, mdn_object_at(made->global));
    return made;
}

variable **translate_enter(translator *state, const core_node *binder) {
    variable **variables = ARENA_ARRAY(state->memory, variable *, binder->variable_count);
    for (uint32_t index = 0; index < binder->variable_count; index++) {
        core_variable *original = binder->variables[index];
        variable *made = variables[index] = ARENA_NEW(state->memory, variable);
        made->name = original->name;
        made->assigned = original->assigned;
        made->index = index;
        made->shadowed = original->backend;
        original->backend = made;
    }
    state->scope_depth++;
    return variables;
}

void translate_leave(translator *state, const core_node *binder) {
    for (uint32_t index = 0; index < binder->variable_count; index++) {
        core_variable *original = binder->variables[index];
        original->backend = ((variable *)original->backend)->shadowed;
    }
    state->scope_depth--;
}

static function *new_function(translator *state, const char *name, uint32_t clause_count) {
    function *made = ARENA_NEW(state->memory, function);
    made->name = name;
    made->clause_count = clause_count;
    made->clauses = ARENA_ARRAY(state->memory, clause, clause_count);
    for (uint32_t index = 0; index < clause_count; index++) {
        made->clauses[index].resume = state->unit->resume_count++;
    }
    return made;
}

origin *translate_origin(translator *state, const core_node *lambda, const origin *caller,
                         source_span call) {
    origin *made = ARENA_NEW(&state->unit->keeper->arena, origin);
    *made = (origin){lambda->name ? lambda->name : "lambda", caller, call, state->unit,
                     state->unit->origin.keeper};
    return made;
}

function *translate_function(translator *state, const core_node *lambda, tail_context *context) {
    const origin *outer = state->origin;
    size_t calls = state->calls;
    function *made = new_function(state, lambda->name, core_clause_count(lambda));
    if (!lambda->derived || lambda == state->unit->tree) {
        state->origin = made->origin = translate_origin(state, lambda, NULL, (source_span){0});
    }
    state->lambda_depth++;
    for (uint32_t index = 0; index < made->clause_count; index++) {
        const core_node *part = core_clause(lambda, index);
        clause *target = &made->clauses[index];
        target->parameters = translate_enter(state, part);
        target->count = part->variable_count;
        target->has_rest = part->has_rest;
        target->body = translate(state, core_body(part), index == 0 ? context : NULL);
        translate_leave(state, part);
    }
    state->lambda_depth--;
    state->calls = calls;
    state->origin = outer;
    return made;
}

void translate_propagate(variable *target, node *value) {
    if (value->kind == NODE_CONSTANT && !target->assigned) {
        target->constant = value;
    }
}

/* Whether a let may be treated as a letrec, which is what makes its lambdas known functions. */
static bool binds_functions(const core_node *binder, core_node *const *values) {
    bool found = false;
    for (uint32_t index = 0; index < binder->variable_count; index++) {
        if (binder->variables[index]->assigned) {
            return false;
        }
        found |= core_is_lambda(values[index]);
    }
    return found;
}

node *translate_let(translator *state, const core_node *binder, core_node *const *values,
                    tail_context *context) {
    if (binds_functions(binder, values)) {
        return translate_letrec(state, binder, values, context);
    }
    node *bind = translate_node(state, NODE_BIND, binder, binder->variable_count);
    bind->variable_count = bind->count;
    for (uint32_t index = 0; index < bind->count; index++) {
        bind->children[index] = translate(state, values[index], NULL);
    }
    bind->variables = translate_enter(state, binder);
    for (uint32_t index = 0; index < bind->count; index++) {
        translate_propagate(bind->variables[index], bind->children[index]);
    }
    node *block = translate_node(state, NODE_BLOCK, binder, 2);
    block->children[0] = bind;
    block->children[1] = translate(state, core_body(binder), context);
    translate_leave(state, binder);
    return block;
}

/* The children from `first_tail` on are in tail position. */
static node *translate_children(translator *state, node_kind kind, core_node *tree,
                                uint32_t first_tail, tail_context *context) {
    node *made = translate_node(state, kind, tree, tree->child_count);
    for (uint32_t index = 0; index < tree->child_count; index++) {
        made->children[index] =
            translate(state, tree->children[index], index >= first_tail ? context : NULL);
    }
    return made;
}

static node *translate_variable(translator *state, core_node *tree) {
    node_kind kind = tree->kind == CORE_LOCAL ? NODE_LOCAL : NODE_SET_LOCAL;
    variable *target = tree->variable->backend;
    if (target->constant) {
        return target->constant;
    }
    node *made = translate_children(state, kind, tree, 1, NULL);
    made->variable = target;
    translate_note_reference(state, target, NULL, NULL);
    return made;
}

static node *translate_global(translator *state, core_node *tree) {
    node_kind kind = tree->kind == CORE_GLOBAL ? NODE_GLOBAL : NODE_SET_GLOBAL;
    node *made = translate_children(state, kind, tree, 1, NULL);
    made->global = tree->global;
    made->bound = !mdn_same(tree->global->value, VALUE_UNBOUND);
    return made;
}

/* A definition is a call, since it may make the code that follows it stale. */
static node *translate_define(translator *state, core_node *tree) {
    core_node *value = tree->children[0];
    node *call = translate_node(state, NODE_CALL, tree, 3);
    call->children[0] = translate_constant(state, tree, state->vm->define);
    call->children[1] = translate_constant(state, tree, mdn_object_at(tree->global));
    call->children[2] =
        core_is_lambda(value) && state->scope_depth == 0
            ? translate_constant(state, value,
                                 unit_add_procedure(state->vm, state->unit->keeper, value))
            : translate(state, value, NULL);
    return call;
}

static node *translate_lambda(translator *state, core_node *tree) {
    if (!core_is_lambda(tree)) {
        return translate_constant(state, tree, state->vm->refuse);
    }
    node *made = translate_node(state, NODE_LAMBDA, tree, 0);
    made->function = translate_function(state, tree, NULL);
    return made;
}

node *translate(translator *state, core_node *tree, tail_context *context) {
    switch (tree->kind) {
    case CORE_CONSTANT:
        return translate_constant(state, tree, *tree->constant);
    case CORE_LOCAL:
    case CORE_SET_LOCAL:
        return translate_variable(state, tree);
    case CORE_GLOBAL:
    case CORE_SET_GLOBAL:
        return translate_global(state, tree);
    case CORE_DEFINE:
        return translate_define(state, tree);
    case CORE_IF:
        return translate_children(state, NODE_IF, tree, 1, context);
    case CORE_OR:
        return translate_children(state, NODE_OR, tree, tree->child_count - 1, context);
    case CORE_SEQUENCE:
        return translate_children(state, NODE_BLOCK, tree, tree->child_count - 1, context);
    case CORE_CALL:
        return translate_call(state, tree, context);
    case CORE_LET:
        return translate_let(state, tree, tree->children, context);
    case CORE_LETREC:
        return translate_letrec(state, tree, tree->children, context);
    default:
        return translate_lambda(state, tree);
    }
}

/* A form from a file keeps its frame, so that every backtrace ends at it. One given to `eval` has
 * no place to show, and makes its last call a tail call. */
static function *translate_form(translator *state, core_node *tree) {
    function *made = new_function(state, NULL, 1);
    made->clauses[0].body = translate(state, tree, NULL);
    made->clauses[0].body->keeps_frame = tree->span.source != NULL;
    return made;
}

void translate_unit(vm_state *vm, unit *code, memory_arena *scratch) {
    code->origin = (origin){.unit = code, .keeper = keeper_reference(code->keeper)};
    translator state = {.vm = vm,
                        .unit = code,
                        .memory = &code->memory,
                        .scratch = scratch,
                        .origin = &code->origin};
    ARENA_PUSH(&code->memory, &code->functions,
               code->procedure ? translate_function(&state, code->tree, &state.own_tail)
                               : translate_form(&state, code->tree));
    code->resumes = ARENA_ARRAY(&code->memory, word *, code->resume_count);
}
