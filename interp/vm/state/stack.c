#include "stack.h"

#include <stdlib.h>

enum {
    SEGMENT_SLOTS_MAX = 4096,
    SEGMENT_SLOTS_MIN = 4 * STACK_SLACK,
    SEGMENTS_PER_STACK_MIN = 8,
    SPARE_SEGMENTS_MAX = 256,
    /* An overflow takes this share of a segment along, so that a loop of calls at the boundary
     * does not cross it each time. */
    CARRIED_SHARE = 8,
    UNSEALED_MAX = 48,
    RESERVE_BYTES = 1 << 20,
    /* Handlers that overflow the reserve get this much to pass the error on in. */
    LAST_RESERVE_BYTES = 1 << 18
};

void stack_initialize(vm_state *vm) {
    size_t slots = vm->interp->options.stack_limit / sizeof(mdn_value) / SEGMENTS_PER_STACK_MIN;
    slots = slots < SEGMENT_SLOTS_MIN ? SEGMENT_SLOTS_MIN : slots;
    vm->segment_slots = slots < SEGMENT_SLOTS_MAX ? slots : SEGMENT_SLOTS_MAX;
}

void stack_destroy(vm_state *vm) {
    while (vm->spare) {
        segment *part = vm->spare;
        vm->spare = part->previous;
        free(part);
    }
}

static size_t segment_size(const vm_state *vm, size_t needed) {
    size_t size = needed + 2 * STACK_SLACK;
    return size < vm->segment_slots ? vm->segment_slots : size;
}

static segment *allocate(vm_state *vm, size_t size) {
    segment *part = malloc(sizeof *part + size * sizeof(mdn_value));
    if (!part) {
        fail_memory(vm->interp);
    }
    return part;
}

static void add_spare(vm_state *vm, segment *part) {
    part->previous = vm->spare;
    vm->spare = part;
    vm->spare_count++;
}

static segment *acquire(vm_state *vm, size_t size) {
    segment *part = vm->spare;
    if (part && size == vm->segment_slots) {
        vm->spare = part->previous;
        vm->spare_count--;
    } else {
        part = allocate(vm, size);
    }
    vm->stack_bytes += size * sizeof(mdn_value);
    part->size = size;
    part->slots[0] = MDN_NONE;
    part->slots[1] = from_pointer(stub_address(&vm->underflow));
    return part;
}

static void release(vm_state *vm, segment *part) {
    vm->stack_bytes -= part->size * sizeof(mdn_value);
    if (part->size != vm->segment_slots || vm->spare_count == SPARE_SEGMENTS_MAX) {
        free(part);
    } else {
        add_spare(vm, part);
    }
}

void stack_reset_limit(vm_state *vm) {
    /* Whoever zeroes the limit sets a flag first, so the flags are read last. */
    if (atomic_load(&vm->limit) != segment_limit(vm->at.segment)) {
        atomic_store(&vm->limit, segment_limit(vm->at.segment)); /* a fence, so only when needed */
    }
    if (atomic_load(&vm->interp->interrupted) || vm->interp->finalizers_due) {
        atomic_store(&vm->limit, 0);
    }
}

static void make_top(vm_state *vm, segment *part, mdn_value *fp) {
    vm->at.segment = part;
    vm->at.fp = fp;
    vm->interp->roots = &part->frame;
    stack_reset_limit(vm);
}

void stack_open(vm_state *vm, size_t count) {
    segment *part = acquire(vm, segment_size(vm, count));
    part->frame = mdn_frame_of(vm->interp->roots, part->slots, 0);
    part->previous = NULL;
    make_top(vm, part, segment_bottom(part));
}

void stack_close(vm_state *vm) {
    stack_clear(vm);
    vm->interp->roots = vm->at.segment->frame.parent;
    release(vm, vm->at.segment);
}

static void clear_dead(mdn_value *fp, const site *place) {
    uint64_t dead = ~place->live;
    if (place->top < MAPPED_REGISTERS) {
        dead &= ((uint64_t)1 << place->top) - 1;
    }
    if (dead & 1) {
        /* So every frame keeps its code alive, by its closure or else by this. */
        fp[0] = place->origin->keeper;
        dead--;
    }
    for (; dead != 0; dead &= dead - 1) {
        fp[__builtin_ctzll(dead)] = MDN_NONE;
    }
}

static void clean_callers(segment *part, mdn_value *fp) {
    while (fp != segment_bottom(part)) {
        const word *address = as_code(fp[-1]);
        fp = caller_frame(fp, address);
        clear_dead(fp, site_before(address));
    }
}

static void seal_oldest(vm_state *vm) {
    segment *part = vm->at.segment;
    for (size_t steps = vm->at.unsealed--; steps > 0; steps--) {
        part = part->previous;
    }
    clean_callers(part, part->suspended);
    mdn_frame_seal(&part->frame);
}

void stack_clean(vm_state *vm) {
    while (vm->at.unsealed > 0) {
        seal_oldest(vm);
    }
    segment *part = vm->at.segment;
    size_t used = vm->at.count + 1;
    if (vm->at.pc) {
        clear_dead(vm->at.fp, site_of(vm->at.pc));
        used = site_of(vm->at.pc)->top;
    }
    clean_callers(part, vm->at.fp);
    part->frame.count = (size_t)(vm->at.fp - part->slots) + used;
}

/* Goes on in `part`, with the frames from `first` up to `live` slots of the current one. */
static void push(vm_state *vm, segment *part, mdn_value *first, size_t live) {
    segment *old = vm->at.segment;
    size_t below = (size_t)(vm->at.fp - first);
    memcpy(segment_bottom(part), first, (below + live) * sizeof(mdn_value));
    old->suspended = first;
    old->frame.count = (size_t)(first - old->slots);
    part->frame = mdn_frame_of(&old->frame, part->slots, 0);
    part->previous = old;
    make_top(vm, part, segment_bottom(part) + below);
    if (++vm->at.unsealed > UNSEALED_MAX) {
        seal_oldest(vm);
    }
}

static void check_size(vm_state *vm, size_t slots) {
    size_t limit = vm->interp->options.stack_limit;
    size_t smallest = vm->segment_slots * sizeof(mdn_value);
    limit = limit < smallest ? smallest : limit;
    size_t total = vm->stack_bytes + slots * sizeof(mdn_value);
    if (total <= limit) {
        return;
    }
    if (vm->stack_bytes <= limit) {
        fail_stack_overflow(vm->interp, true);
    }
    if (total - limit > RESERVE_BYTES) {
        fail_stack_overflow(vm->interp,
                            vm->stack_bytes - limit < RESERVE_BYTES + LAST_RESERVE_BYTES);
    }
}

void stack_make_room(vm_state *vm, size_t live, size_t needed) {
    mdn_value *fp = vm->at.fp;
    if ((uintptr_t)fp + needed * sizeof(mdn_value) <= segment_limit(vm->at.segment)) {
        return;
    }
    mdn_value *first = fp;
    while (first != segment_bottom(vm->at.segment)) {
        mdn_value *caller = caller_frame(first, as_code(first[-1]));
        if ((size_t)(fp - caller) > vm->segment_slots / CARRIED_SHARE) {
            break;
        }
        first = caller;
    }
    size_t size = segment_size(vm, (size_t)(fp - first) + (live > needed ? live : needed));
    check_size(vm, size);
    /* One stays behind, for the handler if the system has no more. */
    while (vm->spare_count < 2) {
        add_spare(vm, allocate(vm, vm->segment_slots));
    }
    push(vm, acquire(vm, size), first, live);
}

void stack_enter_reserve(vm_state *vm, bool overflowed) {
    if (overflowed || (uintptr_t)vm->at.fp > segment_limit(vm->at.segment)) {
        push(vm, acquire(vm, vm->segment_slots), vm->at.fp, vm->at.count + 1);
    }
}

segment *stack_open_previous(vm_state *vm) {
    segment *part = vm->at.segment->previous;
    if (part->frame.seal) {
        mdn_frame_unseal(vm->interp->store, &part->frame);
    }
    return part;
}

void stack_drop_previous(vm_state *vm) {
    segment *top = vm->at.segment;
    segment *part = stack_open_previous(vm);
    top->previous = part->previous;
    top->frame.parent = part->frame.parent;
    release(vm, part);
}

static void pop(vm_state *vm) {
    segment *part = stack_open_previous(vm);
    vm->at.unsealed -= vm->at.unsealed > 0;
    release(vm, vm->at.segment);
    make_top(vm, part, part->suspended);
}

void stack_clear(vm_state *vm) {
    while (vm->at.segment->previous) {
        pop(vm);
    }
    vm->at.segment->slots[0] = MDN_NONE;
    vm->at.fp = segment_bottom(vm->at.segment);
    vm->at.fp[-1] = from_pointer(stub_address(&vm->underflow));
    vm->at.fp[0] = MDN_NONE;
    stack_begin_call(vm, 0);
}

bool stack_refill(vm_state *vm) {
    segment *part = vm->at.segment;
    mdn_value copy = part->slots[0];
    if (!mdn_is_ref(copy)) {
        if (part->previous) {
            pop(vm);
            return true;
        }
        return false;
    }
    size_t count = mdn_slot_count(copy) - COPY_REGISTERS;
    if (MDN_UNLIKELY((uintptr_t)(vm->at.fp + count) > segment_limit(part))) {
        /* The chain goes along, since a sealed segment must not change. */
        vm->at.fp[0] = MDN_NONE;
        stack_begin_call(vm, 0);
        check_size(vm, segment_size(vm, count));
        segment *larger = acquire(vm, segment_size(vm, count));
        part->slots[0] = MDN_NONE;
        push(vm, larger, vm->at.fp, 0);
        part = larger;
    }
    mdn_value *fp = vm->at.fp;
    for (size_t index = 0; index < count; index++) {
        fp[index] = slot_of(copy, COPY_REGISTERS + index);
    }
    fp[count] = slot_of(copy, COPY_ADDRESS);
    part->slots[0] = slot_of(copy, COPY_NEXT);
    vm->at.fp = fp + count + 1;
    return true;
}

const word *stack_return(vm_state *vm, mdn_value value) {
    while (vm->at.fp == segment_bottom(vm->at.segment)) {
        if (!stack_refill(vm)) {
            vm->at.fp[-1] = value;
            return NULL;
        }
    }
    mdn_value *fp = vm->at.fp;
    const word *address = as_code(fp[-1]);
    fp[-1] = value;
    vm->at.fp = caller_frame(fp, address);
    return address;
}

const word *stack_underflow(vm_state *vm) {
    mdn_value value = vm->at.fp[-1];
    vm->at.fp[-1] = from_pointer(stub_address(&vm->underflow));
    return stack_return(vm, value);
}
