/* The model's state. Where the textbook's evaluator calls itself, this one pushes a task that says
 * what to do with the value, so it uses no C stack, and a tail call pushes nothing. */
#ifndef INTERP_MODEL_MACHINE_H
#define INTERP_MODEL_MACHINE_H

#include "model.h"

#include "interp/instance/construct.h"

/* The call that is running, for backtraces. The prelude counts as part of its caller. */
typedef struct activation {
    const core_node *lambda; /* NULL at top level */
    const core_node *entry;  /* the program's call that went into the prelude */
    bool is_waiting;         /* some task is already its own */
} activation;

/* A form that is waiting for the value of one of its children. On the stack, it owns its
 * environment, at `base`, and the values above that. */
typedef struct machine_task {
    const core_node *node;
    uint32_t child;
    bool is_forcing; /* instead it awaits the value of a thunk, which is at `base` */
    size_t base;
    activation caller;
} machine_task;

enum { KEEPERS_PER_TASK = 3 };

/* Notes what keeps a task's nodes alive, and returns how many references that takes. */
static inline size_t machine_task_keepers(const machine_task *task,
                                          mdn_value keepers[KEEPERS_PER_TASK]) {
    const core_node *nodes[] = {task->node, task->caller.lambda, task->caller.entry};
    size_t count = 0;
    for (size_t index = 0; index < KEEPERS_PER_TASK; index++) {
        if (nodes[index] && !nodes[index]->keeper->lasting) {
            keepers[count++] = nodes[index]->keeper->object;
        }
    }
    return count;
}

typedef enum machine_mode {
    MACHINE_EVALUATE, /* `node`, in the environment */
    MACHINE_RETURN,   /* the value, to the newest task */
    MACHINE_APPLY,    /* the procedure under the newest `operand_count` values */
    MACHINE_DONE
} machine_mode;

enum {
    REGISTER_ENVIRONMENT,
    REGISTER_VALUE,
    REGISTER_SAVED, /* older tasks, moved to the Store by call/cc or by deep recursion; or #f */
    REGISTER_COUNT
};

typedef struct model_machine {
    mdn_interp *interp;
    machine_mode mode;
    const core_node *node;
    size_t operand_count;
    activation active;
    mdn_value registers[REGISTER_COUNT];
    mdn_frame register_frame;
    mdn_frame code; /* the keepers of all the nodes above and below, as of the latest collection */
    mdn_value own_keepers[KEEPERS_PER_TASK]; /* its slots until there is a task */
    mdn_frame stack;
    size_t stack_capacity;
    machine_task *tasks;
    size_t task_count;
    size_t task_capacity;
    bool has_overflowed;
    struct model_machine *outer; /* waiting for a C function that called back */
} model_machine;

typedef struct model_state {
    model_machine *running;
    model_observer *observer;
    void *context;
} model_state;

static inline void machine_evaluate(model_machine *machine, const core_node *node) {
    machine->mode = MACHINE_EVALUATE;
    machine->node = node;
    machine->registers[REGISTER_VALUE] = VALUE_UNSPECIFIED;
}

static inline void machine_return(model_machine *machine, mdn_value value) {
    machine->mode = MACHINE_RETURN;
    machine->registers[REGISTER_VALUE] = value;
}

static inline void machine_apply(model_machine *machine, size_t operand_count) {
    machine->mode = MACHINE_APPLY;
    machine->operand_count = operand_count;
    machine->registers[REGISTER_VALUE] = VALUE_UNSPECIFIED;
}

static inline void machine_tell(const model_machine *machine, model_event event) {
    const model_state *state = machine->interp->engine_state;
    if (state->observer) {
        state->observer(state->context, &event);
    }
}

/* One step in each mode. */
void machine_step_evaluate(model_machine *machine);
void machine_step_return(model_machine *machine);
void machine_step_apply(model_machine *machine);

/* An object whose raw bytes point at `code`. The fields are roots. */
mdn_value machine_make(model_machine *machine, value_type type, const core_node *code,
                       const mdn_value *fields, size_t count);

/* A closure outside the measured heap. With this for its environment, it is a top-level form. */
#define MACHINE_TOP_LEVEL VALUE_TRUE
mdn_value machine_make_unmeasured_closure(mdn_interp *interp, const core_node *code,
                                          mdn_value environment);

/* The lambda of a closure that takes `count` arguments, or NULL. */
const core_node *machine_fitting_lambda(mdn_value closure, size_t count);

#endif
