/* Passes control between the VM, native code and the compiler. */
#include "native.h"

#include "calls.h"
#include "compiler.h"
#include "interp/vm/compiler/unit.h"
#include "interp/vm/state/stack.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    /* Compiling a trace costs about as much as running it this often in the VM. */
    THRESHOLD = 1000,
    /* What it adds to the heat of a place when native code has to leave for it. */
    DEPARTURE_HEAT = 10,
    /* An exit leads to the VM until it has been taken this often. */
    EXIT_THRESHOLD = 20,
    /* Making an older page writable costs about as much as this many passes through a stub. */
    HITS_TO_PATCH = 100,
    /* With more return addresses than this, the processor's stack is emptied at a new segment. */
    RETURNS_MAX = 1 << 15,
    DEAD_BYTES_MIN = 1 << 16
};

static bool is_usable(native_compiler *self);

/* The door of an entry takes its arguments in registers, and so serves calls of closures too. */
static void open_door(native_compiler *self, const word *pc) {
    site *place = site_of(pc);
    arrival way = place->enters ? CALLED : STRAIGHT;
    size_t used = (size_t)(self->space.next - self->space.start);
    if (self->dead_bytes > DEAD_BYTES_MIN && self->dead_bytes > used / 2) {
        compiler_discard(self);
    }
    trace_start start = {.pc = pc, .arrival = way, .frame = self->vm->at.fp};
    context_set_live(&start.known, compiler_live_at(pc));
    EACH_BIT(index, start.known.live) {
        start.values[index] = start.frame[index];
        if (way == CALLED && index < PASSED_REGISTERS) {
            start.known.of[index].place = machine_passed_in((uint32_t)index, false);
            start.known.of[index].stored = false;
        }
    }
    place->door = compiler_add_trace(self, &start, NULL);
    if (!place->door) {
        compiler_discard(self);
    } else if (place->enters) {
        entry_header *header = (entry_header *)header_of(pc);
        header->native = place->door;
        header->native_registers = registers_taken(header);
    }
}

static bool is_hot(const native_compiler *self, site *place) {
    unsigned heat = place->heat + DEPARTURE_HEAT;
    place->heat = heat < self->base.threshold ? heat : self->base.threshold;
    return heat >= self->base.threshold;
}

/* False if the VM has something to attend to, which it does at calls and jumps. Only a segment for
 * very many arguments is larger than the window. */
static bool fit_window(vm_state *vm, const site *place) {
    uintptr_t fp = (uintptr_t)vm->at.fp;
    uintptr_t limit = atomic_load_explicit(&vm->limit, memory_order_relaxed);
    if (MDN_LIKELY(limit - fp <= WINDOW_BYTES)) {
        return true;
    }
    if (limit == 0) {
        return !place->enters && !place->loops;
    }
    uintptr_t end = segment_limit(vm->at.segment);
    uintptr_t wanted = end - fp <= WINDOW_BYTES ? end : fp + WINDOW_BYTES / 2;
    return fp <= end && atomic_compare_exchange_strong(&vm->limit, &limit, wanted);
}

/* The code to go on with at `pc`, or NULL if the VM is to go on at self->resume. */
static const void *find_door(native_compiler *self, const word *pc) {
    vm_state *vm = self->vm;
    while (pc == stub_address(&vm->underflow)) {
        pc = stack_underflow(vm);
    }
    self->resume = pc;
    if (!pc || !compiler_can_start_at(self, pc) || !fit_window(vm, site_of(pc))) {
        return NULL;
    }
    site *place = site_of(pc);
    if (!place->door && is_hot(self, place) && is_usable(self)) {
        open_door(self, pc);
    }
    return place->door;
}

static const word *deliver(vm_state *vm, mdn_value result) {
    if (vm->at.pc) {
        return vm_complete(vm, result);
    }
    vm->at.tail_site = NULL;
    return stack_return(vm, result);
}

static const void *depart(void *argument, departure reason, uintptr_t given) {
    native_compiler *self = argument;
    vm_state *vm = self->vm;
    const word *pc = (const word *)given;
    switch (reason) {
    case LEFT_TO_GO_ON:
        break;
    case LEFT_TO_INTERPRET:
        self->resume = pc;
        return NULL;
    case LEFT_TO_ENTER:
        stack_begin_call(vm, header_of(pc)->required + header_of(pc)->has_rest);
        pc = vm_enter(vm, pc);
        break;
    case LEFT_TO_APPLY:
        pc = vm_apply(vm);
        break;
    case LEFT_TO_DELIVER:
        pc = deliver(vm, mdn_from_bits(given));
        break;
    }
    return find_door(self, pc);
}

/* Gives the frame its values back, and yields the code that leaves for the VM. */
static const void *abandon(native_compiler *self, const trace_start *start, bool is_call) {
    uint64_t *registers = self->board->registers;
    mdn_value *fp = (mdn_value *)registers[FRAME];
    bool enters = is_call || (site_of(start->pc)->enters &&
                              (uintptr_t)fp > segment_limit(self->vm->at.segment));
    const entry_header *header = header_of(start->pc);
    EACH_BIT(index, enters ? registers_under(1 + header->required + header->has_rest) : 0) {
        fp[index] = MDN_NONE;
    }
    EACH_BIT(index, start->known.live) {
        fp[index] = start->values[index];
    }
    registers[SCRATCH] = enters ? LEFT_TO_ENTER : LEFT_TO_INTERPRET;
    registers[SPARE] = (uintptr_t)start->pc;
    return self->routines.depart;
}

/* Goes on in a new segment of the stack. The return out of that leads to `leave_segment`. */
static const void *enter_segment(native_compiler *self, const word *entry, const void *code) {
    vm_state *vm = self->vm;
    switchboard *board = self->board;
    const void **bottom = vm->at.machine_stack;
    size_t depth = (size_t)(bottom - board->returns);
    if (depth > RETURNS_MAX || vm->depth > 1 || vm->at.segment->size != vm->segment_slots ||
        atomic_load(&vm->limit) == 0) {
        return NULL;
    }
    vm->at.fp = (mdn_value *)board->registers[FRAME];
    vm->interp->store->cursor = (char *)board->registers[CURSOR];
    stack_begin_call(vm, header_of(entry)->required + header_of(entry)->has_rest);
    stack_make_room(vm, vm->at.count + 1, 0);
    board->registers[FRAME] = (uintptr_t)vm->at.fp;
    const void **oldest = board->returns;
    for (mdn_value *fp = vm->at.fp; fp != segment_bottom(vm->at.segment); oldest++) {
        fp = caller_frame(fp, as_code(fp[-1]));
    }
    if (oldest + 1 < bottom) {
        vm->at.segment->native_return = *oldest;
        *oldest = self->routines.underflow;
    }
    return code;
}

static const void *leave_segment(native_compiler *self) {
    vm_state *vm = self->vm;
    const void *code = vm->at.segment->native_return;
    vm->interp->store->cursor = (char *)self->board->registers[CURSOR];
    stack_refill(vm);
    self->board->registers[FRAME] = (uintptr_t)vm->at.fp;
    self->board->registers[CURSOR] = (uintptr_t)vm->interp->store->cursor;
    return code;
}

static void undo(const side_exit *exit, uint64_t *registers, bool backwards) {
    if (exit->undo != MOVE) {
        uint64_t amount = exit->second.kind == IMMEDIATE ? (uint64_t)exit->second.number
                                                         : registers[exit->second.base];
        registers[exit->first.base] += (exit->undo == ADD) != backwards ? amount : -amount;
    }
}

/* Compiles what a stub stands for, and in time patches the jump to it. */
static const void *resolve(void *argument, const uint8_t *stub_end) {
    native_compiler *self = argument;
    uint64_t *registers = self->board->registers;
    if (stub_end - STUB_BYTES == self->routines.underflow) {
        return leave_segment(self);
    }
    size_t number = (size_t)(stub_end - self->space.stubs) / STUB_BYTES - 1;
    stub *taken = &self->space.records[number];
    side_exit *exit = taken->exit;
    if (exit->code && (++taken->hits < HITS_TO_PATCH || compiler_patch(self, number))) {
        return exit->code;
    }
    bool is_call = exit->kind == EXIT_CALL;
    trace_start start;
    start.pc = is_call ? as_code(code_read(exit->pc)) : exit->pc;
    start.arrival = exit->arrival;
    start.exit = exit;
    start.frame = (const mdn_value *)registers[FRAME];
    context_restore(&start.known, exit->state);
    undo(exit, registers, false);
    EACH_BIT(index, start.known.live) {
        start.values[index] = binding_value(&start.known.of[index], registers);
    }
    if (exit->kind == EXIT_POLL || !compiler_can_start_at(self, start.pc)) {
        const void *leaving = abandon(self, &start, is_call);
        bool overflows = exit->rejoin && registers[SCRATCH] == LEFT_TO_ENTER;
        const void *staying = overflows ? enter_segment(self, start.pc, exit->rejoin) : NULL;
        return staying ? staying : leaving;
    }
    if (self->base.threshold > 0 && exit->taken++ < EXIT_THRESHOLD) {
        return abandon(self, &start, is_call);
    }
    exit->code = exit->code ? NULL : compiler_add_trace(self, &start, taken->from);
    if (!exit->code) {
        compiler_discard(self);
        return abandon(self, &start, is_call);
    }
    undo(exit, registers, true); /* the new code does it itself */
    return exit->code;
}

static void update(void *argument, mdn_value *place, mdn_value value) {
    const native_compiler *self = argument;
    mdn_value object = self->board->updated;
    mdn_store_update_slow(self->vm->interp->store, object, (size_t)(place - mdn_slots(object)),
                          value);
}

static FILE *open_perf_map(void) {
    char path[sizeof "/tmp/perf-.map" + 20];
    snprintf(path, sizeof path, "/tmp/perf-%ld.map", (long)getpid());
    int file = open(path, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600);
    return file < 0 ? NULL : fdopen(file, "a");
}

/* Takes executable memory when it is first needed. */
static bool is_usable(native_compiler *self) {
    if (self->board || self->space.refused) {
        return !self->space.refused;
    }
    assembler code;
    if (space_create(&self->space, &code)) {
        switchboard *board = (switchboard *)self->space.data;
        board->float_bias = FLOAT_BIAS;
        self->routines = routines_emit(&code, self->vm, board,
                                       (callbacks){self, depart, resolve, update, calls_prepare});
        self->board = space_close(&self->space) ? board : NULL;
    }
    if (self->board && self->vm->interp->options.perf_map) {
        self->perf_map = open_perf_map();
    }
    return !self->space.refused;
}

static const word *run(accelerator *base, const word *pc) {
    native_compiler *self = (native_compiler *)base;
    vm_state *vm = self->vm;
    if (self->space.refused) {
        code_write((word *)pc, from_pointer(vm->handlers.plain[site_of(pc)->opcode]));
        return pc;
    }
    const void *door = find_door(self, pc);
    if (door) {
        self->routines.enter(door);
    }
    uintptr_t limit = atomic_load_explicit(&vm->limit, memory_order_relaxed);
    if (limit != 0 && limit != segment_limit(vm->at.segment)) {
        stack_reset_limit(vm);
    }
    return self->resume;
}

static void discard(accelerator *base) {
    compiler_discard((native_compiler *)base);
}

/* Its code goes with the next discard, which comes when half of all code is dead. */
static void release(accelerator *base, unit *code) {
    ((native_compiler *)base)->dead_bytes += code->native->bytes;
    code->native->unit = NULL;
}

static void destroy(accelerator *base) {
    native_compiler *self = (native_compiler *)base;
    if (self->perf_map) {
        fclose(self->perf_map);
    }
    arena_clear(&self->arena);
    space_destroy(&self->space);
    free(self);
}

bool native_attach(mdn_interp *interp) {
    native_compiler *self = calloc(1, sizeof *self);
    if (!self) {
        return false;
    }
    unsigned threshold = interp->options.jit == MDN_JIT_EAGER ? 0 : THRESHOLD;
    self->base = (accelerator){threshold, run, discard, release, destroy};
    self->vm = interp->engine_state;
    self->arena.escape = &self->out_of_memory;
    self->vm->native = &self->base;
    return true;
}

const mdn_native_report *native_report(mdn_interp *interp) {
    native_compiler *self = (native_compiler *)((vm_state *)interp->engine_state)->native;
    self->report.absence = is_usable(self) ? NULL : "the system refuses executable memory";
    self->report.code_bytes = (uint64_t)(self->space.next - self->space.start);
    return &self->report;
}
