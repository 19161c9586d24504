#include "stack.h"

#include <stdlib.h>

enum {
    TASKS_BEFORE_SAVING = 2048,
    BYTES_PER_TASK = 96,     /* what a task and its share of the frames count towards the limit */
    TASKS_FOR_HANDLER = 4096 /* beyond the limit, so that an overflow can be handled */
};

/* The raw bytes of a saved task. Its slots are its values, its keepers, and the next older task. */
typedef struct saved_task {
    machine_task task;
    uint32_t depth;
    uint32_t value_count;
} saved_task;

static void *grown(mdn_interp *interp, void *items, size_t *capacity, size_t item_size) {
    size_t larger = *capacity ? 2 * *capacity : 16;
    void *moved = realloc(items, larger * item_size);
    if (!moved) {
        fail_memory(interp);
    }
    *capacity = larger;
    return moved;
}

void stack_grow(model_machine *machine) {
    machine->stack.slots =
        grown(machine->interp, machine->stack.slots, &machine->stack_capacity, sizeof(mdn_value));
}

static size_t depth_of(mdn_value saved) {
    return is_true(saved) ? ((const saved_task *)mdn_bytes(saved))->depth : 0;
}

static mdn_value older_than(mdn_value saved) {
    return slot_of(saved, mdn_slot_count(saved) - 1);
}

static void check_depth(model_machine *machine) {
    size_t depth = depth_of(machine->registers[REGISTER_SAVED]) + machine->task_count;
    size_t limit = machine->interp->options.stack_limit / BYTES_PER_TASK;
    if (depth > limit + (machine->has_overflowed ? TASKS_FOR_HANDLER : 0)) {
        bool catchable = !machine->has_overflowed;
        machine->has_overflowed = true;
        fail_stack_overflow(machine->interp, catchable);
    }
}

static void grow_tasks(model_machine *machine) {
    size_t capacity = machine->task_capacity;
    machine->tasks = grown(machine->interp, machine->tasks, &capacity, sizeof(machine_task));
    mdn_value *keepers = calloc(capacity + 1, KEEPERS_PER_TASK * sizeof(mdn_value));
    if (!keepers) {
        fail_memory(machine->interp);
    }
    free(machine->task_capacity ? machine->code.slots : NULL);
    machine->code.slots = keepers;
    machine->task_capacity = capacity;
}

static inline machine_task *add_task(model_machine *machine, machine_task task) {
    if (machine->task_count == machine->task_capacity) {
        grow_tasks(machine);
    }
    machine->tasks[machine->task_count] = task;
    return &machine->tasks[machine->task_count++];
}

machine_task *stack_push_task(model_machine *machine, const core_node *node) {
    check_depth(machine);
    if (machine->task_count >= TASKS_BEFORE_SAVING && !machine->has_overflowed) {
        stack_save(machine);
    }
    stack_push(machine, machine->registers[REGISTER_ENVIRONMENT]);
    machine_task *task = add_task(
        machine,
        (machine_task){.node = node, .base = machine->stack.count - 1, .caller = machine->active});
    machine->active.is_waiting = true;
    return task;
}

machine_task *stack_newest_task(model_machine *machine) {
    if (machine->task_count) {
        return &machine->tasks[machine->task_count - 1];
    }
    mdn_value saved = machine->registers[REGISTER_SAVED];
    if (!is_true(saved)) {
        return NULL;
    }
    machine_task task = ((const saved_task *)mdn_bytes(saved))->task;
    task.base = machine->stack.count = 0;
    for (size_t slot = 0; slot < ((const saved_task *)mdn_bytes(saved))->value_count; slot++) {
        stack_push(machine, slot_of(saved, slot));
    }
    machine->registers[REGISTER_SAVED] = older_than(saved);
    return add_task(machine, task);
}

void stack_save(model_machine *machine) {
    mdn_interp *interp = machine->interp;
    /* The machine changes only at the end, so running out of memory leaves it as it was. */
    ROOTED(interp, chain, machine->registers[REGISTER_SAVED]);
    for (size_t index = 0; index < machine->task_count; index++) {
        const machine_task *task = &machine->tasks[index];
        size_t end = index + 1 < machine->task_count ? task[1].base : machine->stack.count;
        size_t count = end - task->base;
        mdn_value keepers[KEEPERS_PER_TASK];
        size_t slots = count + machine_task_keepers(task, keepers);
        mdn_value saved = make_object(interp, TYPE_INTERNAL, slots + 1, sizeof(saved_task), NULL);
        for (size_t slot = 0; slot < slots; slot++) {
            set_slot(interp, saved, slot,
                     slot < count ? machine->stack.slots[task->base + slot]
                                  : keepers[slot - count]);
        }
        set_slot(interp, saved, slots, chain);
        *(saved_task *)mdn_bytes(saved) =
            (saved_task){*task, (uint32_t)depth_of(chain) + 1, (uint32_t)count};
        chain = saved;
    }
    machine->registers[REGISTER_SAVED] = chain;
    machine->task_count = machine->stack.count = 0;
}

void stack_restore(model_machine *machine, mdn_value saved) {
    machine->registers[REGISTER_SAVED] = saved;
    machine->task_count = machine->stack.count = 0;
    machine->has_overflowed = false;
}

void stack_each_task(const model_machine *machine, stack_visitor *visit, void *context) {
    bool wanted = true;
    for (size_t index = machine->task_count; wanted && index-- > 0;) {
        wanted = visit(context, &machine->tasks[index]);
    }
    for (mdn_value saved = machine->registers[REGISTER_SAVED]; wanted && is_true(saved);
         saved = older_than(saved)) {
        wanted = visit(context, &((const saved_task *)mdn_bytes(saved))->task);
    }
}
