/* Turns a letrec into plain bindings.
 *
 * Values other than lambdas are computed in order. A lambda is made just before the first of them
 * that can reach it, so that by then most of what it captures has a value. Only a variable that can
 * be reached before its turn needs a cell and a check. The lambdas that only the body reaches
 * become loops if every reference to them is a tail call. */
#include "translate.h"

typedef struct reference {
    uint32_t target;
    bool immediate; /* not inside a lambda */
    const core_node *call;
    tail_context *context;
} reference;

/* A variable and its value. One more stands for the body. */
typedef struct member {
    variable *variable;
    const core_node *tree;
    node *value;
    tail_context *context; /* of the lambda's body */
    ARENA_LIST(reference) references;
    bool makes_calls;
    bool placed;
    variable *first_value; /* if it is stored again before the body */
} member;

typedef struct group {
    member *members;
    uint32_t count;
    uint32_t current;
    uint32_t lambda_depth;
    ARENA_LIST(node *) statements;
    ARENA_LIST(member *) reached; /* the functions to make next */
} group;

void translate_note_reference(translator *state, variable *target, const core_node *call,
                              tail_context *context) {
    group *letrec = target->group;
    if (letrec) {
        reference use = {target->index, state->lambda_depth == letrec->lambda_depth, call, context};
        ARENA_PUSH(state->scratch, &letrec->members[letrec->current].references, use);
    }
}

static bool binds_lambda(const member *binding) {
    return core_is_lambda(binding->tree) && !binding->variable->assigned;
}

const core_node *translate_local_lambda(const variable *target) {
    const group *letrec = target->group;
    if (!letrec || !binds_lambda(&letrec->members[target->index])) {
        return NULL;
    }
    bool too_early =
        target->index >= letrec->current && !binds_lambda(&letrec->members[letrec->current]);
    return too_early ? NULL : letrec->members[target->index].tree;
}

static void translate_member(translator *state, member *binding, core_node *tree) {
    if (binds_lambda(binding)) {
        binding->context = ARENA_NEW(state->scratch, tail_context);
        binding->value = translate_node(state, NODE_LAMBDA, tree, 0);
        binding->value->function = translate_function(state, tree, binding->context);
        binding->variable->function = binding->value->function;
        return;
    }
    size_t calls = state->calls;
    binding->value = translate(state, tree, NULL);
    binding->makes_calls = state->calls != calls;
    translate_propagate(binding->variable, binding->value);
}

static void follow_references(translator *state, group *letrec, const member *from, uint32_t turn) {
    for (size_t index = 0; index < from->references.count; index++) {
        reference use = from->references.items[index];
        member *target = &letrec->members[use.target];
        if (target->placed) {
            continue;
        }
        /* A later lambda may be made ahead of its turn where that cannot be noticed yet. */
        bool noticed = use.immediate || letrec->members[turn].makes_calls;
        if (use.target >= turn && (noticed || !target->variable->function)) {
            target->variable->early = true;
            target->variable->function = NULL;
        } else if (target->variable->function) {
            target->placed = true;
            ARENA_PUSH(state->scratch, &letrec->reached, target);
        }
    }
}

static void reach_from(translator *state, group *letrec, uint32_t turn) {
    letrec->reached.count = 0;
    follow_references(state, letrec, &letrec->members[turn], turn);
    for (size_t index = 0; index < letrec->reached.count; index++) {
        follow_references(state, letrec, letrec->reached.items[index], turn);
    }
}

static tail_context *root_of(tail_context *context) {
    while (context && context->joined) {
        if (context->joined->joined) {
            context->joined = context->joined->joined;
        }
        context = context->joined;
    }
    return context;
}

static bool is_loop(const member *binding) {
    return binding->variable->function && binding->variable->function->is_loop;
}

static bool is_jump(const member *from, reference use, const member *target) {
    const clause *only = &target->variable->function->clauses[0];
    return use.call && use.call->child_count - 1 == only->count &&
           root_of(use.context) == root_of(from->context) && (!from->variable || is_loop(from));
}

static void join_body(const translator *state, const group *letrec, const member *loop) {
    loop->context->joined = letrec->members[letrec->count].context;
    origin *own = loop->variable->function->origin;
    if (own) {
        own->caller = state->origin;
        own->call = loop->tree->span;
    }
}

static void find_loops(translator *state, group *letrec) {
    ARENA_LIST(member *) pending = {0};
    ARENA_PUSH(state->scratch, &pending, &letrec->members[letrec->count]);
    for (size_t index = 0; index < letrec->reached.count; index++) {
        function *candidate = letrec->reached.items[index]->variable->function;
        candidate->is_loop = candidate->clause_count == 1 && !candidate->clauses[0].has_rest;
        ARENA_PUSH(state->scratch, &pending, letrec->reached.items[index]);
    }
    while (pending.count > 0) {
        const member *from = pending.items[--pending.count];
        for (size_t index = 0; index < from->references.count; index++) {
            reference use = from->references.items[index];
            member *target = &letrec->members[use.target];
            if (is_loop(target) && !is_jump(from, use, target)) {
                target->variable->function->is_loop = false;
                ARENA_PUSH(state->scratch, &pending, target);
            }
        }
    }
    for (size_t index = 0; index < letrec->reached.count; index++) {
        if (is_loop(letrec->reached.items[index])) {
            join_body(state, letrec, letrec->reached.items[index]);
        }
    }
}

/* A FIX or LOOPS of the reached functions that are of that kind, or NULL if none is. Closures come
 * in reverse, so that most of them find what they capture made already. */
static node *gather(translator *state, const group *letrec, const core_node *tree, node_kind kind) {
    node *made = NULL;
    size_t count = letrec->reached.count;
    for (size_t index = 0; index < count; index++) {
        const member *binding = letrec->reached.items[kind == NODE_FIX ? count - 1 - index : index];
        if (is_loop(binding) != (kind == NODE_LOOPS)) {
            continue;
        }
        if (!made) {
            made = translate_node(state, kind, tree, kind == NODE_LOOPS);
            made->variables = ARENA_ARRAY(state->memory, variable *, count);
        }
        made->variables[made->variable_count++] = binding->variable;
    }
    return made;
}

static void add_statement(translator *state, group *letrec, node *statement) {
    if (statement) {
        ARENA_PUSH(state->scratch, &letrec->statements, statement);
    }
}

static node *bind(translator *state, const member *binding, variable *bound, node *value) {
    node *made = translate_node(state, NODE_BIND, binding->tree, 1);
    made->variables = ARENA_NEW(state->memory, variable *);
    made->variables[0] = bound;
    made->variable_count = 1;
    made->children[0] = value;
    return made;
}

static node *store(translator *state, const member *binding) {
    node *made = translate_node(state, NODE_SET_LOCAL, binding->tree, 1);
    made->variable = binding->variable;
    made->children[0] = binding->value;
    if (binding->first_value) {
        made->children[0] = translate_node(state, NODE_LOCAL, binding->tree, 0);
        made->children[0]->variable = binding->first_value;
    }
    return made;
}

static node *initialize(translator *state, const member *binding, const core_variable *original) {
    if (binding->variable->early) {
        return store(state, binding);
    }
    bool unused = original->references == 0 && !original->assigned;
    return unused ? binding->value : bind(state, binding, binding->variable, binding->value);
}

/* Whether a continuation may come back into one of the values of a plain letrec. Its variables
 * must then be the same places as before, and all get their values anew. */
static bool may_be_entered_again(const group *letrec, const core_node *binder) {
    bool makes_calls = false;
    for (uint32_t index = 0; index < letrec->count; index++) {
        makes_calls |= letrec->members[index].makes_calls;
    }
    return binder->stores_again && makes_calls;
}

static void schedule(translator *state, group *letrec, const core_node *binder) {
    bool stores_again = may_be_entered_again(letrec, binder);
    for (uint32_t turn = 0; turn < letrec->count; turn++) {
        member *binding = &letrec->members[turn];
        if (!binding->variable->function) {
            reach_from(state, letrec, turn);
            add_statement(state, letrec, gather(state, letrec, binder, NODE_FIX));
            if (stores_again && !binding->variable->constant) {
                binding->variable->early = true;
                binding->first_value = ARENA_NEW(state->memory, variable);
                add_statement(state, letrec,
                              bind(state, binding, binding->first_value, binding->value));
            }
            add_statement(state, letrec, initialize(state, binding, binder->variables[turn]));
            binding->placed = true;
        }
    }
    for (uint32_t index = 0; index < letrec->count; index++) {
        if (letrec->members[index].first_value) {
            add_statement(state, letrec, store(state, &letrec->members[index]));
        }
    }
    reach_from(state, letrec, letrec->count);
    find_loops(state, letrec);
    add_statement(state, letrec, gather(state, letrec, binder, NODE_FIX));
    node *body = letrec->members[letrec->count].value;
    node *loops = gather(state, letrec, binder, NODE_LOOPS);
    if (loops) {
        loops->children[0] = body;
    }
    add_statement(state, letrec, loops ? loops : body);
}

static node *build_block(translator *state, const group *letrec, const core_node *binder) {
    uint32_t cells = 0;
    for (uint32_t index = 0; index < letrec->count; index++) {
        cells += letrec->members[index].variable->early;
    }
    node *block =
        translate_node(state, NODE_BLOCK, binder, cells + (uint32_t)letrec->statements.count);
    node **next = block->children;
    for (uint32_t index = 0; index < letrec->count; index++) {
        const member *binding = &letrec->members[index];
        if (binding->variable->early) {
            *next++ = bind(state, binding, binding->variable,
                           translate_constant(state, binder, VALUE_UNBOUND));
        }
    }
    for (size_t index = 0; index < letrec->statements.count; index++) {
        *next++ = letrec->statements.items[index];
    }
    return block;
}

node *translate_letrec(translator *state, const core_node *binder, core_node *const *values,
                       tail_context *context) {
    group letrec = {.count = binder->variable_count, .lambda_depth = state->lambda_depth};
    letrec.members = ARENA_ARRAY(state->scratch, member, letrec.count + 1);
    variable **variables = translate_enter(state, binder);
    for (uint32_t index = 0; index < letrec.count; index++) {
        letrec.members[index].variable = variables[index];
        letrec.members[index].tree = values[index];
        variables[index]->group = &letrec;
    }
    for (; letrec.current < letrec.count; letrec.current++) {
        translate_member(state, &letrec.members[letrec.current], values[letrec.current]);
    }
    member *body = &letrec.members[letrec.count];
    body->context = context ? context : ARENA_NEW(state->scratch, tail_context);
    body->value = translate(state, core_body(binder), body->context);
    for (uint32_t index = 0; index < letrec.count; index++) {
        variables[index]->group = NULL;
    }
    translate_leave(state, binder);
    schedule(state, &letrec, binder);
    return build_block(state, &letrec, binder);
}
