/* The instruction set.
 *
 * Code is an array of 32-bit words. An instruction is the address of its handler (two words), the
 * distance to its site (see code.h), a target, and the operands that its shape spells out:
 *
 *   R  a register, as a byte offset from the frame pointer (one word)
 *   K  a constant that never moves (two words)
 *   N  a constant that is a fixnum (two words)
 *   G  slot 0 of a static object, such as the value of a global (two words)
 *
 * The kind of an instruction says what its target is:
 *
 *   STEP       the register that gets its result
 *   EFFECT     nothing
 *   IF, UNLESS where to jump when its test holds, or fails; VALUE is the same test as a STEP
 *   CONTROL    its own affair
 *
 * An instruction handles the common case only. Otherwise the primitive that it stands for is
 * called with the same operands, so each error and each rare case is written once. */
#ifndef INTERP_VM_STATE_OPCODES_H
#define INTERP_VM_STATE_OPCODES_H

#include <stdint.h>

/* Rows are X(name, kind, function in operations.h, shape). */
// clang-format off
#define OPCODE_TEST(X, name, function, shape) \
    X(name, VALUE, function, shape) \
    X(IF_##name, IF, function, shape) \
    X(UNLESS_##name, UNLESS, function, shape)
#define OPCODE_COMPARISON(X, name, function) \
    OPCODE_TEST(X, name, function, RR) \
    OPCODE_TEST(X, name##_K, function, RK)
#define OPCODE_ORDER(X, name, function) \
    OPCODE_TEST(X, name, function, RR) \
    OPCODE_TEST(X, name##_K, function, RN)
#define OPCODE_BINARY(X, name, function) \
    X(name, STEP, function, RR) \
    X(name##_K, STEP, function, RN)

#define OPCODES(X) \
    X(JUMP, CONTROL, jump, NONE) \
    X(RETURN, CONTROL, return_register, R) \
    X(RETURN_K, CONTROL, return_constant, K) \
    X(CALL, CONTROL, call, R) \
    X(CALL_KNOWN, CONTROL, call_known, K) \
    X(TAIL_CALL, CONTROL, tail_call, R) \
    X(TAIL_KNOWN, CONTROL, tail_known, K) \
    X(PRIMITIVE, CONTROL, call_primitive, KKK) \
    X(ENSURE, CONTROL, ensure, K) \
    X(MOVE, STEP, same, R) \
    X(CONSTANT, STEP, same, K) \
    X(GLOBAL, STEP, global, K) \
    X(SET_GLOBAL, EFFECT, set_global, KR) \
    X(SLOT, STEP, slot, RK) \
    X(SET_SLOT, EFFECT, set_slot, RKR) \
    X(CHECK_BOUND, EFFECT, check_bound, RK) \
    X(ONE_VALUE, STEP, one_value, R) \
    X(RECEIVE, STEP, receive, RKK) \
    X(MAKE_1, STEP, make_fields, KR) \
    X(MAKE_2, STEP, make_fields, KRR) \
    X(MAKE_3, STEP, make_fields, KRRR) \
    X(MAKE_4, STEP, make_fields, KRRRR) \
    X(MAKE_G1, STEP, make_fields, KGR) \
    X(MAKE_G2, STEP, make_fields, KGRR) \
    X(MAKE_G3, STEP, make_fields, KGRRR) \
    X(MAKE_G4, STEP, make_fields, KGRRRR) \
    X(MAKE_G5, STEP, make_fields, KGRRRRR) \
    X(MAKE_G6, STEP, make_fields, KGRRRRRR) \
    X(MAKE_G7, STEP, make_fields, KGRRRRRRR) \
    X(CONS, STEP, cons, RR) \
    X(CONS_K, STEP, cons, RK) \
    X(CONS_KR, STEP, cons, KR) \
    X(CAR, STEP, car, R) \
    X(CDR, STEP, cdr, R) \
    X(CAAR, STEP, caar, R) \
    X(CADR, STEP, cadr, R) \
    X(CDAR, STEP, cdar, R) \
    X(CDDR, STEP, cddr, R) \
    X(CADDR, STEP, caddr, R) \
    X(CADDDR, STEP, cadddr, R) \
    X(SET_CAR, EFFECT, set_car, RR) \
    X(SET_CDR, EFFECT, set_cdr, RR) \
    X(OPEN_BOX, STEP, open_box, R) \
    X(SET_BOX, STEP, set_box, RR) \
    OPCODE_BINARY(X, VECTOR_REF, vector_ref) \
    X(VECTOR_SET, EFFECT, vector_set, RRR) \
    X(VECTOR_SET_AT, EFFECT, vector_set, RNR) \
    X(VECTOR_SET_K, EFFECT, vector_set, RRK) \
    X(VECTOR_LENGTH, STEP, vector_length, R) \
    X(STRING_REF, STEP, string_ref, RR) \
    X(STRING_SET, EFFECT, string_set, RRR) \
    X(STRING_LENGTH, STEP, string_length, R) \
    X(BYTE_REF, STEP, byte_ref, RR) \
    X(BYTE_SET, EFFECT, byte_set, RRR) \
    X(CHAR_CODE, STEP, char_code, R) \
    X(FIELD, STEP, field, RGKK) \
    X(LOCAL_FIELD, STEP, field, RRKK) \
    X(SET_FIELD, EFFECT, set_field, RGKRK) \
    X(SET_LOCAL_FIELD, EFFECT, set_field, RRKRK) \
    OPCODE_BINARY(X, ADD, add) \
    OPCODE_BINARY(X, SUBTRACT, subtract) \
    X(SUBTRACT_KR, STEP, subtract, NR) \
    OPCODE_BINARY(X, MULTIPLY, multiply) \
    OPCODE_BINARY(X, DIVIDE, divide) \
    OPCODE_BINARY(X, QUOTIENT, quotient) \
    OPCODE_BINARY(X, REMAINDER, remainder) \
    OPCODE_BINARY(X, MODULO, modulo) \
    X(MINIMUM, STEP, minimum, RR) \
    X(MAXIMUM, STEP, maximum, RR) \
    X(NEGATE, STEP, negate, R) \
    X(ABSOLUTE, STEP, absolute, R) \
    X(SQRT, STEP, sqrt, R) \
    OPCODE_COMPARISON(X, EQ, eq) \
    OPCODE_TEST(X, EQV, eqv, RR) \
    OPCODE_TEST(X, EQUAL, equal, RR) \
    OPCODE_ORDER(X, SAME_NUMBER, same_number) \
    OPCODE_ORDER(X, LESS, less) \
    OPCODE_TEST(X, GREATER_K, greater, RN) \
    OPCODE_ORDER(X, AT_MOST, at_most) \
    OPCODE_TEST(X, AT_LEAST_K, at_least, RN) \
    OPCODE_COMPARISON(X, SAME_CHAR, same_char) \
    OPCODE_TEST(X, PARITY, parity, RK) \
    OPCODE_TEST(X, PAIR, pair, R) \
    OPCODE_TEST(X, TYPE, type, RK) \
    OPCODE_TEST(X, CHAR, char, R) \
    OPCODE_TEST(X, NUMBER, number, R) \
    OPCODE_TEST(X, RECORD, record, RG) \
    OPCODE_TEST(X, LOCAL_RECORD, record, RR)
// clang-format on

typedef enum opcode {
#define OPCODE_NAME(name, kind, function, shape) OP_##name,
    OPCODES(OPCODE_NAME)
#undef OPCODE_NAME
        OPCODE_COUNT
} opcode;

typedef enum opcode_kind {
    KIND_STEP,
    KIND_EFFECT,
    KIND_VALUE,
    KIND_IF,
    KIND_UNLESS,
    KIND_CONTROL
} opcode_kind;

enum {
    WORD_SITE = 2,
    WORD_TARGET = 3,
    WORD_OPERANDS = 4,
    OPERANDS_MAX = 9,
    /* A call ends in two more words, which the return address points just past: the distance to
     * its site again, and the bytes from the caller's frame pointer to the callee's. */
    CALL_TAIL_WORDS = 2
};

typedef struct opcode_info {
    char shape[OPERANDS_MAX + 1];
    opcode_kind kind;
} opcode_info;

extern const opcode_info opcode_table[OPCODE_COUNT];

/* The VALUE of a test that branches; any other as it is. */
static inline opcode opcode_without_branch(opcode code) {
    opcode_kind kind = opcode_table[code].kind;
    return kind == KIND_IF || kind == KIND_UNLESS ? code - (kind - KIND_VALUE) : code;
}

/* The size of a whole instruction. */
uint32_t opcode_words(opcode code);

static inline uint32_t opcode_operand_words(char letter) {
    return letter == 'R' ? 1 : 2;
}

#endif
