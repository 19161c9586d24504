/* Encodes instructions for x86-64, using nothing newer than SSE2. */
#include "x86_64.h"

#include <string.h>

enum { SHORT = 0x66, DOUBLE = 0xf2, LOOP_ALIGNMENT = 16, NEAR_MARGIN = 64 };

/* An opcode with what goes before it. Those above 0xff begin with the escape 0x0f. */
typedef struct form {
    uint8_t prefix;
    uint8_t width;
    uint16_t opcode;
} form;

reg machine_passed_in(uint32_t index, bool is_float) {
    static const reg general[PASSED_REGISTERS] = {RBX, RESULT, RSI, RDI, R8, R9, R10};
    return is_float ? (reg)(FIRST_FLOAT + index) : general[index];
}

static void append(assembler *code, uint64_t bits, size_t bytes) {
    memcpy(code->next, &bits, bytes);
    code->next += bytes;
}

static bool fits_8(int64_t value) {
    return value == (int8_t)value;
}

static bool fits_32(int64_t value) {
    return value == (int32_t)value;
}

static bool is_float(location place) {
    return place.kind == REGISTER && place.base >= FIRST_FLOAT;
}

static void append_operand(assembler *code, unsigned field, location place, size_t trailing) {
    field = (field & 7) << 3;
    if (place.kind == REGISTER) {
        append(code, 0xc0 | field | (place.base & 7), 1);
    } else if (place.kind == ABSOLUTE) {
        append(code, field | RBP, 1);
        append(code, (uint64_t)(place.number - (int64_t)(code->next + 4 + trailing)), 4);
    } else {
        unsigned mode = place.number == 0 && (place.base & 7) != RBP ? 0
                        : fits_8(place.number)                       ? 1
                                                                     : 2;
        bool indexed = place.index != NO_REG;
        bool extended = indexed || (place.base & 7) == RSP;
        append(code, mode << 6 | field | (extended ? RSP : place.base & 7), 1);
        if (extended) {
            unsigned index = indexed ? __builtin_ctz(place.scale) << 3 | (place.index & 7) : RSP;
            append(code, index << 3 | (place.base & 7), 1);
        }
        append(code, (uint64_t)place.number, mode * mode);
    }
}

/* `field` is a register or a part of the opcode. An immediate of `trailing` bytes follows. */
static void encode(assembler *code, form shape, unsigned field, location place, size_t trailing) {
    if (shape.prefix || shape.width == 2) {
        append(code, shape.prefix ? shape.prefix : SHORT, 1);
    }
    unsigned extension = (shape.width == 8) << 3 | (field & 8) >> 1;
    extension |= place.index != NO_REG ? (place.index & 8) >> 2 : 0;
    extension |= place.base != NO_REG ? (place.base & 8) >> 3 : 0;
    /* Without the prefix, the low bytes of four registers would be other ones' second bytes. */
    if (extension ||
        (shape.width == 1 && (field >= RSP || (place.kind == REGISTER && place.base >= RSP)))) {
        append(code, 0x40 | extension, 1);
    }
    if (shape.opcode > 0xff) {
        append(code, 0x0f, 1);
    }
    append(code, shape.opcode, 1);
    append_operand(code, field, place, trailing);
}

static void load_number(assembler *code, reg to, int64_t value) {
    if (value < 0 && fits_32(value)) {
        encode(code, (form){0, 8, 0xc7}, 0, in(to), 4);
        append(code, (uint64_t)value, 4);
        return;
    }
    bool wide = value != (uint32_t)value;
    if (wide || to >= R8) {
        append(code, 0x40 | wide << 3 | to >> 3, 1);
    }
    append(code, 0xb8 | (to & 7), 1);
    append(code, (uint64_t)value, wide ? 8 : 4);
}

/* Brings a constant or an address that an instruction cannot hold into SPARE. */
static location within_reach(assembler *code, location place) {
    int64_t distance = place.kind == ABSOLUTE ? place.number - (int64_t)code->next : 0;
    if (place.kind == ABSOLUTE && !(fits_32(distance - NEAR_MARGIN) && fits_32(distance))) {
        load_number(code, SPARE, place.number);
        return narrow(place.width, at(SPARE, 0));
    }
    if (place.kind == IMMEDIATE && !fits_32(place.number)) {
        load_number(code, SPARE, place.number);
        return in(SPARE);
    }
    return place;
}

static void move_floats(assembler *code, location to, location from) {
    if (from.kind == IMMEDIATE) {
        load_number(code, SPARE, from.number);
        from = in(SPARE);
    }
    if (is_float(to) && is_float(from)) {
        encode(code, (form){0, 4, 0x0f28}, to.base, from, 0);
    } else if (is_float(to)) {
        encode(code, (form){SHORT, 8, 0x0f6e}, to.base, from, 0);
    } else {
        encode(code, (form){SHORT, 8, 0x0f7e}, from.base, to, 0);
    }
}

static void move(assembler *code, location to, location from) {
    if (to.kind == REGISTER && from.kind == REGISTER && to.base == from.base) {
        return;
    }
    if (is_float(to) || is_float(from)) {
        move_floats(code, to, from);
    } else if (from.kind == IMMEDIATE) {
        encode(code, (form){0, 8, 0xc7}, 0, to, 4);
        append(code, (uint64_t)from.number, 4);
    } else if (to.kind != REGISTER) {
        encode(code, (form){0, to.width, to.width == 1 ? 0x88 : 0x89}, from.base, to, 0);
    } else {
        uint16_t opcode = from.width == 1 ? 0x0fb6 : from.width == 2 ? 0x0fb7 : 0x8b;
        encode(code, (form){0, from.width == 8 ? 8 : 4, opcode}, to.base, from, 0);
    }
}

static void with_number(assembler *code, form shape, unsigned field, location to, int64_t value,
                        size_t bytes) {
    encode(code, shape, field, to, bytes);
    append(code, (uint64_t)value, bytes);
}

/* The operations that share one pattern of opcodes, in which `row` tells them apart. */
static void combine(assembler *code, unsigned row, location to, location from) {
    uint8_t width = to.width;
    if (from.kind != IMMEDIATE) {
        bool stores = to.kind != REGISTER;
        encode(code, (form){0, width, (uint16_t)(row << 3 | (stores ? 1 : 3))},
               stores ? from.base : to.base, stores ? to : from, 0);
    } else if (width == 1 || fits_8(from.number)) {
        with_number(code, (form){0, width, width == 1 ? 0x80 : 0x83}, row, to, from.number, 1);
    } else {
        with_number(code, (form){0, width, 0x81}, row, to, from.number, width == 2 ? 2 : 4);
    }
}

static void test(assembler *code, location to, location from) {
    if (from.kind != IMMEDIATE) {
        encode(code, (form){0, to.width, 0x85}, from.base, to, 0);
    } else if (from.number == (uint8_t)from.number) {
        with_number(code, (form){0, 1, 0xf6}, 0, to, from.number, 1);
    } else {
        with_number(code, (form){0, 8, 0xf7}, 0, to, from.number, 4);
    }
}

void put(assembler *code, operation kind, location to, location from) {
    static const uint8_t fields[] = {
        [ADD] = 0,         [OR] = 1,           [AND] = 4,         [SUBTRACT] = 5,
        [XOR] = 6,         [COMPARE] = 7,      [SHIFT_LEFT] = 4,  [SHIFT_RIGHT] = 5,
        [ROTATE_LEFT] = 0, [ROTATE_RIGHT] = 1, [SHIFT_SIGNED] = 7};
    static const form into_register[] = {[MOVE_SIGNED] = {0, 8, 0x63},
                                         [ADDRESS] = {0, 8, 0x8d},
                                         [MULTIPLY] = {0, 8, 0x0faf},
                                         [FLOAT_ADD] = {DOUBLE, 4, 0x0f58},
                                         [FLOAT_SUBTRACT] = {DOUBLE, 4, 0x0f5c},
                                         [FLOAT_MULTIPLY] = {DOUBLE, 4, 0x0f59},
                                         [FLOAT_DIVIDE] = {DOUBLE, 4, 0x0f5e},
                                         [FLOAT_MINIMUM] = {DOUBLE, 4, 0x0f5d},
                                         [FLOAT_MAXIMUM] = {DOUBLE, 4, 0x0f5f},
                                         [FLOAT_SQRT] = {DOUBLE, 4, 0x0f51},
                                         [FLOAT_AND] = {0, 4, 0x0f54},
                                         [FLOAT_XOR] = {0, 4, 0x0f57},
                                         [FLOAT_FROM_INTEGER] = {DOUBLE, 8, 0x0f2a},
                                         [FLOAT_TO_INTEGER] = {DOUBLE, 8, 0x0f2c}};
    if (kind == MOVE && from.kind == IMMEDIATE && to.kind == REGISTER && !is_float(to)) {
        load_number(code, to.base, from.number);
        return;
    }
    to = within_reach(code, to);
    from = within_reach(code, from);
    if (kind == MOVE) {
        move(code, to, from);
    } else if (kind >= ADD && kind <= COMPARE) {
        combine(code, fields[kind], to, from);
    } else if (kind == TEST) {
        test(code, to, from);
    } else if (kind >= SHIFT_LEFT && kind <= ROTATE_RIGHT) {
        with_number(code, (form){0, 8, 0xc1}, fields[kind], to, from.number, 1);
    } else if (kind == MULTIPLY && from.kind == IMMEDIATE) {
        with_number(code, (form){0, 8, 0x69}, to.base, to, from.number, 4);
    } else {
        if (kind == FLOAT_FROM_INTEGER) {
            /* Otherwise it would wait for the register's old value. */
            encode(code, into_register[FLOAT_XOR], to.base, to, 0);
        }
        encode(code, into_register[kind], to.base, from, 0);
    }
}

void put_move_if(assembler *code, condition holds, reg to, reg from) {
    encode(code, (form){0, 8, (uint16_t)(0x0f40 | holds)}, to, in(from), 0);
}

void put_prefetch(assembler *code, location place) {
    encode(code, (form){0, 4, 0x0f18}, 1, place, 0);
}

void put_divide(assembler *code, reg divisor) {
    append(code, 0x9948, 2);
    encode(code, (form){0, 8, 0xf7}, 7, in(divisor), 0);
}

void put_multiply_high(assembler *code, reg factor) {
    encode(code, (form){0, 8, 0xf7}, 4, in(factor), 0);
}

condition put_compare_floats(assembler *code, condition relation, reg left, reg right) {
    if (relation == EQUAL) {
        put(code, MOVE, in(FLOAT_SCRATCH), in(left));
        with_number(code, (form){DOUBLE, 4, 0x0fc2}, FLOAT_SCRATCH, in(right), 0, 1);
        put(code, MOVE, in(SCRATCH), in(FLOAT_SCRATCH));
        put(code, TEST, in(SCRATCH), number(1));
        return NOT_EQUAL;
    }
    /* NaN compares as below, so the greater side goes first. */
    bool mirrored = relation == LESS || relation == NOT_GREATER;
    encode(code, (form){SHORT, 4, 0x0f2e}, mirrored ? right : left, in(mirrored ? left : right), 0);
    return relation == NOT_EQUAL                     ? NOT_EQUAL
           : relation == LESS || relation == GREATER ? ABOVE
                                                     : NOT_BELOW;
}

/* A jump is named by its end, from where its distance counts. */
static jump append_target(assembler *code, const void *target) {
    append(code, 0, 4);
    jump_aim(code->next, target ? target : code->next);
    return code->next;
}

jump put_jump(assembler *code, condition when, const void *target) {
    append(code, when == ALWAYS ? 0xe9 : 0x800f | when << 8, when == ALWAYS ? 1 : 2);
    return append_target(code, target);
}

jump put_call(assembler *code, const void *target) {
    append(code, 0xe8, 1);
    return append_target(code, target);
}

void put_jump_to(assembler *code, location target) {
    encode(code, (form){0, 4, 0xff}, 4, target, 0);
}

void put_call_to(assembler *code, location target) {
    encode(code, (form){0, 4, 0xff}, 2, target, 0);
}

void put_return(assembler *code) {
    append(code, 0xc3, 1);
}

static void with_register(assembler *code, uint8_t opcode, reg operand) {
    append(code, 0x41, operand >= R8);
    append(code, opcode | (operand & 7), 1);
}

void put_push(assembler *code, reg from) {
    with_register(code, 0x50, from);
}

void put_pop(assembler *code, reg to) {
    with_register(code, 0x58, to);
}

void put_loop_padding(assembler *code) {
    static const uint64_t no_operations[] = {0,        0x90,       0x9066,   0x1f0f,  0x401f0f,
                                             0x441f0f, 0x441f0f66, 0x801f0f, 0x841f0f};
    for (size_t left = -(uintptr_t)code->next % LOOP_ALIGNMENT; left > 0;) {
        size_t bytes = left < 8 ? left : 8;
        append(code, no_operations[bytes], bytes);
        left -= bytes;
    }
}

void jump_aim(jump from, const void *target) {
    int32_t distance = (int32_t)((const uint8_t *)target - from);
    memcpy(from - sizeof distance, &distance, sizeof distance);
}

void jump_invert(jump from) {
    from[-STUB_BYTES] ^= 1;
}

bool jump_retract(assembler *code, jump from) {
    if (from != code->next || from[-STUB_BYTES] != 0xe9) {
        return false;
    }
    code->next -= STUB_BYTES;
    return true;
}
