/* One inline function for each instruction, run_NAME, which the loop strings together. */
#ifndef INTERP_VM_INSTRUCTIONS_H
#define INTERP_VM_INSTRUCTIONS_H

#include "interp/vm/state/vm.h"
#include "operations.h"

/* What the loop keeps in the processor's registers. */
typedef struct machine {
    const word *pc;
    mdn_value *fp;
    vm_state *vm;
    mdn_store *store;
} machine;

/* After SLOW nothing has changed yet. After APPLY there is a call for vm_apply to make. */
typedef enum outcome { NEXT, JUMPED, SLOW, APPLY } outcome;

/* The operands of each shape, and the words they take. */
#define R(at) (*register_at(m->fp, m->pc[WORD_OPERANDS + (at)]))
#define K(at) code_read(m->pc + WORD_OPERANDS + (at))
#define N(at) known_fixnum(K(at))
#define G(at) slot_of(K(at), 0)
#define FETCH_R R(0)
#define FETCH_K K(0)
#define FETCH_RR R(0), R(1)
#define FETCH_RK R(0), K(1)
#define FETCH_RN R(0), N(1)
#define FETCH_NR N(0), R(2)
#define FETCH_RNR FETCH_RN, R(3)
#define FETCH_RG R(0), G(1)
#define FETCH_KR K(0), R(2)
#define FETCH_RRR FETCH_RR, R(2)
#define FETCH_RRK FETCH_RR, K(2)
#define FETCH_RKR FETCH_RK, R(3)
#define FETCH_RKK FETCH_RK, K(3)
#define FETCH_KRR FETCH_KR, R(3)
#define FETCH_KRRR FETCH_KRR, R(4)
#define FETCH_KRRRR FETCH_KRRR, R(5)
#define FETCH_KGR K(0), G(2), R(4)
#define FETCH_KGRR FETCH_KGR, R(5)
#define FETCH_KGRRR FETCH_KGRR, R(6)
#define FETCH_KGRRRR FETCH_KGRRR, R(7)
#define FETCH_KGRRRRR FETCH_KGRRRR, R(8)
#define FETCH_KGRRRRRR FETCH_KGRRRRR, R(9)
#define FETCH_KGRRRRRRR FETCH_KGRRRRRR, R(10)
#define FETCH_RGKK FETCH_RG, K(3), K(5)
#define FETCH_RRKK FETCH_RRK, K(4)
#define FETCH_RGKRK FETCH_RG, K(3), R(5), K(6)
#define FETCH_RRKRK FETCH_RRK, R(4), K(5)

enum {
    SIZE_R = WORD_OPERANDS + 1,
    SIZE_K = WORD_OPERANDS + 2,
    SIZE_RR = SIZE_R + 1,
    SIZE_RK = SIZE_R + 2,
    SIZE_RG = SIZE_RK,
    SIZE_KR = SIZE_K + 1,
    SIZE_RN = SIZE_RK,
    SIZE_NR = SIZE_KR,
    SIZE_RNR = SIZE_RN + 1,
    SIZE_RRR = SIZE_RR + 1,
    SIZE_RRK = SIZE_RR + 2,
    SIZE_RKR = SIZE_RK + 1,
    SIZE_RKK = SIZE_RK + 2,
    SIZE_KKK = SIZE_K + 4,
    SIZE_KRR = SIZE_KR + 1,
    SIZE_KRRR = SIZE_KRR + 1,
    SIZE_KRRRR = SIZE_KRRR + 1,
    SIZE_KGR = SIZE_K + 3,
    SIZE_KGRR = SIZE_KGR + 1,
    SIZE_KGRRR = SIZE_KGRR + 1,
    SIZE_KGRRRR = SIZE_KGRRR + 1,
    SIZE_KGRRRRR = SIZE_KGRRRR + 1,
    SIZE_KGRRRRRR = SIZE_KGRRRRR + 1,
    SIZE_KGRRRRRRR = SIZE_KGRRRRRR + 1,
    SIZE_RGKK = SIZE_RG + 4,
    SIZE_RRKK = SIZE_RRK + 2,
    SIZE_RGKRK = SIZE_RGKK + 1,
    SIZE_RRKRK = SIZE_RRKK + 1
};

/* Tells the C compiler, which then drops the test of this operand. */
MDN_INLINE mdn_value known_fixnum(mdn_value constant) {
    if (!is_fixnum(constant)) {
        __builtin_unreachable();
    }
    return constant;
}

MDN_INLINE bool past_limit(const machine *m, const mdn_value *fp) {
    return MDN_UNLIKELY((uintptr_t)fp > atomic_load_explicit(&m->vm->limit, memory_order_relaxed));
}

MDN_INLINE outcome advance(machine *m, size_t words) {
    m->pc += words;
    return NEXT;
}

MDN_INLINE outcome deliver(machine *m, mdn_value result, size_t words) {
    *register_at(m->fp, m->pc[WORD_TARGET]) = result;
    return advance(m, words);
}

MDN_INLINE outcome go_to(machine *m, const word *pc) {
    m->pc = pc;
    return JUMPED;
}

MDN_INLINE outcome do_jump(machine *m) {
    return past_limit(m, m->fp) ? SLOW : go_to(m, jump_target(m->pc));
}

MDN_INLINE outcome branch(machine *m, verdict answer, verdict wanted, size_t words) {
    if (MDN_UNLIKELY(answer == UNDECIDED)) {
        return SLOW;
    }
    return answer == wanted ? do_jump(m) : advance(m, words);
}

MDN_INLINE outcome return_value(machine *m, mdn_value value) {
    const word *address = as_code(m->fp[-1]);
    m->fp[-1] = value;
    m->fp = caller_frame(m->fp, address);
    return go_to(m, address);
}

MDN_INLINE outcome do_return_register(machine *m) {
    return return_value(m, R(0));
}

MDN_INLINE outcome do_return_constant(machine *m) {
    return return_value(m, K(0));
}

/* The target of a call is its number of arguments. */
MDN_INLINE bool takes_directly(const machine *m, mdn_value callee) {
    return MDN_LIKELY(has_type(callee, TYPE_CLOSURE)) &&
           MDN_LIKELY(closure_entry(callee)[-1] == m->pc[WORD_TARGET]);
}

MDN_INLINE outcome do_call(machine *m) {
    mdn_value callee = R(0);
    const word *address = m->pc + SIZE_R + CALL_TAIL_WORDS;
    bool direct = takes_directly(m, callee);
    const word *entry = direct ? closure_entry(callee) : NULL;
    m->fp = register_at(m->fp, address[-1]);
    m->fp[-1] = from_pointer(address);
    m->fp[0] = callee;
    return direct && !past_limit(m, m->fp) ? go_to(m, entry) : APPLY;
}

MDN_INLINE outcome do_call_known(machine *m) {
    const word *address = m->pc + SIZE_K + CALL_TAIL_WORDS;
    mdn_value *fp = register_at(m->fp, address[-1]);
    const word *entry = as_code(K(0));
    if (past_limit(m, fp)) {
        return SLOW;
    }
    fp[-1] = from_pointer(address);
    m->fp = fp;
    return go_to(m, entry);
}

MDN_INLINE outcome do_tail_call(machine *m) {
    mdn_value callee = R(0);
    if (takes_directly(m, callee) && !past_limit(m, m->fp)) {
        const word *entry = closure_entry(callee);
        m->fp[0] = callee;
        return go_to(m, entry);
    }
    m->fp[0] = callee;
    m->vm->at.tail_site = site_of(m->pc);
    return APPLY;
}

MDN_INLINE outcome do_tail_known(machine *m) {
    return past_limit(m, m->fp) ? SLOW : go_to(m, as_code(K(0)));
}

/* The operands are the primitive's row, its first argument's register, and their number. */
MDN_INLINE outcome do_call_primitive(machine *m) {
    const primitive *row = (const primitive *)K(0).bits;
    mdn_interp *interp = m->vm->interp;
    m->vm->at.fp = m->fp;
    m->vm->at.pc = m->pc;
    interp->primitive = row;
    return deliver(m, row->function(interp, m->fp + K(2).bits, K(4).bits), SIZE_KKK);
}

/* Makes room for a frame that is larger than the slack above the limit. */
MDN_INLINE outcome do_ensure(machine *m) {
    return past_limit(m, m->fp + K(0).bits) ? SLOW : advance(m, SIZE_K);
}

#define INVOKE(function, ...) function(__VA_ARGS__)
#define ATTEMPT(function, shape) MDN_LIKELY(INVOKE(do_##function, m->store, &result, FETCH_##shape))

#define RUN_STEP(function, shape)                                                                  \
    mdn_value result;                                                                              \
    return ATTEMPT(function, shape) ? deliver(m, result, SIZE_##shape) : SLOW;
#define RUN_EFFECT(function, shape)                                                                \
    mdn_value result;                                                                              \
    return ATTEMPT(function, shape) ? advance(m, SIZE_##shape) : SLOW;
#define RUN_VALUE(function, shape)                                                                 \
    verdict answer = test_##function(FETCH_##shape);                                               \
    return answer == UNDECIDED ? SLOW : deliver(m, from_bool(answer == YES), SIZE_##shape);
#define RUN_IF(function, shape) return branch(m, test_##function(FETCH_##shape), YES, SIZE_##shape);
#define RUN_UNLESS(function, shape)                                                                \
    return branch(m, test_##function(FETCH_##shape), NO, SIZE_##shape);
#define RUN_CONTROL(function, shape) return do_##function(m);

#define DEFINE_RUN(name, kind, function, shape)                                                    \
    MDN_INLINE outcome run_##name(machine *m) {                                                    \
        RUN_##kind(function, shape)                                                                \
    }
OPCODES(DEFINE_RUN)

#endif
