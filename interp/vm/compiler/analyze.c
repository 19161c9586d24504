#include "passes.h"

typedef struct capture {
    variable *variable;
    function *captor; /* what the variable's was before */
} capture;

typedef struct analysis {
    unit *unit;
    memory_arena *scratch;
    function *current;
    ARENA_LIST(capture) captures; /* of the current function, after those of the enclosing ones */
    size_t calls;                 /* that return into the current function */
    size_t assignments;
} analysis;

static void analyze(analysis *state, node *tree, bool tail);

static void refer(analysis *state, variable *target) {
    if (target->owner == state->current) {
        target->uses++;
    } else if (target->captor != state->current && target->function != state->current) {
        ARENA_PUSH(state->scratch, &state->captures, ((capture){target, target->captor}));
        target->captor = state->current;
        target->boxed |= target->assigned;
    }
}

static void open_scope(analysis *state, variable **variables, uint32_t count) {
    for (uint32_t index = 0; index < count; index++) {
        variables[index]->owner = state->current;
        variables[index]->calls_before = state->calls;
        variables[index]->boxed = variables[index]->early;
    }
}

/* A continuation copies the frame, so an assigned variable may stay in a register only if no call
 * in its scope can capture one. */
static void close_scope(const analysis *state, variable **variables, uint32_t count) {
    for (uint32_t index = 0; index < count; index++) {
        variable *closed = variables[index];
        closed->boxed |= closed->assigned && closed->calls_before != state->calls;
    }
}

static void analyze_clause(analysis *state, const clause *part, bool tail) {
    open_scope(state, part->parameters, part->count);
    analyze(state, part->body, tail);
    close_scope(state, part->parameters, part->count);
}

static void analyze_function(analysis *state, function *inner) {
    function *outer = state->current;
    size_t first = state->captures.count;
    size_t calls = state->calls;
    if (outer) {
        ARENA_PUSH(&state->unit->memory, &state->unit->functions, inner);
    }
    state->current = inner;
    for (uint32_t index = 0; index < inner->clause_count; index++) {
        analyze_clause(state, &inner->clauses[index], true);
    }
    for (size_t index = first; index < state->captures.count; index++) {
        capture entry = state->captures.items[index];
        entry.variable->captor = entry.captor;
        ARENA_PUSH(&state->unit->memory, &inner->free, entry.variable);
    }
    state->captures.count = first;
    state->calls = calls;
    state->current = outer;
    for (size_t index = 0; index < inner->free.count; index++) {
        refer(state, inner->free.items[index]);
    }
}

static void analyze_children(analysis *state, node *tree, uint32_t first, uint32_t end, bool tail) {
    for (uint32_t index = first; index < end; index++) {
        analyze(state, tree->children[index], tail);
    }
}

static void analyze_block(analysis *state, node *block, bool tail) {
    analyze_children(state, block, 0, block->count - 1, false);
    analyze(state, block->children[block->count - 1], tail);
    for (uint32_t index = 0; index + 1 < block->count; index++) {
        const node *statement = block->children[index];
        if (statement->kind == NODE_BIND || statement->kind == NODE_RECEIVE) {
            close_scope(state, statement->variables, statement->variable_count);
        }
    }
}

static void analyze_functions(analysis *state, node *tree, bool tail) {
    open_scope(state, tree->variables, tree->variable_count);
    for (uint32_t index = 0; index < tree->variable_count; index++) {
        function *inner = tree->variables[index]->function;
        if (inner->is_loop) {
            analyze_clause(state, &inner->clauses[0], tail);
        } else {
            analyze_function(state, inner);
        }
    }
    analyze_children(state, tree, 0, tree->count, tail);
}

static void analyze_call(analysis *state, node *call, bool tail) {
    analyze_children(state, call, 0, call->count, false);
    const function *callee = called_function(call);
    state->calls += !tail && call->kind != NODE_PRIMITIVE && !(callee && callee->is_loop);
}

static void analyze(analysis *state, node *tree, bool tail) {
    size_t assignments = state->assignments;
    tail &= !tree->keeps_frame;
    switch (tree->kind) {
    case NODE_SET_LOCAL:
        state->assignments++;
        __attribute__((fallthrough));
    case NODE_LOCAL:
        refer(state, tree->variable);
        analyze_children(state, tree, 0, tree->count, false);
        break;
    case NODE_IF:
        analyze(state, tree->children[0], false);
        analyze_children(state, tree, 1, 3, tail);
        break;
    case NODE_OR:
    case NODE_BLOCK:
        analyze_block(state, tree, tail);
        break;
    case NODE_LAMBDA:
        analyze_function(state, tree->function);
        break;
    case NODE_BIND:
    case NODE_RECEIVE:
        analyze_children(state, tree, 0, tree->count, false);
        open_scope(state, tree->variables, tree->variable_count);
        break;
    case NODE_FIX:
    case NODE_LOOPS:
        analyze_functions(state, tree, tail);
        break;
    case NODE_INLINE:
        analyze_children(state, tree, 1, tree->count - 1, false);
        open_scope(state, tree->variables, tree->variable_count);
        analyze(state, tree->children[tree->count - 1], tail);
        break;
    case NODE_CALL:
    case NODE_KNOWN:
    case NODE_PRIMITIVE:
        analyze_call(state, tree, tail);
        break;
    default:
        analyze_children(state, tree, 0, tree->count, false);
    }
    tree->assigns = state->assignments != assignments;
}

/* A function needs a closure if it captures anything but functions that need none. */
static void find_closures(unit *code, memory_arena *scratch) {
    ARENA_LIST(function *) pending = {0};
    for (size_t index = 0; index < code->functions.count; index++) {
        function *inner = code->functions.items[index];
        for (size_t slot = 0; slot < inner->free.count; slot++) {
            function *captured = inner->free.items[slot]->function;
            if (captured) {
                ARENA_PUSH(scratch, &captured->captors, inner);
            } else if (!inner->has_closure) {
                inner->has_closure = true;
                ARENA_PUSH(scratch, &pending, inner);
            }
        }
    }
    while (pending.count > 0) {
        const function *captured = pending.items[--pending.count];
        for (size_t index = 0; index < captured->captors.count; index++) {
            function *captor = captured->captors.items[index];
            if (!captor->has_closure) {
                captor->has_closure = true;
                ARENA_PUSH(scratch, &pending, captor);
            }
        }
    }
}

static void drop_static_captures(function *inner) {
    size_t kept = 0;
    for (size_t slot = 0; slot < inner->free.count; slot++) {
        variable *captured = inner->free.items[slot];
        if (!captured->function || captured->function->has_closure) {
            inner->free.items[kept++] = captured;
        }
    }
    inner->free.count = kept;
}

void analyze_unit(unit *code, memory_arena *scratch) {
    analysis state = {.unit = code, .scratch = scratch};
    analyze_function(&state, code->functions.items[0]);
    find_closures(code, scratch);
    for (size_t index = 0; index < code->functions.count; index++) {
        drop_static_captures(code->functions.items[index]);
    }
}
