/* The dispatch loop. Every handler ends in a jump of its own to the next one, which gives the
 * processor's branch predictor one history for each. */
#include "compiler/unit.h"
#include "instructions.h"
#include "stack.h"

#define LEADER_RANK(name) LEADER_##name,
#define FOLLOWER_RANK(unused, name) FOLLOWER_##name,
enum { NO_LEADER, FUSION_LEADERS(LEADER_RANK) };
enum { NO_FOLLOWER, FUSION_FOLLOWERS(FOLLOWER_RANK, ) FOLLOWER_END };

const void *vm_handler(const vm_state *vm, opcode code, opcode next) {
#define LEADER_ROW(name) [OP_##name] = LEADER_##name,
#define FOLLOWER_ROW(unused, name) [OP_##name] = FOLLOWER_##name,
    static const uint8_t leaders[OPCODE_COUNT] = {FUSION_LEADERS(LEADER_ROW)};
    static const uint8_t followers[OPCODE_COUNT + 1] = {FUSION_FOLLOWERS(FOLLOWER_ROW, )};
    if (!vm->handlers.fused || leaders[code] == NO_LEADER || followers[next] == NO_FOLLOWER) {
        return vm->handlers.plain[code];
    }
    return vm->handlers.fused[(leaders[code] - 1) * (FOLLOWER_END - 1) + followers[next] - 1];
}

// clang-format off
#define DISPATCH goto *(const void *)code_read(m.pc).bits
#define RUN(name) \
    switch (run_##name(&m)) { \
    case SLOW: goto slow; \
    case JUMPED: DISPATCH; \
    case NEXT: break; \
    }
#define PLAIN_ADDRESS(name, kind, function, shape) &&handle_##name,
#define PLAIN_HANDLER(name, kind, function, shape) handle_##name: RUN(name) DISPATCH;
#define PAIR_ADDRESS(leader, follower) &&handle_##leader##_then_##follower,
#define PAIR_HANDLER(leader, follower) \
    handle_##leader##_then_##follower: RUN(leader) RUN(follower) DISPATCH;
#define FUSED_ADDRESSES(leader) FUSION_FOLLOWERS(PAIR_ADDRESS, leader)
#define FUSED_HANDLERS(leader) FUSION_FOLLOWERS(PAIR_HANDLER, leader)

// NOLINTNEXTLINE(readability-function-size)
void vm_loop(vm_state *vm, const word *pc) {
    if (!pc) {
        static const void *const plain[] = {OPCODES(PLAIN_ADDRESS)};
        vm->handlers = (handler_table){plain, NULL, &&compile, &&stale, &&underflow};
#ifndef VM_WITHOUT_FUSION
        static const void *const fused[] = {FUSION_LEADERS(FUSED_ADDRESSES)};
        vm->handlers.fused = fused;
#endif
        return;
    }
    machine m = {pc, vm->at.fp, vm, vm->interp->store};
    DISPATCH;

    OPCODES(PLAIN_HANDLER)
#ifndef VM_WITHOUT_FUSION
    FUSION_LEADERS(FUSED_HANDLERS)
#endif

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
