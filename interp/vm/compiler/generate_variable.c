/* Generates access to variables, and the closures that capture them. */
#include "fallbacks.h"
#include "generate.h"

void generate_binding(generator *state, const node *tree, variable *bound, operand place) {
    bound->place = place;
    bound->uses_left = bound->uses;
    bound->loop_depth = state->loop_depth;
    if (bound->boxed) {
        emit_make(state, tree, place.reg, TYPE_CELL, &place, 1);
    }
}

static bool is_unmapped(const variable *from) {
    return from->place.kind == IN_REGISTER && from->place.reg >= MAPPED_REGISTERS;
}

/* Like generate_find_variable, for the cell of a variable that has one. */
static bool find_holder(const generator *state, const variable *from, operand *place) {
    if (from->function && !from->function->has_closure) {
        *place = in_code(from->function->closure);
        return true;
    }
    if (from->function == state->function) {
        *place = in_register(0);
        return true;
    }
    *place = from->place;
    return from->owner == state->function && !is_unmapped(from);
}

bool generate_find_variable(generator *state, variable *from, bool lasting, operand *place) {
    return !from->boxed && !(lasting && from->assigned) && find_holder(state, from, place);
}

/* No liveness map covers an unmapped register, so the last use clears it. */
static void load_holder(generator *state, const node *tree, uint32_t target, variable *from) {
    if (from->owner != state->function) {
        emit_slot(state, tree, target, in_register(0), from->free_slot);
        return;
    }
    emit_move(state, tree, target, from->place);
    if (!from->function && --from->uses_left == 0 && from->loop_depth == state->loop_depth) {
        emit_move(state, tree, from->place.reg, in_code(MDN_NONE));
    }
}

static operand holder_of(generator *state, const node *tree, variable *from) {
    operand place;
    if (!find_holder(state, from, &place)) {
        place = in_register(emit_reserve(state, tree));
        load_holder(state, tree, place.reg, from);
    }
    return place;
}

static void check_bound(generator *state, const node *tree, operand value) {
    const char *name = tree->variable->name;
    mdn_interp *interp = state->vm->interp;
    mdn_value symbol =
        symbol_intern_unmeasured(interp->store, &interp->symbols, name, strlen(name), 0);
    if (!mdn_is_ref(symbol)) {
        escape_out_of_memory(state->scratch->escape);
    }
    keeper_keep(state->unit->keeper, symbol);
    emit(state, tree, OP_CHECK_BOUND, 0, (operand[]){value, in_code(symbol)})->primitive =
        &fallback_uninitialized;
}

void generate_reference(generator *state, const node *tree, const destination *to) {
    variable *from = tree->variable;
    operand value;
    if (!generate_find_variable(state, from, false, &value)) {
        uint32_t target = generate_target(state, tree, to);
        if (!find_holder(state, from, &value)) {
            load_holder(state, tree, target, from);
            value = in_register(target);
        }
        if (from->boxed) {
            emit_slot(state, tree, target, value, 0);
            value = in_register(target);
        }
        if (from->early) {
            check_bound(state, tree, value);
        }
    }
    generate_deliver(state, tree, to, value);
}

void generate_assignment(generator *state, const node *tree) {
    variable *target = tree->variable;
    uint32_t first_temporary = state->top;
    operand value = generate_operand(state, tree->children[0], false);
    if (target->boxed) {
        emit_set_slot(state, tree, holder_of(state, tree, target), 0, value);
    } else {
        emit_final_move(state, tree, target->place.reg, value, first_temporary);
    }
}

/* Whether it is a function of the FIX being generated whose closure is yet to be made. */
static bool is_unmade(const generator *state, const variable *captured, uint32_t first_unmade) {
    return captured->function && captured->owner == state->function &&
           captured->place.reg >= first_unmade;
}

static void make_closure(generator *state, const node *tree, uint32_t target,
                         const function *inner) {
    uint32_t top = state->top;
    uint32_t count = (uint32_t)inner->free.count + 1;
    operand *fields = ARENA_ARRAY(state->scratch, operand, count + 1);
    fields[0] = in_static(inner->closure);
    for (uint32_t slot = 1; slot < count; slot++) {
        variable *captured = inner->free.items[slot - 1];
        bool later = tree->kind == NODE_FIX && is_unmade(state, captured, target);
        fields[slot] = later ? in_code(MDN_NONE) : holder_of(state, tree, captured);
    }
    fields[count] = in_code(keeper_reference(state->unit->keeper));
    emit_make(state, tree, target, TYPE_CLOSURE, fields, count + mdn_is_ref(fields[count].value));
    state->top = top;
}

void generate_lambda(generator *state, const node *tree, const destination *to) {
    operand value = in_code(tree->function->closure);
    if (tree->function->has_closure) {
        value = in_register(generate_target(state, tree, to));
        make_closure(state, tree, value.reg, tree->function);
    }
    generate_deliver(state, tree, to, value);
}

static void complete_closure(generator *state, const node *tree, const variable *bound) {
    for (uint32_t slot = 0; slot < bound->function->free.count; slot++) {
        const variable *captured = bound->function->free.items[slot];
        if (is_unmade(state, captured, bound->place.reg)) {
            emit_set_slot(state, tree, bound->place, slot + 1, captured->place);
        }
    }
}

void generate_fix(generator *state, const node *tree) {
    for (uint32_t index = 0; index < tree->variable_count; index++) {
        if (tree->variables[index]->function->has_closure) {
            tree->variables[index]->place = in_register(emit_reserve(state, tree));
        }
    }
    for (uint32_t index = 0; index < tree->variable_count; index++) {
        const variable *bound = tree->variables[index];
        if (bound->function->has_closure) {
            make_closure(state, tree, bound->place.reg, bound->function);
        }
    }
    for (uint32_t index = 0; index < tree->variable_count; index++) {
        complete_closure(state, tree, tree->variables[index]);
    }
}
