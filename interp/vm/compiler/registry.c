#include "registry.h"

#include <stdlib.h>

static void drop_assumption(vm_state *vm, const assumption *dropped) {
    if (dropped->next) {
        dropped->next->previous = dropped->previous;
    }
    if (dropped->previous) {
        dropped->previous->next = dropped->next;
    } else {
        word_map_replace(&vm->assumptions, (uintptr_t)dropped->target, dropped->next);
    }
}

static void destroy_unit(mdn_interp *interp, keeper_duty *duty) {
    vm_state *vm = interp->engine_state;
    unit *code = (unit *)duty;
    if (code->native) {
        vm->native->release(vm->native, code);
    }
    for (const assumption *made = code->assumptions; made; made = made->next_of_unit) {
        if (!made->broken) {
            drop_assumption(vm, made);
        }
    }
    for (const known_call *call = code->calls; call; call = call->next_of_unit) {
        if (call->link && (*call->link = call->next)) {
            call->next->link = call->link;
        }
    }
    while (code->blocks) {
        code_block *block = code->blocks;
        code->blocks = block->older;
        free(block);
    }
    arena_clear(&code->memory);
}

unit *registry_add_unit(keeper *owner) {
    unit *code = ARENA_NEW(&owner->arena, unit);
    code->keeper = owner;
    code->memory.escape = owner->arena.escape;
    keeper_add_duty(owner, &code->duty, destroy_unit);
    return code;
}

/* Its callers have died too, but may be freed later. */
static void destroy_procedure(mdn_interp *interp, keeper_duty *duty) {
    (void)interp;
    const procedure *callee = (procedure *)duty;
    for (uint32_t index = 0; index < callee->clause_count; index++) {
        for (known_call *call = callee->clauses[index].callers; call; call = call->next) {
            call->link = NULL;
        }
    }
}

procedure *registry_add_procedure(keeper *owner, uint32_t clause_count) {
    procedure *added =
        arena_allocate(&owner->arena, sizeof *added + clause_count * sizeof(procedure_clause));
    added->keeper = owner;
    added->clause_count = clause_count;
    keeper_add_duty(owner, &added->duty, destroy_procedure);
    return added;
}

mdn_value registry_closure(keeper *owner) {
    mdn_value fields[] = {MDN_NONE, keeper_reference(owner)};
    mdn_value closure = make_unmeasured(owner->interp->store, owner->arena.escape,
                                        mdn_shape_of(TYPE_CLOSURE, 2, 0), fields);
    keeper_keep(owner, closure);
    return closure;
}

assumption *registry_assume(vm_state *vm, unit *code, const global *target) {
    if (target->builtin) {
        return NULL;
    }
    assumption *first = word_map_get(&vm->assumptions, (uintptr_t)target);
    if (first && first->unit == code) {
        return first;
    }
    /* The code will point into the callee's, and may outlive the global's hold on that. */
    keeper_keep(code->keeper, target->value);
    assumption *added = ARENA_NEW(&code->keeper->arena, assumption);
    *added = (assumption){code, target, .next = first, .next_of_unit = code->assumptions};
    word_map_put(&vm->assumptions, &vm->permanent, (uintptr_t)target, added);
    if (first) {
        first->previous = added;
    }
    return code->assumptions = added;
}

assumption *registry_take_assumptions(vm_state *vm, const global *target) {
    assumption *first = word_map_get(&vm->assumptions, (uintptr_t)target);
    if (first) {
        word_map_replace(&vm->assumptions, (uintptr_t)target, NULL);
    }
    return first;
}

known_call *registry_add_call(unit *code, procedure_clause *callee) {
    known_call *added = ARENA_NEW(&code->keeper->arena, known_call);
    *added = (known_call){NULL, &callee->callers, callee->callers, code->calls};
    if (added->next) {
        added->next->link = &added->next;
    }
    return code->calls = callee->callers = added;
}
