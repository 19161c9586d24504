/* The stack of tasks and values. Tasks can move to the Store as a chain that is never changed, and
 * come back one at a time. That is how continuations are captured, and it keeps the root set of a
 * deep recursion small. */
#ifndef INTERP_MODEL_STACK_H
#define INTERP_MODEL_STACK_H

#include "machine.h"

void stack_grow(model_machine *machine);

/* Never collects. */
static inline void stack_push(model_machine *machine, mdn_value value) {
    if (machine->stack.count == machine->stack_capacity) {
        stack_grow(machine);
    }
    machine->stack.slots[machine->stack.count++] = value;
}

/* The newest `count` values. The pointer holds until the next push. */
static inline mdn_value *stack_top(const model_machine *machine, size_t count) {
    return machine->stack.slots + machine->stack.count - count;
}

/* Makes `node` wait, in the current environment. May collect. */
machine_task *stack_push_task(model_machine *machine, const core_node *node);

/* The newest task, or NULL if there is none. Never collects. */
machine_task *stack_newest_task(model_machine *machine);

/* Drops the newest task, but for the `kept` newest of its values. */
static inline void stack_pop_task(model_machine *machine, size_t kept) {
    const machine_task *task = &machine->tasks[--machine->task_count];
    const mdn_value *values = stack_top(machine, kept);
    for (size_t index = 0; index < kept; index++) {
        machine->stack.slots[task->base + index] = values[index];
    }
    machine->stack.count = task->base + kept;
    machine->active = task->caller;
}

/* Moves all tasks to REGISTER_SAVED and empties the stack. May collect. */
void stack_save(model_machine *machine);

/* Abandons all tasks for a chain that was saved. */
void stack_restore(model_machine *machine, mdn_value saved);

/* Visits the tasks, newest first, until `visit` returns false. */
typedef bool stack_visitor(void *context, const machine_task *task);
void stack_each_task(const model_machine *machine, stack_visitor *visit, void *context);

#endif
