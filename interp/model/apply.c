/* Calls. The procedure and its arguments are the newest values on the stack. */
#include "frames.h"
#include "stack.h"

#include "interp/instance/control.h"

const core_node *machine_fitting_lambda(mdn_value closure, size_t count) {
    const core_node *code = model_code(closure);
    size_t cases = code->kind == CORE_CASE_LAMBDA ? code->child_count : 1;
    for (size_t index = 0; index < cases; index++) {
        const core_node *lambda = code->kind == CORE_CASE_LAMBDA ? code->children[index] : code;
        if (lambda->has_rest ? count + 1 >= lambda->variable_count
                             : count == lambda->variable_count) {
            return lambda;
        }
    }
    return NULL;
}

static _Noreturn void refuse_count(mdn_interp *interp, const core_node *code, size_t count) {
    if (code->kind == CORE_CASE_LAMBDA) {
        fail_with(interp, ERROR_ARITY, VALUE_UNBOUND, "%s: no clause takes %zu argument%s",
                  code->name ? code->name : "procedure", count, count == 1 ? "" : "s");
    }
    size_t required = code->variable_count - code->has_rest;
    fail_arity(interp, code->name, required, code->has_rest ? PRIMITIVE_ANY : required, count);
}

static void note_call(model_machine *machine, const core_node *lambda) {
    if (model_is_library(lambda)) {
        if (machine->node && !model_is_library(machine->node)) {
            machine->active.entry = machine->node;
        }
    } else if (!lambda->derived || lambda->name) {
        machine->active = (activation){.lambda = lambda};
    }
}

static void apply_closure(model_machine *machine, size_t count) {
    mdn_interp *interp = machine->interp;
    mdn_value closure = *stack_top(machine, count + 1);
    if (mdn_same(slot_of(closure, CLOSURE_ENVIRONMENT), MACHINE_TOP_LEVEL)) {
        machine->stack.count -= count + 1;
        machine->registers[REGISTER_ENVIRONMENT] = MODEL_GLOBAL_FRAME;
        machine->active = (activation){0};
        machine_evaluate(machine, model_code(closure));
        return;
    }
    const core_node *lambda = machine_fitting_lambda(closure, count);
    if (!lambda) {
        refuse_count(interp, model_code(closure), count);
    }
    *stack_top(machine, count + 1) =
        frames_parent_of_call(machine, lambda, slot_of(closure, CLOSURE_ENVIRONMENT));
    if (lambda->has_rest) {
        size_t extra = count + 1 - lambda->variable_count;
        mdn_value rest = make_list(interp, stack_top(machine, extra), extra);
        machine->stack.count -= extra;
        stack_push(machine, rest);
    }
    frames_enter(machine, lambda);
    note_call(machine, lambda);
    machine_evaluate(machine, core_body(lambda));
}

/* Turns (apply f a ... last) into (f a ...), and returns `last`. */
static mdn_value unwrap_call(model_machine *machine, size_t count) {
    mdn_value *call = stack_top(machine, count + 1);
    mdn_value last = call[count];
    memmove(call, call + 1, (count - 1) * sizeof *call);
    machine->stack.count -= 2;
    machine_apply(machine, count - 2);
    return last;
}

static void add_operand(model_machine *machine, mdn_value operand) {
    stack_push(machine, operand);
    machine->operand_count++;
}

static void apply_to_list(model_machine *machine, size_t count) {
    spend_step(machine->interp);
    if (value_list_length(*stack_top(machine, 1)) < 0) {
        fail_type(machine->interp, *stack_top(machine, 1), "a list");
    }
    for (mdn_value list = unwrap_call(machine, count); is_pair(list); list = cdr(list)) {
        add_operand(machine, car(list));
    }
}

static void apply_to_values(model_machine *machine) {
    mdn_value values = unwrap_call(machine, 2);
    bool several = has_type(values, TYPE_VALUES);
    for (size_t index = 0; index < (several ? mdn_slot_count(values) : 1); index++) {
        add_operand(machine, several ? slot_of(values, index) : values);
    }
}

static void apply_to_continuation(model_machine *machine) {
    mdn_interp *interp = machine->interp;
    machine->registers[REGISTER_VALUE] = *stack_top(machine, 1);
    machine->stack.count -= 2;
    stack_save(machine);
    mdn_value fields[CONTINUATION_SLOTS] = {interp->winders->value, interp->handlers->value,
                                            machine->registers[REGISTER_SAVED]};
    mdn_value continuation = make_object(interp, TYPE_CONTINUATION, CONTINUATION_SLOTS, 0, fields);
    stack_push(machine, machine->registers[REGISTER_VALUE]);
    stack_push(machine, continuation);
    machine_apply(machine, 1);
}

static void apply_primitive(model_machine *machine, const primitive *row, size_t count) {
    mdn_interp *interp = machine->interp;
    if (count < row->minimum || count > row->maximum) {
        fail_arity(interp, row->name, row->minimum, row->maximum, count);
    }
    interp->primitive = row;
    if (row->function) {
        machine_return(machine, row->function(interp, stack_top(machine, count), count));
        machine->stack.count -= count + 1;
        machine_tell(machine, (model_event){MODEL_PRIMITIVE_RAN, machine->node,
                                            machine->registers[REGISTER_VALUE], row->name});
    } else if (control_kind_of(row) == CONTROL_APPLY) {
        apply_to_list(machine, count);
    } else if (control_kind_of(row) == CONTROL_APPLY_VALUES) {
        apply_to_values(machine);
    } else {
        apply_to_continuation(machine);
    }
    interp->primitive = NULL;
}

static void apply_continuation(model_machine *machine, size_t count) {
    mdn_interp *interp = machine->interp;
    spend_step(interp);
    mdn_value value = control_values(interp, stack_top(machine, count), count);
    mdn_value continuation = *stack_top(machine, count + 1);
    mdn_value winders = slot_of(continuation, CONTINUATION_WINDERS);
    if (mdn_same(winders, interp->winders->value)) {
        interp->handlers->value = slot_of(continuation, CONTINUATION_HANDLERS);
        stack_restore(machine, slot_of(continuation, CONTINUATION_FRAMES));
        machine_return(machine, value);
        return;
    }
    machine->stack.count -= count + 1;
    stack_push(machine, control_rewinder(interp));
    stack_push(machine, continuation);
    stack_push(machine, value);
    stack_push(machine, winders);
    machine_apply(machine, 3);
}

void machine_step_apply(model_machine *machine) {
    mdn_interp *interp = machine->interp;
    poll_interrupt(interp);
    if (interp->finalizers_due) {
        interp_run_finalizers(interp);
    }
    size_t count = machine->operand_count;
    mdn_value procedure = *stack_top(machine, count + 1);
    if (has_type(procedure, TYPE_CLOSURE)) {
        apply_closure(machine, count);
    } else if (has_type(procedure, TYPE_PRIMITIVE)) {
        apply_primitive(machine, primitive_of(procedure), count);
    } else if (has_type(procedure, TYPE_CONTINUATION)) {
        apply_continuation(machine, count);
    } else if (!has_type(procedure, TYPE_PARAMETER)) {
        fail_not_procedure(interp, procedure);
    } else if (count != 0) {
        fail_arity(interp, "parameter", 0, 0, count);
    } else {
        machine->stack.count--;
        machine_return(machine, slot_of(procedure, 0));
    }
}
