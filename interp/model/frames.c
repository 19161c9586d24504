#include "frames.h"

#include "interp/syntax/front.h"
#include "stack.h"

/* Where a variable lives: in a slot of a frame, or else in a global, if there is one. */
typedef struct variable_place {
    const char *name;
    mdn_value frame;
    size_t slot;
    global *global;
} variable_place;

static bool has_dynamic_scope(const model_machine *machine) {
    return machine->interp->options.scope == MDN_SCOPING_DYNAMIC;
}

/* Under dynamic scope the prelude's frames remember, in one more slot, the environment of the code
 * that called into it. What `map` calls then sees the variables of whoever called `map`. */
static mdn_value environment_of_caller(const model_machine *machine) {
    mdn_value frame = machine->registers[REGISTER_ENVIRONMENT];
    bool is_library = is_true(frame) && model_is_library(model_code(frame));
    return is_library ? slot_of(frame, mdn_slot_count(frame) - 1) : frame;
}

mdn_value frames_parent_of_call(const model_machine *machine, const core_node *lambda,
                                mdn_value environment) {
    if (!has_dynamic_scope(machine) || lambda->derived || model_is_library(lambda)) {
        return environment;
    }
    /* A procedure that calls itself hides all of its earlier frame. Unless someone is watching,
     * leave that frame out, so that loops stay small and fast. */
    mdn_value caller = environment_of_caller(machine);
    const model_state *state = machine->interp->engine_state;
    bool is_hidden = is_true(caller) && model_code(caller) == lambda && !state->observer;
    return is_hidden ? slot_of(caller, FRAME_PARENT) : caller;
}

void frames_enter(model_machine *machine, const core_node *binder) {
    size_t count = FRAME_FIRST_VARIABLE + binder->variable_count;
    if (has_dynamic_scope(machine) && model_is_library(binder)) {
        stack_push(machine, environment_of_caller(machine));
        count++;
    }
    mdn_value frame = machine_make(machine, TYPE_FRAME, binder, stack_top(machine, count), count);
    machine->stack.count -= count;
    machine->registers[REGISTER_ENVIRONMENT] = frame;
    machine_tell(machine, (model_event){MODEL_FRAME_MADE, machine->node, frame, NULL});
}

static variable_place find_declared(mdn_value environment, const core_variable *variable) {
    return (variable_place){variable->name, model_frame_of(environment, variable),
                            FRAME_FIRST_VARIABLE + variable->index, NULL};
}

static variable_place find_named(mdn_value frame, const char *name) {
    for (; is_true(frame); frame = slot_of(frame, FRAME_PARENT)) {
        const core_node *binder = model_code(frame);
        for (size_t index = 0; index < binder->variable_count; index++) {
            if (binder->variables[index]->name == name && !binder->variables[index]->introduced) {
                return (variable_place){name, frame, FRAME_FIRST_VARIABLE + index, NULL};
            }
        }
    }
    return (variable_place){name, MODEL_GLOBAL_FRAME, 0, NULL};
}

MDN_INLINE variable_place find(const model_machine *machine, const core_node *mention) {
    mdn_value environment = machine->registers[REGISTER_ENVIRONMENT];
    bool by_name = has_dynamic_scope(machine) && !mention->derived && !model_is_library(mention);
    if (mention->kind == CORE_GLOBAL || mention->kind == CORE_SET_GLOBAL) {
        variable_place place =
            find_named(by_name ? environment : MODEL_GLOBAL_FRAME, mention->name);
        place.global = mention->global;
        return place;
    }
    if (!by_name || mention->variable->introduced) {
        return find_declared(environment, mention->variable);
    }
    variable_place place = find_named(environment, mention->variable->name);
    if (!is_true(place.frame)) {
        place.global = front_find_global(machine->interp->front, place.name);
    }
    return place;
}

MDN_INLINE void require_bound(model_machine *machine, variable_place place) {
    if (!is_true(place.frame) && (!place.global || mdn_same(place.global->value, VALUE_UNBOUND))) {
        fail_unbound(machine->interp, place.name);
    }
}

mdn_value frames_get(model_machine *machine, const core_node *mention) {
    variable_place place = find(machine, mention);
    require_bound(machine, place);
    mdn_value value = is_true(place.frame) ? slot_of(place.frame, place.slot) : place.global->value;
    if (mdn_same(value, VALUE_UNBOUND)) {
        fail_uninitialized(machine->interp, place.name);
    }
    return value;
}

void frames_assign(model_machine *machine, const core_node *mention, mdn_value value) {
    variable_place place = find(machine, mention);
    require_bound(machine, place);
    if (is_true(place.frame)) {
        set_slot(machine->interp, place.frame, place.slot, value);
    } else {
        global_set(machine->interp->store, place.global, value);
    }
    machine_tell(machine, (model_event){MODEL_ASSIGNED, mention, value, place.name});
}
