#include "context.h"

known_type type_of(mdn_value value) {
    if (mdn_is_ref(value)) {
        return mdn_type(value) < TYPE_COUNT ? (known_type)mdn_type(value) : ANY_TYPE;
    }
    return is_fixnum(value)        ? FIXNUM_TYPE
           : is_small_float(value) ? SMALL_FLOAT_TYPE
           : is_character(value)   ? CHARACTER_TYPE
                                   : CONSTANT_TYPE;
}

void context_set_live(code_context *known, uint64_t live) {
    EACH_BIT(index, live & ~known->live) {
        known->of[index] = in_frame(index);
    }
    known->live = live;
}

uint32_t context_occupied(const code_context *known, uint64_t among) {
    uint32_t occupied = 0;
    EACH_BIT(index, known->live & among) {
        uint8_t place = known->of[index].place;
        occupied |= place < REGISTER_COUNT ? 1U << place : 0;
    }
    return occupied;
}

const snapshot *context_save(const code_context *known, memory_arena *arena) {
    size_t count = (size_t)__builtin_popcountll(known->live);
    snapshot *saved = arena_allocate(arena, sizeof *saved + count * sizeof(binding));
    saved->live = known->live;
    binding *next = saved->bindings;
    EACH_BIT(index, known->live) {
        *next++ = known->of[index];
    }
    return saved;
}

void context_restore(code_context *known, const snapshot *saved) {
    known->live = saved->live;
    const binding *next = saved->bindings;
    EACH_BIT(index, saved->live) {
        known->of[index] = *next++;
    }
}

mdn_value binding_value(const binding *bound, const uint64_t *registers) {
    if (bound->place == AT_FRAME) {
        return ((const mdn_value *)registers[FRAME])[bound->index];
    }
    if (bound->place == AT_CONSTANT) {
        return bound->constant;
    }
    if (is_float_place(bound->place)) {
        double plain;
        memcpy(&plain, &registers[bound->place], sizeof plain);
        return try_small_float(plain);
    }
    return mdn_from_bits(registers[bound->place]);
}
