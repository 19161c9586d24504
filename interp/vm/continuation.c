#include "continuation.h"

#include "interp/instance/construct.h"
#include "interp/instance/control.h"
#include "interp/vm/state/stack.h"

enum { CONTINUATION_DEPTH = CONTINUATION_SLOTS };

static mdn_value make_continuation(vm_state *vm, mdn_value frames) {
    mdn_interp *interp = vm->interp;
    mdn_value fields[] = {interp->winders->value, interp->handlers->value, frames,
                          from_fixnum((intptr_t)vm->depth)};
    return make_object(interp, TYPE_CONTINUATION, CONTINUATION_DEPTH + 1, 0, fields);
}

/* A chain of copies of the callers of `fp` in an open, clean segment, which goes on with the
 * segment's own chain. The stack is left as it is, in case memory runs out. */
static mdn_value copy_frames(vm_state *vm, segment *part, mdn_value *fp) {
    mdn_interp *interp = vm->interp;
    if (fp == segment_bottom(part)) {
        return part->slots[0];
    }
    for (bool first = true; fp != segment_bottom(part); first = false) {
        mdn_value address = fp[-1];
        mdn_value *caller = caller_frame(fp, as_code(address));
        size_t slots = COPY_REGISTERS + (size_t)(fp - 1 - caller);
        mdn_value copy = make_object(interp, TYPE_FRAME, slots, 0, caller - COPY_REGISTERS);
        set_slot(interp, copy, COPY_NEXT, part->slots[0]);
        set_slot(interp, copy, COPY_ADDRESS, address);
        if (first) {
            vm->first_copy->value = copy;
        } else {
            set_slot(interp, vm->last_copy->value, COPY_NEXT, copy);
        }
        vm->last_copy->value = copy;
        fp = caller;
    }
    mdn_value chain = vm->first_copy->value;
    vm->first_copy->value = MDN_NONE;
    vm->last_copy->value = MDN_NONE;
    return chain;
}

/* Appends the older segments to the top one's chain. No continuation shares that chain yet, since
 * a capture ends with one segment. The second argument of the current call holds its end. */
static void absorb_segments(vm_state *vm) {
    segment *top = vm->at.segment;
    mdn_value *end = &vm->at.fp[2];
    *end = top->slots[0];
    vm->at.count = 2;
    while (top->previous) {
        while (mdn_is_ref(*end) && mdn_is_ref(slot_of(*end, COPY_NEXT))) {
            *end = slot_of(*end, COPY_NEXT);
        }
        segment *part = stack_open_previous(vm);
        mdn_value chain = copy_frames(vm, part, part->suspended);
        if (mdn_is_ref(*end)) {
            set_slot(vm->interp, *end, COPY_NEXT, chain);
        } else {
            top->slots[0] = *end = chain;
        }
        stack_drop_previous(vm);
    }
    vm->at.count = 1;
}

void continuation_capture(vm_state *vm) {
    segment *top = vm->at.segment;
    stack_clean(vm);
    top->slots[0] = copy_frames(vm, top, vm->at.fp);
    mdn_value receiver = vm->at.fp[1];
    mdn_value *fp = vm->at.fp = segment_bottom(top);
    fp[0] = receiver;
    fp[1] = MDN_NONE;
    if (top->previous) {
        absorb_segments(vm);
    }
    fp[1] = make_continuation(vm, top->slots[0]);
}

void continuation_mark_escape(vm_state *vm) {
    mdn_value token = from_fixnum(++vm->tokens);
    mdn_value escape = make_continuation(vm, token);
    mdn_value *fp = vm->at.fp;
    fp[2] = fp[1];
    fp[3] = escape;
    fp[0] = token;
    fp[1] = from_pointer(stub_address(&vm->escape));
    vm->at.fp = fp + 2;
    stack_make_room(vm, 2, 0);
}

static void unwind_to(vm_state *vm, mdn_value token) {
    for (;;) {
        mdn_value *fp = vm->at.fp;
        if (fp == segment_bottom(vm->at.segment)) {
            if (!stack_refill(vm)) {
                stack_clear(vm);
                vm->interp->handlers->value = VALUE_NULL;
                fail(vm->interp, "the guard that would handle this condition has ended");
            }
            continue;
        }
        const word *address = as_code(fp[-1]);
        vm->at.fp = caller_frame(fp, address);
        if (address == stub_address(&vm->escape) && mdn_same(vm->at.fp[0], token)) {
            return;
        }
    }
}

void continuation_check(vm_state *vm, mdn_value continuation) {
    if (to_fixnum(slot_of(continuation, CONTINUATION_DEPTH)) != (intptr_t)vm->depth) {
        vm->interp->primitive = NULL;
        fail(vm->interp, "a continuation cannot jump into or out of a call from C");
    }
}

const word *continuation_resume(vm_state *vm, mdn_value continuation, mdn_value value) {
    mdn_value frames = slot_of(continuation, CONTINUATION_FRAMES);
    vm->interp->handlers->value = slot_of(continuation, CONTINUATION_HANDLERS);
    if (mdn_is_ref(frames) || mdn_same(frames, MDN_NONE)) {
        stack_clear(vm);
        vm->at.segment->slots[0] = frames;
    } else {
        unwind_to(vm, frames);
    }
    return stack_return(vm, value);
}
