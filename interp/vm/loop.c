/* The dispatch loop. Every handler ends in a jump of its own to the next one, which gives the
 * processor's branch predictor one history for each. */
#include "instructions.h"
#include "interp/vm/compiler/unit.h"
#include "interp/vm/state/fusion.h"
#include "interp/vm/state/stack.h"

/* A sanitizer's time grows with the square of a function's size, so under one each instruction is a
 * function that its handlers call. */
#ifdef VM_OUTLINED_INSTRUCTIONS
#define OUTLINE(name, kind, function, shape)                                                       \
    static __attribute__((noinline)) outcome outlined_##name(machine *m) {                         \
        return run_##name(m);                                                                      \
    }
OPCODES(OUTLINE)
#define INSTRUCTION(name) outlined_##name
#else
#define INSTRUCTION(name) run_##name
#endif

/* Most calls that are not of a closure are of a plain primitive, as in (map car items). */
MDN_INLINE bool apply_leaf(machine *m) {
    if (!has_type(m->fp[0], TYPE_PRIMITIVE)) {
        return false;
    }
    const primitive *row = primitive_of(m->fp[0]);
    size_t count = m->vm->at.count;
    if (!row->function || count < row->minimum || count > row->maximum) {
        return false;
    }
    m->vm->interp->primitive = row;
    return_value(m, row->function(m->vm->interp, m->fp + 1, count));
    m->vm->at.tail_site = NULL;
    return true;
}

// clang-format off
#define DISPATCH goto *(const void *)code_read(m.pc).bits
#define RUN(name) \
    switch (INSTRUCTION(name)(&m)) { \
    case SLOW: goto slow; \
    case APPLY: goto apply; \
    case JUMPED: DISPATCH; \
    case NEXT: break; \
    }
#define PLAIN_ADDRESS(name, kind, function, shape) &&handle_##name,
#define PLAIN_HANDLER(name, kind, function, shape) handle_##name: RUN(name) DISPATCH;
#define PAIR_ADDRESS(leader, follower) &&handle_##leader##_then_##follower,
#define PAIR_HANDLER(leader, follower) \
    handle_##leader##_then_##follower: RUN(leader) RUN(follower) DISPATCH;

// NOLINTNEXTLINE(readability-function-size)
void vm_loop(vm_state *vm, const word *pc) {
    if (!pc) {
        static const void *const plain[] = {OPCODES(PLAIN_ADDRESS)};
        static const void *const fused[] = {FUSED_PAIRS(PAIR_ADDRESS)};
        vm->handlers = (handler_table){plain, NULL, &&compile, &&stale, &&underflow, &&gate};
        vm->handlers.fused = fused; /* last, or GCC 12 takes the labels for dangling pointers */
        return;
    }
    machine m = {pc, vm->at.fp, vm, vm->interp->store};
    DISPATCH;

    OPCODES(PLAIN_HANDLER)
    FUSED_PAIRS(PAIR_HANDLER)

apply:
    vm->at.fp = m.fp;
    stack_begin_call(vm, (size_t)m.pc[WORD_TARGET]);
    if (apply_leaf(&m)) {
        DISPATCH;
    }
    m.pc = vm_apply(vm);
    goto resume;
gate:
    if (site_of(m.pc)->heat < vm->native->threshold) {
        site_of(m.pc)->heat++;
    } else {
        vm->at.fp = m.fp;
        m.pc = vm->native->run(vm->native, m.pc);
        if (!m.pc || code_read(m.pc).bits != (uintptr_t)&&gate) {
            goto resume;
        }
        m.fp = vm->at.fp;
    }
    goto *vm->handlers.plain[site_of(m.pc)->opcode];
compile:
    vm->at.fp = m.fp;
    m.pc = unit_compile_entry(vm, m.pc);
    goto resume;
stale:
    vm->at.fp = m.fp;
    m.pc = unit_resume(vm, m.pc);
    goto resume;
underflow:
    vm->at.fp = m.fp;
    m.pc = stack_underflow(vm);
    goto resume;
slow:
    vm->at.fp = m.fp;
    vm->at.pc = m.pc;
    m.pc = vm_slow(vm);
resume:
    if (!m.pc) {
        return;
    }
    m.fp = vm->at.fp;
    DISPATCH;
}
// clang-format on
