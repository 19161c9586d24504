/* The meaning of each core form, in two halves: how it starts, and how it goes on when the value
 * of one of its children comes back. */
#include "frames.h"
#include "stack.h"

static mdn_value make_closure(model_machine *machine, const core_node *lambda) {
    mdn_value *environment = &machine->registers[REGISTER_ENVIRONMENT];
    if (model_is_library(lambda) && !is_true(*environment)) {
        return machine_make_unmeasured_closure(machine->interp, lambda, MODEL_GLOBAL_FRAME);
    }
    return machine_make(machine, TYPE_CLOSURE, lambda, environment, CLOSURE_SLOTS);
}

/* Whether the variables of a `let` or of a lambda take their operands unevaluated. */
static bool is_lazy(const model_machine *machine, const core_node *binder) {
    return machine->interp->options.strategy != MDN_BY_VALUE && !binder->derived &&
           !model_is_library(binder);
}

/* Whether the child that a `let` or a call has come to is put off. The list of a rest parameter is
 * data, and data hold only values. */
static bool is_put_off(const model_machine *machine, const machine_task *task) {
    const core_node *node = task->node;
    if (node->kind == CORE_LET) {
        return is_lazy(machine, node);
    }
    if (machine->interp->options.strategy == MDN_BY_VALUE || task->child == 0 ||
        model_is_library(node)) {
        return false;
    }
    mdn_value procedure = machine->stack.slots[task->base + 1];
    const core_node *lambda = has_type(procedure, TYPE_CLOSURE)
                                  ? machine_fitting_lambda(procedure, node->child_count - 1)
                                  : NULL;
    return lambda && is_lazy(machine, lambda) &&
           task->child <= lambda->variable_count - lambda->has_rest;
}

static void push_thunk(model_machine *machine, const core_node *expression) {
    mdn_value fields[THUNK_SLOTS] = {machine->registers[REGISTER_ENVIRONMENT], VALUE_UNBOUND};
    ROOT_SLOTS(machine->interp, scope, fields, THUNK_SLOTS);
    mdn_value thunk = machine_make(machine, TYPE_THUNK, expression, fields, THUNK_SLOTS);
    stack_push(machine, thunk);
    machine_tell(machine, (model_event){MODEL_OBJECT_MADE, expression, thunk, NULL});
}

/* A short cut: a variable that holds a value needs no steps of its own. */
static bool push_variable(model_machine *machine, const core_node *node) {
    if (node->kind != CORE_LOCAL && node->kind != CORE_GLOBAL) {
        return false;
    }
    mdn_value value = frames_get(machine, node);
    if (has_type(value, TYPE_THUNK)) {
        return false;
    }
    stack_push(machine, value);
    return true;
}

/* Goes on with the operands of a call, or with the values of a `let`. */
static void gather(model_machine *machine, machine_task *task) {
    const core_node *node = task->node;
    size_t count = node->kind == CORE_LET ? node->variable_count : node->child_count;
    for (; task->child < count; task->child++) {
        const core_node *child = machine->node = node->children[task->child];
        if (child->kind == CORE_CONSTANT) {
            stack_push(machine, *child->constant);
        } else if (is_put_off(machine, task)) {
            push_thunk(machine, child);
        } else if (!push_variable(machine, child)) {
            machine_evaluate(machine, child);
            return;
        }
    }
    machine->node = node;
    if (node->kind == CORE_CALL) {
        stack_pop_task(machine, count);
        machine_apply(machine, count - 1);
    } else {
        stack_pop_task(machine, FRAME_FIRST_VARIABLE + count);
        frames_enter(machine, node);
        machine_evaluate(machine, core_body(node));
    }
}

/* By name, a thunk is evaluated at each use. By need, a task keeps its first value. */
static void force(model_machine *machine, mdn_value thunk) {
    spend_step(machine->interp);
    if (!mdn_same(slot_of(thunk, THUNK_VALUE), VALUE_UNBOUND)) {
        machine_return(machine, slot_of(thunk, THUNK_VALUE));
        return;
    }
    if (machine->interp->options.strategy == MDN_BY_NEED) {
        machine->registers[REGISTER_VALUE] = thunk;
        stack_push_task(machine, machine->node)->is_forcing = true;
        thunk = machine->registers[REGISTER_VALUE];
        *stack_top(machine, 1) = thunk;
    }
    machine->registers[REGISTER_ENVIRONMENT] = slot_of(thunk, THUNK_ENVIRONMENT);
    machine_evaluate(machine, model_code(thunk));
}

static void remember_forced(model_machine *machine, const machine_task *task) {
    mdn_value thunk = machine->stack.slots[task->base];
    const core_node *mention = task->node;
    if (mdn_same(slot_of(thunk, THUNK_VALUE), VALUE_UNBOUND)) {
        set_slot(machine->interp, thunk, THUNK_VALUE, machine->registers[REGISTER_VALUE]);
        set_slot(machine->interp, thunk, THUNK_ENVIRONMENT, MODEL_GLOBAL_FRAME);
    }
    stack_pop_task(machine, 0);
    machine_return(machine, slot_of(thunk, THUNK_VALUE));
    machine_tell(machine, (model_event){MODEL_THUNK_FORCED, mention, thunk, NULL});
}

static void enter_letrec(model_machine *machine, const core_node *node) {
    stack_push(machine, machine->registers[REGISTER_ENVIRONMENT]);
    for (size_t index = 0; index < node->variable_count; index++) {
        stack_push(machine, VALUE_UNBOUND);
    }
    frames_enter(machine, node);
}

void machine_step_evaluate(model_machine *machine) {
    const core_node *node = machine->node;
    mdn_value value;
    switch (node->kind) {
    case CORE_CONSTANT:
        machine_return(machine, *node->constant);
        break;
    case CORE_LOCAL:
    case CORE_GLOBAL:
        value = frames_get(machine, node);
        if (has_type(value, TYPE_THUNK)) {
            force(machine, value);
        } else {
            machine_return(machine, value);
        }
        break;
    case CORE_LAMBDA:
    case CORE_CASE_LAMBDA:
        value = make_closure(machine, node);
        machine_return(machine, value);
        machine_tell(machine, (model_event){MODEL_OBJECT_MADE, node, value, NULL});
        break;
    case CORE_CALL:
    case CORE_LET:
        gather(machine, stack_push_task(machine, node));
        break;
    default:
        if (node->kind == CORE_LETREC) {
            enter_letrec(machine, node);
        }
        stack_push_task(machine, node);
        machine_evaluate(machine, node->children[0]);
    }
}

/* The last child is in tail position: its task is gone before it starts. */
static void next_child(model_machine *machine, machine_task *task) {
    const core_node *node = task->node;
    size_t child = ++task->child;
    if (child + 1 == node->child_count) {
        stack_pop_task(machine, 0);
    }
    machine_evaluate(machine, node->children[child]);
}

static void initialize(model_machine *machine, const machine_task *task, mdn_value value) {
    const core_variable *variable = task->node->variables[task->child];
    set_slot(machine->interp, machine->registers[REGISTER_ENVIRONMENT],
             FRAME_FIRST_VARIABLE + task->child, value);
    if (variable->references || !variable->introduced) {
        machine_tell(machine, (model_event){MODEL_ASSIGNED, task->node->children[task->child],
                                            value, variable->name});
    }
}

/* Keeps each value of a letrec on the stack, and stores them all again after the last. */
static void store_again(model_machine *machine, const machine_task *task, mdn_value value) {
    stack_push(machine, value);
    size_t count = task->node->variable_count;
    for (size_t index = 0; task->child + 1 == count && index < count; index++) {
        set_slot(machine->interp, machine->registers[REGISTER_ENVIRONMENT],
                 FRAME_FIRST_VARIABLE + index, stack_top(machine, count)[index]);
    }
}

static void write_variable(model_machine *machine, const core_node *node, mdn_value value) {
    stack_pop_task(machine, 0);
    machine_return(machine, VALUE_UNSPECIFIED);
    if (node->kind == CORE_DEFINE) {
        global_set(machine->interp->store, node->global, value);
        machine_tell(machine, (model_event){MODEL_ASSIGNED, node, value, node->name});
    } else {
        frames_assign(machine, node, value);
    }
}

void machine_step_return(model_machine *machine) {
    machine_task *task = stack_newest_task(machine);
    if (!task) {
        machine->mode = MACHINE_DONE;
        return;
    }
    if (task->is_forcing) {
        remember_forced(machine, task);
        return;
    }
    const core_node *node = machine->node = task->node;
    mdn_value value = machine->registers[REGISTER_VALUE];
    machine->registers[REGISTER_ENVIRONMENT] = machine->stack.slots[task->base];
    machine->active = (activation){task->caller.lambda, task->caller.entry, true};
    switch (node->kind) {
    case CORE_IF:
        stack_pop_task(machine, 0);
        machine_evaluate(machine, node->children[is_true(value) ? 1 : 2]);
        break;
    case CORE_OR:
        if (is_true(value)) {
            stack_pop_task(machine, 0);
        } else {
            next_child(machine, task);
        }
        break;
    case CORE_SEQUENCE:
        next_child(machine, task);
        break;
    case CORE_LETREC:
        if (node->stores_again) {
            store_again(machine, task, value);
        }
        initialize(machine, task, value);
        next_child(machine, task);
        break;
    case CORE_CALL:
    case CORE_LET:
        stack_push(machine, value);
        task->child++;
        gather(machine, task);
        break;
    default:
        write_variable(machine, node, value);
    }
}
