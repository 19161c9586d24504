/* The processor, as the compiler sees it: registers, two-address instructions, conditions and
 * jumps that can be patched. Only the x86_64 files know how any of it is encoded. */
#ifndef INTERP_NATIVE_MACHINE_H
#define INTERP_NATIVE_MACHINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* General registers come first, then those for floats. */
typedef uint8_t reg;

enum {
    FIRST_FLOAT = 16,
    REGISTER_COUNT = 32,
    NO_REG = 0xff,

    SCRATCH = 0, /* holds nothing from one instruction of the VM to the next */
    SPARE = 2,   /* the same, but lost whenever a constant of over 32 bits is an operand */
    FLOAT_SCRATCH = 31,
    RESULT = 1,
    FRAME = 5,   /* the VM's frame pointer */
    CURSOR = 13, /* stands in for the Store's cursor */
    VM = 14,
    STORE = 15,

    /* The sets that may hold the VM's registers. */
    GENERAL_SET = 0x1fca,
    FLOAT_SET = 0x7fff0000,

    /* A procedure gets this many of its first registers in the processor's. */
    PASSED_REGISTERS = 7,
    /* Bytes of a stub, and of the longest jump. */
    STUB_BYTES = 5
};

reg machine_passed_in(uint32_t index, bool is_float);

typedef enum location_kind { REGISTER, MEMORY, ABSOLUTE, IMMEDIATE } location_kind;

typedef struct location {
    uint8_t kind;
    uint8_t width; /* in bytes; a narrow load is extended with zeros */
    reg base;
    reg index; /* times `scale` */
    uint8_t scale;
    int64_t number; /* the offset, the address or the constant */
} location;

static inline location in(reg base) {
    return (location){REGISTER, 8, base, NO_REG, 0, 0};
}

static inline location at(reg base, int64_t offset) {
    return (location){MEMORY, 8, base, NO_REG, 0, offset};
}

static inline location at_index(reg base, reg index, uint8_t scale, int64_t offset) {
    return (location){MEMORY, 8, base, index, scale, offset};
}

static inline location at_address(const void *address) {
    return (location){ABSOLUTE, 8, NO_REG, NO_REG, 0, (int64_t)address};
}

static inline location number(uint64_t bits) {
    return (location){IMMEDIATE, 8, NO_REG, NO_REG, 0, (int64_t)bits};
}

static inline location narrow(uint8_t width, location wide) {
    wide.width = width;
    return wide;
}

/* MOVE and ADDRESS leave the conditions alone. MOVE also copies bits to and from float registers.
 */
typedef enum operation {
    MOVE,
    MOVE_SIGNED, /* from 32 bits */
    ADDRESS,
    ADD,
    SUBTRACT,
    AND,
    OR,
    XOR,
    COMPARE,
    TEST,
    MULTIPLY,
    SHIFT_LEFT,
    SHIFT_RIGHT,
    SHIFT_SIGNED,
    ROTATE_LEFT,
    ROTATE_RIGHT,
    FLOAT_ADD,
    FLOAT_SUBTRACT,
    FLOAT_MULTIPLY,
    FLOAT_DIVIDE,
    FLOAT_MINIMUM,
    FLOAT_MAXIMUM,
    FLOAT_SQRT,
    FLOAT_AND,
    FLOAT_XOR,
    FLOAT_FROM_INTEGER,
    FLOAT_TO_INTEGER /* towards zero; the most negative number if it does not fit */
} operation;

/* BELOW and ABOVE compare without sign. After TEST, EQUAL means that no bit is shared. */
typedef enum condition {
    OVERFLOW = 0,
    BELOW = 2,
    NOT_BELOW,
    EQUAL,
    NOT_EQUAL,
    NOT_ABOVE,
    ABOVE,
    LESS = 12,
    NOT_LESS,
    NOT_GREATER,
    GREATER,
    ALWAYS,
    NEVER
} condition;

static inline condition opposite(condition holds) {
    return (condition)(holds ^ 1);
}

typedef struct assembler {
    uint8_t *next; /* whoever emits has made sure of the room */
} assembler;

/* Names an emitted jump or call, so that it can be aimed. */
typedef uint8_t *jump;

void put(assembler *code, operation kind, location to, location from);
void put_move_if(assembler *code, condition holds, reg to, reg from);
void put_prefetch(assembler *code, location place);

/* SCRATCH by a register: with sign, to a quotient in SCRATCH and a remainder in SPARE; and without
 * sign, to the high half of the product in SPARE. */
void put_divide(assembler *code, reg divisor);
void put_multiply_high(assembler *code, reg factor);

/* Yields the condition that then stands for `relation`: EQUAL, NOT_EQUAL or a signed order. It is
 * false if either is NaN. */
condition put_compare_floats(assembler *code, condition relation, reg left, reg right);

/* A NULL target is aimed later. Calls keep their return addresses on the processor's stack. */
jump put_jump(assembler *code, condition when, const void *target);
jump put_call(assembler *code, const void *target);
void put_jump_to(assembler *code, location target);
void put_call_to(assembler *code, location target);
void put_return(assembler *code);
void put_loop_padding(assembler *code);

void jump_aim(jump from, const void *target);
void jump_invert(jump from);

/* Takes back an unconditional jump if it is the last thing emitted. */
bool jump_retract(assembler *code, jump from);

/* Aims a jump at what is emitted next. */
static inline void jump_land(const assembler *code, jump from) {
    jump_aim(from, code->next);
}

#endif
