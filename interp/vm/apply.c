/* Calls in their full generality: of any kind of procedure, with any number of arguments. */
#include "continuation.h"
#include "interp/instance/construct.h"
#include "interp/instance/control.h"
#include "interp/vm/state/stack.h"

bool vm_attend(vm_state *vm) {
    if (MDN_LIKELY(atomic_load_explicit(&vm->limit, memory_order_relaxed) != 0)) {
        return false;
    }
    poll_interrupt(vm->interp);
    interp_run_finalizers(vm->interp);
    /* If the finalizers collected, the rest can wait, so that the program gets on. */
    vm->interp->finalizers_due = false;
    stack_reset_limit(vm);
    return true;
}

const word *vm_enter(vm_state *vm, const word *entry) {
    if (MDN_UNLIKELY((uintptr_t)vm->at.fp >
                     atomic_load_explicit(&vm->limit, memory_order_relaxed))) {
        vm_attend(vm);
        stack_make_room(vm, vm->at.count + 1, 0);
    }
    vm->at.tail_site = NULL;
    return entry;
}

static _Noreturn void fail_clauses(vm_state *vm, const entry_header *first) {
    if (first->next_clause) {
        vm->interp->primitive = NULL;
        fail_with(vm->interp, ERROR_ARITY, VALUE_UNBOUND, "%s: no clause takes %zu argument%s",
                  first->name ? first->name : "procedure", vm->at.count,
                  vm->at.count == 1 ? "" : "s");
    }
    fail_arity(vm->interp, first->name, first->required,
               first->has_rest ? PRIMITIVE_ANY : first->required, vm->at.count);
}

static const word *enter_closure(vm_state *vm) {
    mdn_value *fp = vm->at.fp;
    size_t count = vm->at.count;
    const word *entry = closure_entry(fp[0]);
    const entry_header *header = header_of(entry);
    while (header->has_rest ? count < header->required : count != header->required) {
        entry = header->next_clause;
        if (!entry) {
            fail_clauses(vm, header_of(closure_entry(fp[0])));
        }
        header = header_of(entry);
    }
    if (header->has_rest) {
        mdn_value *rest = fp + 1 + header->required;
        *rest = make_list(vm->interp, rest, count - header->required);
        vm->at.count = header->required + 1;
    }
    return vm_enter(vm, entry);
}

/* Turns (apply f a ... list) into (f a ... element ...). */
static void spread_list(vm_state *vm) {
    spend_step(vm->interp);
    size_t count = vm->at.count;
    intptr_t length = value_list_length(vm->at.fp[count]);
    if (length < 0) {
        fail_type(vm->interp, vm->at.fp[count], "a list as the last argument");
    }
    stack_make_room(vm, count + 1, count + (size_t)length);
    mdn_value *fp = vm->at.fp;
    mdn_value list = fp[count];
    memmove(fp, fp + 1, (count - 1) * sizeof *fp);
    for (count -= 2; is_pair(list); list = cdr(list)) {
        fp[++count] = car(list);
    }
    vm->at.count = count;
}

static void spread_values(vm_state *vm) {
    mdn_value values = vm->at.fp[2];
    bool several = has_type(values, TYPE_VALUES);
    size_t count = several ? mdn_slot_count(values) : 1;
    stack_make_room(vm, 3, count);
    mdn_value *fp = vm->at.fp;
    fp[0] = fp[1];
    for (size_t index = 0; index < count; index++) {
        fp[index + 1] = several ? slot_of(values, index) : values;
    }
    vm->at.count = count;
}

/* Each of these leaves another call to be made. */
static void run_control(vm_state *vm, control_kind kind) {
    if ((kind == CONTROL_CALL_CC || kind == CONTROL_CALL_EC) && !is_procedure(vm->at.fp[1])) {
        fail_type(vm->interp, vm->at.fp[1], "a procedure");
    }
    switch (kind) {
    case CONTROL_APPLY:
        spread_list(vm);
        break;
    case CONTROL_APPLY_VALUES:
        spread_values(vm);
        break;
    case CONTROL_CALL_CC:
        continuation_capture(vm);
        break;
    case CONTROL_CALL_EC:
        continuation_mark_escape(vm);
        break;
    }
}

static const word *finish(vm_state *vm, mdn_value value) {
    vm->at.tail_site = NULL;
    return stack_return(vm, value);
}

const word *vm_apply(vm_state *vm) {
    mdn_interp *interp = vm->interp;
    for (;;) {
        mdn_value *fp = vm->at.fp;
        size_t count = vm->at.count;
        switch (mdn_is_ref(fp[0]) ? mdn_type(fp[0]) : 0) {
        case TYPE_CLOSURE:
            return enter_closure(vm);
        case TYPE_PRIMITIVE: {
            const primitive *row = primitive_of(fp[0]);
            if (count < row->minimum || count > row->maximum) {
                fail_arity(interp, row->name, row->minimum, row->maximum, count);
            }
            interp->primitive = row;
            if (row->function) {
                return finish(vm, row->function(interp, fp + 1, count));
            }
            run_control(vm, control_kind_of(row));
            break;
        }
        case TYPE_PARAMETER:
            if (count != 0) {
                fail_arity(interp, "parameter", 0, 0, count);
            }
            return finish(vm, slot_of(fp[0], 0));
        case TYPE_CONTINUATION: {
            spend_step(interp);
            continuation_check(vm, fp[0]);
            vm_attend(vm);
            mdn_value value = control_values(interp, fp + 1, count);
            mdn_value winders = slot_of(fp[0], CONTINUATION_WINDERS);
            if (mdn_same(winders, interp->winders->value)) {
                vm->at.tail_site = NULL;
                return continuation_resume(vm, fp[0], value);
            }
            mdn_value call[] = {control_rewinder(interp), fp[0], value, winders};
            memcpy(fp, call, sizeof call);
            vm->at.count = 3;
            break;
        }
        default:
            fail_not_procedure(interp, fp[0]);
        }
        poll_interrupt(interp);
    }
}
