#include "registry.h"

#include "interp/vm/state/backtrace.h"

#include <stdlib.h>

enum { FORMS_PER_SWEEP = 64, STACK_BYTES_PER_FORM = 512 };

static void link_unit(unit **list, unit *code) {
    code->next = *list;
    *list = code;
}

unit *registry_add(vm_state *vm, bool optimized) {
    unit *code = calloc(1, sizeof *code);
    if (!code) {
        escape_out_of_memory(&vm->out_of_memory);
    }
    code->optimized = optimized;
    code->memory.escape = &vm->out_of_memory;
    link_unit(optimized ? &vm->units : &vm->forms, code);
    vm->new_forms += !optimized;
    return code;
}

mdn_value registry_closure(vm_state *vm) {
    mdn_value closure = vm->spare_thunks;
    if (mdn_is_ref(closure)) {
        vm->spare_thunks = slot_of(closure, 0);
        return closure;
    }
    closure = mdn_store_malloc_static(vm->interp->store, mdn_shape_of(TYPE_CLOSURE, 1, 0), NULL);
    if (!mdn_is_ref(closure)) {
        escape_out_of_memory(&vm->out_of_memory);
    }
    return closure;
}

static void destroy_unit(vm_state *vm, unit *code) {
    if (code->native) {
        vm->native->release(vm->native, code);
    }
    while (code->blocks) {
        code_block *block = code->blocks;
        code->blocks = block->older;
        free(block);
    }
    arena_clear(&code->memory);
    free(code);
}

static bool mark_active(void *context, const site *place) {
    (void)context;
    place->origin->unit->active = true;
    return true;
}

void registry_sweep(vm_state *vm) {
    /* In a nested call from the host, an outer one may hold a thunk that it has yet to call. */
    if (vm->new_forms < FORMS_PER_SWEEP + vm->stack_bytes / STACK_BYTES_PER_FORM ||
        vm->interp->entries > 1) {
        return;
    }
    vm_visit_sites(vm, false, mark_active, NULL);
    unit *next = vm->forms;
    vm->forms = NULL;
    vm->new_forms = 0;
    while (next) {
        unit *code = next;
        next = code->next;
        if (code->captured || code->active) {
            code->active = false;
            link_unit(code->captured ? &vm->units : &vm->forms, code);
            continue;
        }
        if (mdn_is_ref(code->thunk)) {
            mdn_store_update(vm->interp->store, code->thunk, 0, vm->spare_thunks);
            vm->spare_thunks = code->thunk;
        }
        destroy_unit(vm, code);
    }
}

static void destroy_units(vm_state *vm, unit *code) {
    while (code) {
        unit *next = code->next;
        destroy_unit(vm, code);
        code = next;
    }
}

void registry_destroy(vm_state *vm) {
    destroy_units(vm, vm->units);
    destroy_units(vm, vm->forms);
    arena_clear(&vm->permanent);
}
