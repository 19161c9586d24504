/* Generates control flow and scopes, and walks the functions of a unit. */
#include "generate.h"

#include "fallbacks.h"
#include "interp/vm/state/stack.h"
#include "intrinsics.h"
#include "registry.h"

static const destination for_effect = {.kind = FOR_EFFECT, .reg = NO_REGISTER};

operand generate_temporary(generator *state, const node *tree) {
    destination to = for_value(emit_reserve(state, tree));
    generate(state, tree, &to);
    return in_register(to.reg);
}

operand generate_operand(generator *state, const node *tree, bool lasting) {
    if (tree->kind == NODE_CONSTANT) {
        return in_code(tree->constant);
    }
    operand place;
    if (tree->kind == NODE_LOCAL &&
        generate_find_variable(state, tree->variable, lasting, &place)) {
        return place;
    }
    return generate_temporary(state, tree);
}

uint32_t generate_target(generator *state, const node *tree, const destination *to) {
    return to->kind == FOR_VALUE ? to->reg : emit_reserve(state, tree);
}

static void jump_if_true(generator *state, const node *tree, operand value, instruction *label) {
    emit(state, tree, OP_UNLESS_EQ_K, 0, (operand[]){value, in_code(VALUE_FALSE)})->jump = label;
}

void generate_deliver(generator *state, const node *tree, const destination *to, operand value) {
    if (to->kind == FOR_VALUE) {
        emit_move(state, tree, to->reg, value);
    } else if (to->kind == FOR_RETURN) {
        emit(state, tree, value.kind == IN_CODE ? OP_RETURN_K : OP_RETURN, 0, &value);
    } else if (to->kind == FOR_TEST && value.kind == IN_CODE) {
        emit_jump(state, tree, is_true(value.value) ? to->yes : to->no);
    } else if (to->kind == FOR_TEST) {
        jump_if_true(state, tree, value, to->yes);
        emit_jump(state, tree, to->no);
    }
}

static destination for_test(const destination *outer, instruction *yes, instruction *no) {
    return (destination){FOR_TEST, outer->reg, yes, no, outer->occupied};
}

static bool goes_on(const destination *to) {
    return to->kind == FOR_EFFECT || to->kind == FOR_VALUE;
}

/* One of several alternatives, which all meet at `join` if they go on. */
static void generate_arm(generator *state, const node *tree, const destination *to,
                         instruction *join) {
    generate(state, tree, to);
    if (goes_on(to)) {
        emit_jump(state, tree, join);
    }
}

static void place_join(generator *state, const destination *to, instruction *join) {
    if (goes_on(to)) {
        emit_place(state, join);
    }
}

static void generate_if(generator *state, const node *tree, const destination *to) {
    destination test = for_test(to, emit_new_label(state), emit_new_label(state));
    instruction *join = emit_new_label(state);
    generate(state, tree->children[0], &test);
    emit_place(state, test.yes);
    generate_arm(state, tree->children[1], to, join);
    emit_place(state, test.no);
    generate_arm(state, tree->children[2], to, join);
    place_join(state, to, join);
}

/* A choice of an `or` whose value is wanted. It goes on at `next` if it is false. */
static void generate_choice(generator *state, const node *choice, const destination *to,
                            instruction *join, instruction *next) {
    uint32_t top = state->top;
    destination test = for_test(to, emit_new_label(state), next);
    operand value = in_code(VALUE_TRUE);
    if (to->kind == FOR_VALUE && !to->occupied) {
        generate(state, choice, to);
        jump_if_true(state, choice, in_register(to->reg), join);
        return;
    }
    if (intrinsic_is_test(choice)) {
        test.reg = emit_reserve(state, choice);
        test.occupied = false;
        generate(state, choice, &test);
    } else {
        value = generate_operand(state, choice, false);
        generate_deliver(state, choice, &test, value);
    }
    emit_place(state, test.yes);
    generate_deliver(state, choice, to, value);
    if (goes_on(to)) {
        emit_jump(state, choice, join);
    }
    state->top = top;
}

static void generate_or(generator *state, const node *tree, const destination *to) {
    instruction *join = emit_new_label(state);
    for (uint32_t index = 0; index + 1 < tree->count; index++) {
        instruction *next = emit_new_label(state);
        if (to->kind == FOR_VALUE || to->kind == FOR_RETURN) {
            generate_choice(state, tree->children[index], to, join, next);
        } else {
            destination test = for_test(to, to->kind == FOR_TEST ? to->yes : join, next);
            generate(state, tree->children[index], &test);
        }
        emit_place(state, next);
    }
    generate(state, tree->children[tree->count - 1], to);
    place_join(state, to, join);
}

static void generate_bind(generator *state, const node *tree) {
    for (uint32_t index = 0; index < tree->count; index++) {
        variable *bound = tree->variables[index];
        const node *value = tree->children[index];
        bound->place = bound->assigned || bound->boxed ? generate_temporary(state, value)
                                                       : generate_operand(state, value, true);
    }
    /* Cells come last: each return of a continuation into the values must make new ones. */
    for (uint32_t index = 0; index < tree->count; index++) {
        generate_binding(state, tree, tree->variables[index], tree->variables[index]->place);
    }
}

static void generate_receive(generator *state, const node *tree) {
    uint32_t count = tree->variable_count;
    operand values = generate_temporary(state, tree->children[0]);
    if (count == 1 && !tree->has_rest) {
        emit(state, tree, OP_ONE_VALUE, values.reg, &values)->primitive = &fallback_one_value;
        generate_binding(state, tree, tree->variables[0], values);
        return;
    }
    operand operands[] = {values, in_code(from_fixnum(count - tree->has_rest)),
                          in_code(from_bool(tree->has_rest))};
    emit(state, tree, OP_RECEIVE, values.reg, operands)->primitive = &fallback_receive;
    for (uint32_t index = 0; index < count; index++) {
        uint32_t reg = emit_reserve(state, tree);
        emit_slot(state, tree, reg, values, index);
        generate_binding(state, tree, tree->variables[index], in_register(reg));
    }
    if (values.reg >= MAPPED_REGISTERS) {
        emit_move(state, tree, values.reg, in_code(MDN_NONE));
    }
}

static void generate_block(generator *state, const node *tree, const destination *to) {
    for (uint32_t index = 0; index + 1 < tree->count; index++) {
        const node *statement = tree->children[index];
        if (statement->kind == NODE_BIND) {
            generate_bind(state, statement);
        } else if (statement->kind == NODE_RECEIVE) {
            generate_receive(state, statement);
        } else if (statement->kind == NODE_FIX) {
            generate_fix(state, statement);
        } else {
            generate(state, statement, &for_effect);
        }
    }
    generate(state, tree->children[tree->count - 1], to);
}

static void bind_parameters(generator *state, const clause *part) {
    for (uint32_t index = 0; index < part->count; index++) {
        generate_binding(state, part->body, part->parameters[index],
                         in_register(part->first_register + index));
    }
}

static void generate_loops(generator *state, const node *tree, const destination *to) {
    instruction *join = emit_new_label(state);
    for (uint32_t index = 0; index < tree->variable_count; index++) {
        clause *loop = &tree->variables[index]->function->clauses[0];
        loop->entry = emit_new_label(state);
        loop->first_register = state->top;
        for (uint32_t parameter = 0; parameter < loop->count; parameter++) {
            emit_reserve(state, tree);
        }
    }
    generate_arm(state, tree->children[0], to, join);
    state->loop_depth++;
    for (uint32_t index = 0; index < tree->variable_count; index++) {
        const clause *loop = &tree->variables[index]->function->clauses[0];
        emit_place(state, loop->entry);
        bind_parameters(state, loop);
        generate_arm(state, loop->body, to, join);
    }
    state->loop_depth--;
    place_join(state, to, join);
}

static void generate_global(generator *state, const node *tree, const destination *to) {
    operand object = in_static(mdn_object_at(tree->global));
    if (tree->kind == NODE_SET_GLOBAL) {
        operand operands[] = {object, generate_operand(state, tree->children[0], false)};
        emit(state, tree, OP_SET_GLOBAL, 0, operands)->primitive = &fallback_unbound;
        generate_deliver(state, tree, to, in_code(VALUE_UNSPECIFIED));
        return;
    }
    uint32_t target = generate_target(state, tree, to);
    emit_move(state, tree, target, object);
    generate_deliver(state, tree, to, in_register(target));
}

/* A call or primitive writes its result last, so meanwhile the register for it may hold operands.
 */
static void generate_application(generator *state, const node *tree, const destination *to) {
    if (!to->occupied && to->reg < MAPPED_REGISTERS && to->reg + 1 == state->top) {
        state->top--;
    }
    if (tree->intrinsic) {
        intrinsic_generate(state, tree, to);
    } else {
        generate_call(state, tree, to);
    }
}

static void generate_by_kind(generator *state, const node *tree, const destination *to) {
    switch (tree->kind) {
    case NODE_CONSTANT:
        generate_deliver(state, tree, to, in_code(tree->constant));
        break;
    case NODE_LOCAL:
        generate_reference(state, tree, to);
        break;
    case NODE_SET_LOCAL:
        generate_assignment(state, tree);
        generate_deliver(state, tree, to, in_code(VALUE_UNSPECIFIED));
        break;
    case NODE_GLOBAL:
    case NODE_SET_GLOBAL:
        generate_global(state, tree, to);
        break;
    case NODE_IF:
        generate_if(state, tree, to);
        break;
    case NODE_OR:
        generate_or(state, tree, to);
        break;
    case NODE_LAMBDA:
        generate_lambda(state, tree, to);
        break;
    case NODE_BLOCK:
        generate_block(state, tree, to);
        break;
    case NODE_LOOPS:
        generate_loops(state, tree, to);
        break;
    case NODE_INLINE:
        generate_inline(state, tree, to);
        break;
    default:
        generate_application(state, tree, to);
    }
}

void generate(generator *state, const node *tree, const destination *to) {
    uint32_t top = state->top;
    if (tree->keeps_frame && to->kind == FOR_RETURN) {
        generate_deliver(state, tree, to, generate_temporary(state, tree));
    } else {
        generate_by_kind(state, tree, to);
    }
    state->top = top;
}

/* Only a large frame has to make room for itself, on entry and after each call. */
static void settle_frame(generator *state, instruction *entry) {
    for (instruction *item = entry; item; item = item->next) {
        if (item->opcode == OP_ENSURE && state->frame_size <= SMALL_FRAME) {
            instruction_remove(item);
        } else if (item->opcode == OP_ENSURE) {
            item->operands[0] = state->frame_size;
        }
    }
}

static void generate_clause(generator *state, clause *part) {
    static const destination for_return = {.kind = FOR_RETURN, .reg = NO_REGISTER};
    state->clause = part;
    state->frame_size = state->top = part->count + 1;
    state->start = emit_new_label(state);
    part->first_register = 1;
    part->entry->node = part->body;
    emit_place(state, part->entry);
    emit(state, part->body, OP_ENSURE, 0, NULL);
    emit_place(state, state->start);
    bind_parameters(state, part);
    generate(state, part->body, &for_return);
    settle_frame(state, part->entry);
}

static void prepare_function(generator *state, function *inner, bool needs_closure) {
    if (needs_closure && !mdn_is_ref(inner->closure)) {
        inner->closure = registry_closure(state->unit->keeper);
    }
    for (uint32_t index = 0; index < inner->clause_count; index++) {
        instruction *entry = instruction_create(state->scratch, OP_ENTRY);
        entry->function = inner;
        entry->target = index;
        inner->clauses[index].entry = entry;
    }
}

instruction *generate_unit(vm_state *vm, unit *code, memory_arena *scratch) {
    instruction *head = instruction_create(scratch, OP_LABEL);
    generator state = {.vm = vm, .unit = code, .scratch = scratch, .last = head};
    for (size_t index = 0; index < code->functions.count; index++) {
        prepare_function(&state, code->functions.items[index], index > 0 || !code->procedure);
    }
    for (size_t index = 0; index < code->functions.count; index++) {
        function *inner = state.function = code->functions.items[index];
        for (size_t slot = 0; slot < inner->free.count; slot++) {
            inner->free.items[slot]->free_slot = (uint32_t)slot + 1;
        }
        for (uint32_t part = 0; part < inner->clause_count; part++) {
            generate_clause(&state, &inner->clauses[part]);
        }
    }
    head->next->previous = NULL;
    return head->next;
}
