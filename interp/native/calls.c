#include "calls.h"

#include "interp/instance/construct.h"
#include "interp/instance/control.h"
#include "interp/vm/state/stack.h"

/* This many arguments fit into the slack above any frame. */
enum { SPREAD_MAX = STACK_SLACK - SMALL_FRAME - 4 };

static const prepared_call left_to_vm = {NULL, SIZE_MAX};

static prepared_call prepare_closure(mdn_store *store, mdn_value *fp, size_t count) {
    const entry_header *header = header_of(closure_entry(fp[0]));
    while (header->has_rest ? count < header->required : count != header->required) {
        if (!header->next_clause) {
            return left_to_vm;
        }
        header = header_of(header->next_clause);
    }
    if (!header->native) {
        return left_to_vm;
    }
    if (header->has_rest) {
        mdn_value *gathered = fp + 1 + header->required;
        mdn_value rest = VALUE_NULL;
        if (!try_prepend(store, gathered, count - header->required, &rest)) {
            return left_to_vm;
        }
        *gathered = rest;
        count = header->required + 1;
    }
    return (prepared_call){header->native, count};
}

static prepared_call spread_list(mdn_value *fp, size_t count) {
    mdn_value list = fp[count];
    size_t total = count - 2;
    mdn_value rest = list;
    for (; is_pair(rest) && total < SPREAD_MAX; rest = cdr(rest)) {
        total++;
    }
    if (!is_null(rest)) {
        return left_to_vm;
    }
    for (mdn_value *next = fp; next <= fp + total; next++) {
        if (next < fp + count - 1) {
            next[0] = next[1];
        } else {
            *next = car(list);
            list = cdr(list);
        }
    }
    return (prepared_call){NULL, total};
}

static prepared_call spread_values(mdn_value *fp) {
    mdn_value values = fp[2];
    bool several = has_type(values, TYPE_VALUES);
    size_t count = several ? mdn_slot_count(values) : 1;
    if (count > SPREAD_MAX) {
        return left_to_vm;
    }
    fp[0] = fp[1];
    for (size_t index = 0; index < count; index++) {
        fp[index + 1] = several ? slot_of(values, index) : values;
    }
    return (prepared_call){NULL, count};
}

prepared_call calls_prepare(vm_state *vm, mdn_value *fp, size_t count) {
    if (has_type(fp[0], TYPE_CLOSURE)) {
        return prepare_closure(vm->interp->store, fp, count);
    }
    /* Spreading counts as a step, and `apply` of itself is a loop that must be interruptible. */
    if (!has_type(fp[0], TYPE_PRIMITIVE) || count < 2 || vm->interp->options.step_limit != 0 ||
        atomic_load_explicit(&vm->limit, memory_order_relaxed) < (uintptr_t)fp) {
        return left_to_vm;
    }
    const primitive *row = primitive_of(fp[0]);
    prepared_call spread = row == &control_primitives[CONTROL_APPLY] ? spread_list(fp, count)
                           : row == &control_primitives[CONTROL_APPLY_VALUES] && count == 2
                               ? spread_values(fp)
                               : left_to_vm;
    if (spread.count == SIZE_MAX || !has_type(fp[0], TYPE_CLOSURE)) {
        return spread;
    }
    vm->at.count = spread.count;
    return prepare_closure(vm->interp->store, fp, spread.count);
}
