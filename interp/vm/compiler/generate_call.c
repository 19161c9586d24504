/* Generates calls: jumps to loops, tail calls, calls that return, and inlined bodies. */
#include "generate.h"

/* What is called. With neither `local` nor `known`, it is whatever `closure` turns out to be. */
typedef struct callee {
    operand closure;
    const clause *local;
    procedure_clause *known;
    bool passes_closure;
    uint32_t required;
    bool has_rest;
} callee;

/* The operands of a call, with room for the closure before them and for a rest list after. */
typedef struct argument_list {
    operand *items;
    uint32_t count;
    uint32_t base;            /* the register for the return address, if they follow it in place */
    uint32_t first_parameter; /* where they go, if that is into the current frame */
    uint32_t first_temporary; /* registers from here on are read by this call alone */
} argument_list;

static argument_list new_arguments(generator *state, uint32_t count) {
    operand *items = ARENA_ARRAY(state->scratch, operand, (size_t)count + 2);
    return (argument_list){items + 1, count, NO_REGISTER, NO_REGISTER, state->top};
}

static bool is_direct(const callee *target) {
    return target->local || target->known;
}

static callee global_callee(const node *call) {
    return (callee){.closure = in_static(mdn_object_at(call->children[0]->global))};
}

/* Evaluates the operator, unless it is a global that is taken on trust. */
static callee evaluate_callee(generator *state, const node *call) {
    if (call->kind == NODE_KNOWN && !is_broken(call)) {
        const entry_header *header = &call->known->header;
        return (callee){
            .known = call->known, .required = header->required, .has_rest = header->has_rest};
    }
    if (call->kind != NODE_CALL) {
        return global_callee(call);
    }
    callee target = {.closure = generate_operand(state, call->children[0], call->assigns)};
    const function *local = called_function(call);
    for (uint32_t index = 0; local && index < local->clause_count && !target.local; index++) {
        const clause *part = &local->clauses[index];
        if (clause_takes(part->count, part->has_rest, call->count - 1)) {
            target = (callee){
                target.closure, part, NULL, local->has_closure, part->count - part->has_rest,
                part->has_rest};
        }
    }
    return target;
}

static bool is_at_hand(generator *state, const node *argument, operand *place) {
    *place = in_code(argument->constant);
    return argument->kind == NODE_CONSTANT ||
           (argument->kind == NODE_LOCAL &&
            generate_find_variable(state, argument->variable, true, place));
}

/* The register that argument `index` of a jump or tail call is headed for, if nothing but that
 * argument still needs what is in it. */
static uint32_t free_parameter(generator *state, const node *call, const argument_list *arguments,
                               uint32_t index) {
    uint32_t reg = arguments->first_parameter + index;
    if (arguments->first_parameter == NO_REGISTER || reg >= arguments->first_temporary ||
        reg >= MAPPED_REGISTERS) {
        return NO_REGISTER;
    }
    for (int64_t other = -1; other < arguments->count; other++) {
        operand place = arguments->items[other];
        if (other > index && !is_at_hand(state, call->children[other + 1], &place)) {
            return NO_REGISTER;
        }
        if (other != index && place.kind == IN_REGISTER && place.reg == reg) {
            return NO_REGISTER;
        }
    }
    return reg;
}

static void evaluate_arguments(generator *state, const node *call, argument_list *arguments) {
    for (uint32_t index = 0; index < arguments->count; index++) {
        const node *argument = call->children[index + 1];
        /* A single instruction can be redirected afterwards; the arms of a choice cannot. */
        bool branches = argument->kind == NODE_IF || argument->kind == NODE_INLINE;
        uint32_t reg = branches ? free_parameter(state, call, arguments, index) : NO_REGISTER;
        if (reg != NO_REGISTER) {
            generate(state, argument,
                     &(destination){.kind = FOR_VALUE, .reg = reg, .occupied = true});
            arguments->items[index] = in_register(reg);
        } else if (arguments->base == NO_REGISTER) {
            arguments->items[index] = generate_operand(state, argument, call->assigns);
        } else {
            arguments->items[index] = generate_temporary(state, argument);
        }
    }
}

static void gather_rest(generator *state, const node *call, const callee *target,
                        argument_list *arguments) {
    operand *rest = &arguments->items[target->required];
    uint32_t count = arguments->count - target->required;
    uint32_t reg =
        count > 0 && arguments->base != NO_REGISTER ? rest->reg : emit_reserve(state, call);
    emit_list(state, call, reg, rest, count);
    *rest = in_register(reg);
    arguments->count = target->required + 1;
}

static instruction *emit_call(generator *state, const node *call, unsigned code,
                              const callee *target, uint32_t frame, uint32_t count) {
    instruction *item = emit(state, call, code, 0, is_direct(target) ? NULL : &target->closure);
    item->arguments = count;
    item->first_read = frame + !target->passes_closure;
    item->read_count = count + target->passes_closure;
    item->known = target->known;
    item->jump = target->local ? target->local->entry : NULL;
    return item;
}

static bool is_current_clause(const generator *state, const callee *target) {
    const procedure *own = state->unit->procedure;
    const function *whole = state->unit->functions.items[0];
    return target->local == state->clause ||
           (own && state->function == whole &&
            target->known == &own->clauses[state->clause - whole->clauses]);
}

static void tail_call(generator *state, const node *call, callee *target,
                      argument_list *arguments) {
    uint32_t count = arguments->count;
    operand *closure = &target->closure;
    if (!is_direct(target) && closure->kind != IN_REGISTER) {
        emit_move(state, call, emit_reserve(state, call), *closure);
        *closure = in_register(state->top - 1);
    }
    bool moves_closure = is_direct(target) ? target->passes_closure : closure->reg <= count;
    arguments->items[-1] = moves_closure ? *closure : in_register(0);
    *closure = moves_closure ? in_register(0) : *closure;
    emit_parallel_move(state, call, 0, arguments->items - 1, count + 1, arguments->first_temporary);
    if (is_current_clause(state, target)) {
        emit_jump(state, call, state->start);
    } else {
        emit_call(state, call, is_direct(target) ? OP_TAIL_KNOWN : OP_TAIL_CALL, target, 0, count);
    }
}

static void returning_call(generator *state, const node *call, const destination *to,
                           callee *target, const argument_list *arguments) {
    uint32_t base = arguments->base;
    if (base == NO_REGISTER) {
        base = emit_reserve(state, call);
        emit_reserve(state, call);
        for (uint32_t index = 0; index < arguments->count; index++) {
            emit_move(state, call, emit_reserve(state, call), arguments->items[index]);
        }
    }
    if (target->passes_closure || (!is_direct(target) && target->closure.kind != IN_REGISTER)) {
        emit_move(state, call, base + 1, target->closure);
        target->closure = in_register(base + 1);
    }
    unsigned code = is_direct(target) ? OP_CALL_KNOWN : OP_CALL;
    emit_call(state, call, code, target, base + 1, arguments->count)->target = base;
    state->top = base + 1;
    emit(state, call, OP_ENSURE, 0, NULL);
    generate_deliver(state, call, to, in_register(base));
}

static void finish_call(generator *state, const node *call, const destination *to, callee *target,
                        argument_list *arguments) {
    if (target->has_rest) {
        gather_rest(state, call, target, arguments);
    }
    if (to->kind == FOR_RETURN) {
        tail_call(state, call, target, arguments);
    } else {
        returning_call(state, call, to, target, arguments);
    }
}

static void jump_to_loop(generator *state, const node *call, const clause *loop) {
    argument_list arguments = new_arguments(state, loop->count);
    arguments.first_parameter = loop->first_register;
    evaluate_arguments(state, call, &arguments);
    emit_parallel_move(state, call, loop->first_register, arguments.items, loop->count,
                       arguments.first_temporary);
    emit_jump(state, call, loop->entry);
}

void generate_call(generator *state, const node *call, const destination *to) {
    const function *local = called_function(call);
    if (local && local->is_loop) {
        jump_to_loop(state, call, &local->clauses[0]);
        return;
    }
    argument_list arguments = new_arguments(state, call->count - 1);
    if (to->kind != FOR_RETURN || call->kind == NODE_PRIMITIVE) {
        arguments.base = emit_reserve(state, call);
    } else {
        arguments.first_parameter = 1;
    }
    callee target = evaluate_callee(state, call);
    arguments.items[-1] = target.closure;
    if (arguments.base != NO_REGISTER && state->top == arguments.base + 1) {
        emit_reserve(state, call);
    }
    evaluate_arguments(state, call, &arguments);
    if (call->kind == NODE_PRIMITIVE && !is_broken(call)) {
        uint32_t result = to->kind == FOR_VALUE ? to->reg : arguments.base;
        emit_primitive(state, call, result, call->primitive, arguments.base + 2, arguments.count);
        generate_deliver(state, call, to, in_register(result));
    } else {
        finish_call(state, call, to, &target, &arguments);
    }
}

void generate_fallback(generator *state, const node *call, const destination *to,
                       const operand *operands, uint32_t count) {
    uint32_t top = state->top;
    argument_list arguments = new_arguments(state, count);
    memcpy(arguments.items, operands, count * sizeof *operands);
    callee target = global_callee(call);
    finish_call(state, call, to, &target, &arguments);
    state->top = top;
}

/* If the callee has been redefined, its old body is still generated: calls in it may be active. */
void generate_inline(generator *state, const node *call, const destination *to) {
    operand *operands = ARENA_ARRAY(state->scratch, operand, call->variable_count);
    for (uint32_t index = 0; index < call->variable_count; index++) {
        operands[index] = generate_operand(state, call->children[index + 1], true);
        generate_binding(state, call, call->variables[index], operands[index]);
    }
    bool rejoins = is_broken(call) && (to->kind == FOR_EFFECT || to->kind == FOR_VALUE);
    instruction *join = rejoins ? emit_new_label(state) : NULL;
    if (is_broken(call)) {
        generate_fallback(state, call, to, operands, call->variable_count);
    }
    if (rejoins) {
        emit_jump(state, call, join);
    }
    generate(state, call->children[call->count - 1], to);
    if (rejoins) {
        emit_place(state, join);
    }
}
