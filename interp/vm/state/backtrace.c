#include "backtrace.h"

#include "stack.h"

typedef struct walk {
    const vm_state *vm;
    backtrace_visitor *visit;
    void *context;
} walk;

/* Where a frame stands, given the address that returns to it. NULL if that is in no unit. */
static const site *frame_site(const vm_state *vm, const word *address, const mdn_value *registers) {
    if (address == stub_address(&vm->failed)) {
        return (const site *)registers[0].bits;
    }
    return address == stub_address(&vm->escape) ? NULL : site_before(address);
}

static bool visit_site(const walk *state, const site *place) {
    if (!place) {
        return true;
    }
    source_span span = {place->source, place->position, place->position};
    for (const origin *where = place->origin; where; where = where->caller) {
        if (!state->visit(state->context, where->name, span)) {
            return false;
        }
        span = where->call;
    }
    return true;
}

static bool visit_frame(const walk *state, const word *address, const mdn_value *registers) {
    return visit_site(state, frame_site(state->vm, address, registers));
}

static bool visit_segment(const walk *state, segment *part, mdn_value *fp) {
    while (fp != segment_bottom(part)) {
        const word *address = as_code(fp[-1]);
        fp = caller_frame(fp, address);
        if (!visit_frame(state, address, fp)) {
            return false;
        }
    }
    mdn_value copy = part->slots[0];
    for (; mdn_is_ref(copy); copy = slot_of(copy, COPY_NEXT)) {
        const word *address = as_code(slot_of(copy, COPY_ADDRESS));
        if (!visit_frame(state, address, mdn_slots(copy) + COPY_REGISTERS)) {
            return false;
        }
    }
    return true;
}

static bool visit_run(const walk *state, const vm_position *at) {
    if (!at->segment) {
        return true;
    }
    if (!visit_site(state, at->pc ? site_of(at->pc) : at->tail_site)) {
        return false;
    }
    for (segment *part = at->segment; part; part = part->previous) {
        if (!visit_segment(state, part, part == at->segment ? at->fp : part->suspended)) {
            return false;
        }
    }
    return true;
}

void vm_backtrace(mdn_interp *interp, backtrace_visitor *visit, void *context) {
    const vm_state *vm = interp->engine_state;
    walk state = {vm, visit, context};
    bool more = visit_run(&state, &vm->at);
    for (const suspended_run *run = vm->outer; run && more; run = run->outer) {
        more = visit_run(&state, &run->at);
    }
}
