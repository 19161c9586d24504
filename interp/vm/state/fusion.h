/* The pairs of instructions that have a handler which runs both, and so saves a dispatch. The
 * second stays in the code as it is, so jumps and slow paths need not know.
 *
 * They are the products of a few families that follow each other in most programs. The C compiler's
 * time grows with the square of their number. */
#ifndef INTERP_VM_STATE_FUSION_H
#define INTERP_VM_STATE_FUSION_H

// clang-format off
/* What uses a value that was just fetched. */
#define THEN_USE(X, first) \
    X(first, MOVE) X(first, CONSTANT) X(first, SLOT) X(first, CAR) X(first, CDR) X(first, CONS) \
    X(first, IF_EQ_K) X(first, UNLESS_EQ_K) X(first, UNLESS_PAIR) X(first, JUMP) X(first, RETURN) \
    X(first, CALL) X(first, CALL_KNOWN) X(first, TAIL_CALL) X(first, TAIL_KNOWN) X(first, PRIMITIVE)

/* What an arm of a choice begins with. */
#define THEN_ARM(X, first) \
    X(first, MOVE) X(first, SLOT) X(first, CAR) X(first, CDR) X(first, JUMP) X(first, RETURN) \
    X(first, RETURN_K) X(first, CONSTANT)

#define THEN_COMPUTE(X, first) \
    X(first, ADD) X(first, ADD_K) X(first, SUBTRACT_K) X(first, MULTIPLY) X(first, VECTOR_REF) \
    X(first, UNLESS_SAME_NUMBER) X(first, UNLESS_SAME_NUMBER_K) X(first, IF_LESS) \
    X(first, UNLESS_AT_MOST)

#define THEN_COMPARE(X, first) \
    X(first, UNLESS_LESS) X(first, UNLESS_LESS_K) X(first, IF_SAME_NUMBER)

#define THEN_DECIDE(X, first) X(first, IF_EQ_K) X(first, UNLESS_EQ_K)

#define THEN_STORE(X, first) X(first, MOVE) X(first, SLOT) X(first, RETURN) X(first, VECTOR_SET)

#define FUSED_PAIRS(X) \
    THEN_USE(X, MOVE) THEN_USE(X, CONSTANT) THEN_USE(X, GLOBAL) THEN_USE(X, SLOT) THEN_USE(X, CAR) \
    THEN_USE(X, CDR) THEN_USE(X, CONS) THEN_USE(X, FIELD) THEN_USE(X, ADD_K) \
    THEN_USE(X, SUBTRACT_K) \
    THEN_ARM(X, IF_EQ_K) THEN_ARM(X, UNLESS_EQ_K) THEN_ARM(X, UNLESS_EQ) THEN_ARM(X, IF_PAIR) \
    THEN_ARM(X, UNLESS_PAIR) THEN_ARM(X, UNLESS_RECORD) THEN_ARM(X, IF_SAME_NUMBER) \
    THEN_ARM(X, UNLESS_SAME_NUMBER_K) THEN_ARM(X, UNLESS_LESS) THEN_ARM(X, UNLESS_LESS_K) \
    THEN_ARM(X, UNLESS_TYPE) THEN_ARM(X, SET_SLOT) \
    THEN_COMPUTE(X, MOVE) THEN_COMPUTE(X, SLOT) THEN_COMPUTE(X, ADD) THEN_COMPUTE(X, ADD_K) \
    THEN_COMPUTE(X, SUBTRACT) THEN_COMPUTE(X, SUBTRACT_K) THEN_COMPUTE(X, MULTIPLY) \
    THEN_COMPUTE(X, MULTIPLY_K) THEN_COMPUTE(X, VECTOR_REF) THEN_COMPUTE(X, VECTOR_SET) \
    THEN_STORE(X, ADD) THEN_STORE(X, SUBTRACT) THEN_STORE(X, MULTIPLY) THEN_STORE(X, VECTOR_REF) \
    THEN_STORE(X, CADR) THEN_STORE(X, SET_CDR) THEN_STORE(X, PRIMITIVE) \
    THEN_COMPARE(X, ADD_K) THEN_COMPARE(X, SUBTRACT_K) THEN_COMPARE(X, SLOT) \
    THEN_DECIDE(X, PRIMITIVE) THEN_DECIDE(X, VECTOR_REF) THEN_DECIDE(X, IF_EQ_K) \
    THEN_DECIDE(X, UNLESS_EQ_K) \
    X(GLOBAL, UNLESS_AT_MOST) X(GLOBAL, IF_LESS) X(GLOBAL, UNLESS_SAME_NUMBER) X(GLOBAL, ADD_K) \
    X(SLOT, SET_SLOT) X(SLOT, IF_PAIR) X(SLOT, MAKE_G2) X(CAR, UNLESS_EQ) X(CAR, UNLESS_TYPE) \
    X(CONSTANT, MULTIPLY) X(CONS_K, RETURN) X(CONS_K, CONS) X(CONS_K, CONS_KR)
// clang-format on

#endif
