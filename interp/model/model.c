/* The model as an engine of the interpreter: its loop, and what others may ask it. */
#include "stack.h"

#include <midden/events.h>
#include <stdlib.h>

static void prepare_roots(void *context) {
    for (model_machine *machine = ((model_state *)context)->running; machine;
         machine = machine->outer) {
        machine_task current = {.node = machine->node, .caller = machine->active};
        machine->code.count = machine_task_keepers(&current, machine->code.slots);
        for (size_t index = 0; index < machine->task_count; index++) {
            machine->code.count += machine_task_keepers(&machine->tasks[index],
                                                        machine->code.slots + machine->code.count);
        }
    }
}

static bool create(mdn_interp *interp) {
    interp->engine_state = calloc(1, sizeof(model_state));
    mdn_listener listener = {
        .size = sizeof listener, .context = interp->engine_state, .prepare_roots = prepare_roots};
    return interp->engine_state && mdn_store_listen(interp->store, &listener) == MDN_OK;
}

static void destroy(mdn_interp *interp) {
    mdn_store_unlisten(interp->store, interp->engine_state);
    free(interp->engine_state);
}

mdn_value machine_make(model_machine *machine, value_type type, const core_node *code,
                       const mdn_value *fields, size_t count) {
    mdn_interp *interp = machine->interp;
    mdn_value object;
    if (code->keeper->lasting) {
        object = make_object(interp, type, count, sizeof(core_node *[1]), fields);
    } else {
        mdn_shape shape = mdn_shape_of(type, count + 1, sizeof(core_node *[1]));
        object = must_allocate(interp, mdn_store_malloc_filled(interp->store, interp->roots, shape,
                                                               code->keeper->object));
        for (size_t slot = 0; slot < count; slot++) {
            set_slot(interp, object, slot, fields[slot]);
        }
    }
    *(const core_node **)mdn_bytes(object) = code;
    return object;
}

mdn_value machine_make_unmeasured_closure(mdn_interp *interp, const core_node *code,
                                          mdn_value environment) {
    mdn_shape shape = mdn_shape_of(TYPE_CLOSURE, CLOSURE_SLOTS + 1, sizeof(core_node *[1]));
    mdn_value fields[] = {environment, keeper_reference(code->keeper)};
    mdn_value closure =
        must_allocate(interp, mdn_store_malloc_unmeasured(interp->store, shape, fields));
    *(const core_node **)mdn_bytes(closure) = code;
    return closure;
}

/* An observer may remember any node. */
static mdn_value prepare(mdn_interp *interp, core_node *tree, keeper *owner) {
    const model_state *state = interp->engine_state;
    if ((owner->is_main || state->observer) && !keeper_make_lasting(owner)) {
        fail_memory(interp);
    }
    return machine_make_unmeasured_closure(interp, tree, MACHINE_TOP_LEVEL);
}

/* A call that the machine is to make next: the host's, or that of an error's handler. */
typedef struct first_call {
    model_machine *machine;
    mdn_value *values;
    size_t count;
} first_call;

static void run(mdn_interp *interp, void *context) {
    const first_call *start = context;
    model_machine *machine = start->machine;
    interp->primitive = NULL;
    for (size_t index = 0; index <= start->count; index++) {
        stack_push(machine, start->values[index]);
    }
    machine_apply(machine, start->count);
    while (machine->mode != MACHINE_DONE) {
        if (machine->mode == MACHINE_EVALUATE) {
            machine_step_evaluate(machine);
        } else if (machine->mode == MACHINE_RETURN) {
            machine_step_return(machine);
        } else {
            machine_step_apply(machine);
        }
    }
}

static bool run_with_handlers(model_machine *machine, mdn_value *values, size_t count) {
    mdn_interp *interp = machine->interp;
    first_call start = {machine, values, count};
    mdn_value raise[2];
    while (!failure_catch(interp, run, &start)) {
        if (!failure_deliver(interp, &raise[0], &raise[1])) {
            machine_tell(machine,
                         (model_event){MODEL_RUN_ENDED, machine->node, VALUE_UNSPECIFIED, NULL});
            return false;
        }
        start = (first_call){machine, raise, 1};
    }
    return true;
}

static bool call(mdn_interp *interp, mdn_value *values, size_t count) {
    model_state *state = interp->engine_state;
    bool is_form = has_type(values[0], TYPE_CLOSURE) &&
                   mdn_same(slot_of(values[0], CLOSURE_ENVIRONMENT), MACHINE_TOP_LEVEL);
    const core_node *form = is_form ? model_code(values[0]) : NULL;
    model_machine machine = {.interp = interp,
                             .registers = {MODEL_GLOBAL_FRAME, VALUE_UNSPECIFIED, VALUE_FALSE},
                             .outer = state->running};
    machine.register_frame = mdn_frame_of(interp->roots, machine.registers, REGISTER_COUNT);
    machine.code = mdn_frame_of(&machine.register_frame, machine.own_keepers, 0);
    machine.stack = mdn_frame_of(&machine.code, NULL, 0);
    interp->roots = &machine.stack;
    state->running = &machine;

    bool succeeded = run_with_handlers(&machine, values, count);
    values[0] = machine.registers[REGISTER_VALUE];
    if (succeeded && form && !machine.outer && state->observer) {
        machine.registers[REGISTER_ENVIRONMENT] = MODEL_GLOBAL_FRAME;
        machine_tell(&machine, (model_event){MODEL_FORM_ENDED, form, values[0], NULL});
    }
    state->running = machine.outer;
    interp->roots = machine.register_frame.parent;
    free(machine.stack.slots);
    free(machine.tasks);
    free(machine.code.slots == machine.own_keepers ? NULL : machine.code.slots);
    return succeeded;
}

static const char *name_of(activation active) {
    return !active.lambda ? NULL : active.lambda->name ? active.lambda->name : "lambda";
}

static source_span position_of(const core_node *node, activation active) {
    node = node && model_is_library(node) ? active.entry : node;
    return node ? node->span : (source_span){0};
}

typedef struct backtrace_walk {
    backtrace_visitor *visit;
    void *context;
    bool is_shown; /* the call that the next task belongs to */
    bool wants_more;
} backtrace_walk;

static bool show_task(void *context, const machine_task *task) {
    backtrace_walk *walk = context;
    if (!walk->is_shown) {
        const core_node *node = task->is_forcing ? task->node : task->node->children[task->child];
        walk->wants_more =
            walk->visit(walk->context, name_of(task->caller), position_of(node, task->caller));
    }
    walk->is_shown = task->caller.is_waiting;
    return walk->wants_more;
}

static void backtrace(mdn_interp *interp, backtrace_visitor *visit, void *context) {
    const model_state *state = interp->engine_state;
    backtrace_walk walk = {visit, context, false, true};
    for (const model_machine *machine = state->running; machine && walk.wants_more;
         machine = machine->outer) {
        walk.is_shown = machine->active.is_waiting;
        walk.wants_more =
            visit(context, name_of(machine->active), position_of(machine->node, machine->active));
        if (walk.wants_more) {
            stack_each_task(machine, show_task, &walk);
        }
    }
}

static const char *closure_name(mdn_value closure) {
    return model_code(closure)->name;
}

const engine model_engine = {.create = create,
                             .destroy = destroy,
                             .prepare = prepare,
                             .call = call,
                             .backtrace = backtrace,
                             .closure_name = closure_name};

void model_observe(mdn_interp *interp, model_observer *observer, void *context) {
    model_state *state = interp->engine_state;
    state->observer = observer;
    state->context = context;
}

source_span model_position(const mdn_interp *interp) {
    const model_machine *machine = ((const model_state *)interp->engine_state)->running;
    return machine ? position_of(machine->node, machine->active) : (source_span){0};
}

bool model_runs_library(const mdn_interp *interp) {
    const model_machine *machine = ((const model_state *)interp->engine_state)->running;
    return machine && machine->node && model_is_library(machine->node);
}

void model_each_root(const mdn_interp *interp, model_root_visitor *visit, void *context) {
    const model_state *state = interp->engine_state;
    for (const model_machine *machine = state->running; machine; machine = machine->outer) {
        visit(context, machine == state->running ? MODEL_ROOT_CURRENT : MODEL_ROOT_WAITING,
              machine->registers[REGISTER_ENVIRONMENT]);
        visit(context, MODEL_ROOT_PENDING, machine->registers[REGISTER_VALUE]);
        size_t tasks = machine->task_count;
        for (size_t index = machine->stack.count; index-- > 0;) {
            bool is_base = tasks > 0 && machine->tasks[tasks - 1].base == index;
            tasks -= is_base;
            visit(context,
                  is_base && !machine->tasks[tasks].is_forcing ? MODEL_ROOT_WAITING
                                                               : MODEL_ROOT_PENDING,
                  machine->stack.slots[index]);
        }
        visit(context, MODEL_ROOT_PENDING, machine->registers[REGISTER_SAVED]);
    }
}
