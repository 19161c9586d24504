/* The VM as an engine: runs from C, and failures handed to the program. */
#include "engine.h"
#include "interp/instance/report.h"
#include "interp/vm/compiler/unit.h"
#include "interp/vm/state/backtrace.h"
#include "interp/vm/state/stack.h"

#include <midden/events.h>
#include <stdlib.h>

typedef struct first_call {
    mdn_value *values;
    size_t count;
} first_call;

/* NULL while a call that has a frame of its own is being made. */
static const site *current_site(const vm_state *vm) {
    return vm->at.pc ? site_of(vm->at.pc) : vm->at.tail_site;
}

static mdn_value keeper_at(const site *place) {
    return place && place->origin ? place->origin->keeper : MDN_NONE;
}

static void prepare_roots(void *context) {
    vm_state *vm = context;
    vm->running->value = keeper_at(current_site(vm));
    if (vm->at.segment) {
        stack_clean(vm);
    }
}

/* The stub's frame has `registers` registers, all live, and returns what it is returned. */
static void build_stub(return_stub *stub, const void *handler, uint32_t registers) {
    word *address = stub->code + CALL_TAIL_WORDS;
    stub->site = (site){.live = UINT64_MAX, .top = registers};
    address[-2] = (word)(((intptr_t)&stub->site - (intptr_t)address) / (intptr_t)sizeof(word));
    address[WORD_SITE] = address[-2];
    address[-1] = registers ? (word)((registers + 1) * sizeof(mdn_value)) : 0;
    code_write(address, from_pointer(handler));
    address[WORD_OPERANDS] = (word)(registers * sizeof(mdn_value));
}

static bool create(mdn_interp *interp) {
    vm_state *vm = calloc(1, sizeof *vm);
    interp->engine_state = vm;
    if (!vm) {
        return false;
    }
    vm->interp = interp;
    vm_loop(vm, NULL);
    build_stub(&vm->underflow, vm->handlers.underflow, 0);
    build_stub(&vm->escape, vm->handlers.plain[OP_RETURN], 1);
    build_stub(&vm->failed, vm->handlers.plain[OP_RETURN], 2);
    stack_initialize(vm);
    vm->first_copy = mdn_handle_create(interp->store, MDN_NONE);
    vm->last_copy = mdn_handle_create(interp->store, MDN_NONE);
    vm->running = mdn_handle_create(interp->store, MDN_NONE);
    mdn_listener listener = {
        .size = sizeof listener, .context = vm, .prepare_roots = prepare_roots};
    return vm->first_copy && vm->last_copy && vm->running && unit_initialize(vm) &&
           mdn_store_listen(interp->store, &listener) == MDN_OK;
}

static void destroy(mdn_interp *interp) {
    vm_state *vm = interp->engine_state;
    mdn_store_unlisten(interp->store, vm);
    interp_drop_handle(interp, vm->first_copy);
    interp_drop_handle(interp, vm->last_copy);
    interp_drop_handle(interp, vm->running);
    arena_clear(&vm->permanent);
    if (vm->native) {
        vm->native->destroy(vm->native);
    }
    stack_destroy(vm);
    free(vm);
}

static void apply_and_run(vm_state *vm) {
    const word *pc = vm_apply(vm);
    if (pc) {
        vm_loop(vm, pc);
    }
}

static void start(mdn_interp *interp, void *context) {
    vm_state *vm = interp->engine_state;
    const first_call *call = context;
    stack_open(vm, call->count);
    for (size_t index = 0; index <= call->count; index++) {
        vm->at.fp[index] = call->values[index];
        call->values[index] = MDN_NONE;
    }
    stack_begin_call(vm, call->count);
    apply_and_run(vm);
}

static void carry_on(mdn_interp *interp, void *context) {
    (void)context;
    apply_and_run(interp->engine_state);
}

/* The failed frame never goes on, so all that stays of it is its place for the backtrace. Above it
 * comes a call with one argument, as yet empty. */
static void abandon_frame(vm_state *vm) {
    mdn_value *fp = vm->at.fp;
    fp[0] = from_pointer(current_site(vm));
    fp[1] = keeper_at(current_site(vm));
    fp[2] = from_pointer(stub_address(&vm->failed));
    fp[3] = fp[4] = MDN_NONE;
    vm->at.fp = fp + 3;
    vm->at.tail_site = NULL;
    stack_begin_call(vm, 1);
    vm->first_copy->value = MDN_NONE;
    vm->last_copy->value = MDN_NONE;
}

static void make_room_for_handler(mdn_interp *interp, void *context) {
    (void)context;
    stack_enter_reserve(interp->engine_state, interp->failure->kind == ERROR_STACK);
}

/* Sets up the call that raises the failure just caught, or reports it and returns false. */
static bool recover(vm_state *vm) {
    mdn_interp *interp = vm->interp;
    if (!vm->at.segment) {
        report_failure(interp);
        return false;
    }
    abandon_frame(vm);
    stack_reset_limit(vm); /* native code may have lowered it */
    if (!failure_catch(interp, make_room_for_handler, NULL)) {
        report_failure(interp);
        return false;
    }
    interp->roots = &vm->at.segment->frame;
    return failure_deliver(interp, &vm->at.fp[0], &vm->at.fp[1]);
}

static bool call(mdn_interp *interp, mdn_value *values, size_t count) {
    vm_state *vm = interp->engine_state;
    prepare_roots(vm);
    ROOTED(interp, suspended_code, vm->running->value);
    suspended_run outer = {vm->at, vm->outer};
    vm->outer = &outer;
    vm->at = (vm_position){0};
    vm->depth++;
    bool succeeded = failure_catch(interp, start, &(first_call){values, count});
    while (!succeeded && recover(vm)) {
        succeeded = failure_catch(interp, carry_on, NULL);
    }
    if (vm->at.segment) {
        values[0] = succeeded ? vm->at.fp[-1] : VALUE_UNSPECIFIED;
        stack_close(vm);
    }
    vm->depth--;
    vm->at = outer.at;
    vm->outer = outer.outer;
    if (vm->at.segment) {
        stack_reset_limit(vm);
    }
    return succeeded;
}

static const char *closure_name(mdn_value closure) {
    return header_of(closure_entry(closure))->name;
}

static void attend(mdn_interp *interp) {
    atomic_store(&((vm_state *)interp->engine_state)->limit, 0);
}

const engine vm_engine = {
    .create = create,
    .destroy = destroy,
    .prepare = unit_prepare,
    .call = call,
    .backtrace = vm_backtrace,
    .closure_name = closure_name,
    .attend = attend,
    .forget = unit_forget,
};
