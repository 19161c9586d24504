/* What the compiler knows at one point of the machine code: for each live register of the VM, the
 * type of its value and where that is. Copies and constants cost no instruction until their value
 * is needed, and nothing is written to the frame until something may look there. */
#ifndef INTERP_NATIVE_CONTEXT_H
#define INTERP_NATIVE_CONTEXT_H

#include "routines.h"

/* One of these, or the value_type of an object. */
typedef uint8_t known_type;
enum {
    ANY_TYPE = 0,
    FIXNUM_TYPE = TYPE_COUNT,
    SMALL_FLOAT_TYPE,
    CHARACTER_TYPE,
    CONSTANT_TYPE,
    FIRST_RECORD_TYPE /* from here on: a record whose type is that in one trusted global */
};

known_type type_of(mdn_value value);

static inline bool type_implies(known_type known, known_type wanted) {
    return known == wanted || wanted == ANY_TYPE ||
           (wanted == TYPE_RECORD && known >= FIRST_RECORD_TYPE);
}

static inline bool type_is_immediate(known_type type) {
    return type >= FIXNUM_TYPE && type < FIRST_RECORD_TYPE;
}

/* A place is a register of the processor or one of these. A float register holds the plain double,
 * and only one that has an immediate form, so that turning it into a value cannot fail. */
enum { AT_FRAME = REGISTER_COUNT, AT_CONSTANT, AT_SLOT_OF_CONSTANT };

typedef struct binding {
    mdn_value constant;
    uint32_t index; /* of the VM's register */
    known_type type;
    uint8_t place;
    bool stored; /* the frame has it too */
} binding;

/* Registers beyond the mapped ones are always in the frame. */
typedef struct code_context {
    uint64_t live;
    binding of[MAPPED_REGISTERS];
} code_context;

/* A context with the live registers only. */
typedef struct snapshot {
    uint64_t live;
    binding bindings[];
} snapshot;

#define EACH_BIT(bit, set)                                                                         \
    for (uint64_t bit##_left = (set), bit;                                                         \
         bit##_left && ((bit) = (uint64_t)__builtin_ctzll(bit##_left), true);                      \
         bit##_left &= bit##_left - 1)

static inline uint64_t register_bit(uint64_t index) {
    return index < MAPPED_REGISTERS ? (uint64_t)1 << index : 0;
}

static inline uint64_t registers_under(uint64_t end) {
    return register_bit(end) - 1;
}

static inline binding in_frame(uint64_t index) {
    return (binding){.index = (uint32_t)index, .place = AT_FRAME, .stored = true};
}

static inline binding of_constant(mdn_value value) {
    return (binding){.constant = value, .type = type_of(value), .place = AT_CONSTANT};
}

static inline location frame_slot(int64_t index) {
    return at(FRAME, index * (int64_t)sizeof(mdn_value));
}

static inline bool is_float_place(uint8_t place) {
    return place >= FIRST_FLOAT && place < REGISTER_COUNT;
}

/* Registers that were not live are taken to be in the frame. */
void context_set_live(code_context *known, uint64_t live);

/* The processor's registers that hold any of `among`. */
uint32_t context_occupied(const code_context *known, uint64_t among);

const snapshot *context_save(const code_context *known, memory_arena *arena);
void context_restore(code_context *known, const snapshot *saved);

/* What a binding stands for, in a program that is stopped there. */
mdn_value binding_value(const binding *bound, const uint64_t *registers);

#endif
