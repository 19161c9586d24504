#include "registers.h"

enum { FLOAT_ROTATION = 5 };

static location source_of(const binding *value) {
    switch (value->place) {
    case AT_FRAME:
        return frame_slot(value->index);
    case AT_CONSTANT:
        return number(value->constant.bits);
    case AT_SLOT_OF_CONSTANT:
        return at_address(mdn_slots(value->constant));
    default:
        return in(value->place);
    }
}

static void copy_to_float(allocator *state, location to, const binding *value) {
    assembler *code = &state->code;
    if (is_float_place(value->place)) {
        put(code, MOVE, to, in(value->place));
        return;
    }
    if (value->place == AT_CONSTANT) {
        double plain = small_float_value(value->constant);
        uint64_t bits;
        memcpy(&bits, &plain, sizeof bits);
        put(code, MOVE, in(SCRATCH), number(bits));
    } else {
        put(code, MOVE, in(SCRATCH), source_of(value));
        put(code, ROTATE_RIGHT, in(SCRATCH), number(FLOAT_ROTATION));
        put(code, SUBTRACT, in(SCRATCH), at_address(&state->board->float_bias));
    }
    put(code, MOVE, to, in(SCRATCH));
}

void registers_copy(allocator *state, location to, const binding *value) {
    assembler *code = &state->code;
    if (to.kind == REGISTER && is_float_place(to.base)) {
        copy_to_float(state, to, value);
        return;
    }
    location from = source_of(value);
    location way = to.kind == REGISTER ? to : in(SCRATCH);
    bool is_direct = value->place < FIRST_FLOAT ||
                     (from.kind == IMMEDIATE && from.number == (int32_t)from.number);
    if (!is_direct) {
        put(code, MOVE, way, from);
        from = way;
    }
    if (is_float_place(value->place)) {
        put(code, ADD, way, at_address(&state->board->float_bias));
        put(code, ROTATE_LEFT, way, number(FLOAT_ROTATION));
    }
    put(code, MOVE, to, from);
}

static void store(allocator *state, binding *value) {
    if (!value->stored) {
        registers_copy(state, frame_slot(value->index), value);
        value->stored = true;
    }
}

static reg lock(allocator *state, reg chosen) {
    state->locked |= 1U << chosen;
    state->used_at[chosen] = ++state->clock;
    return chosen;
}

static reg evict(allocator *state, uint32_t candidates) {
    reg oldest = (reg)__builtin_ctz(candidates);
    EACH_BIT(other, candidates) {
        oldest = state->used_at[other] < state->used_at[oldest] ? (reg)other : oldest;
    }
    EACH_BIT(index, state->now.live) {
        binding *value = &state->now.of[index];
        if (value->place == oldest) {
            store(state, value);
            value->place = AT_FRAME;
        }
    }
    return oldest;
}

reg registers_take(allocator *state, uint32_t set, uint64_t needed, reg wanted) {
    uint32_t candidates = set & ~state->locked;
    uint32_t idle = candidates & ~context_occupied(&state->now, needed);
    if (wanted < REGISTER_COUNT && (idle >> wanted & 1)) {
        return lock(state, wanted);
    }
    /* The lower ones are left for arguments. */
    return lock(state, idle ? (reg)(31 - __builtin_clz(idle)) : evict(state, candidates));
}

static reg bring(allocator *state, binding *value, uint32_t set, reg wanted) {
    uint8_t old = value->place;
    if (old < REGISTER_COUNT && (set >> old & 1)) {
        return lock(state, old);
    }
    reg chosen = registers_take(state, set, UINT64_MAX, wanted);
    registers_copy(state, in(chosen), value);
    EACH_BIT(index, old < REGISTER_COUNT ? state->now.live : 0) {
        if (state->now.of[index].place == old) {
            state->now.of[index].place = chosen;
        }
    }
    value->place = old == AT_CONSTANT ? old : chosen;
    return chosen;
}

reg registers_load(allocator *state, binding *value, reg wanted) {
    return bring(state, value, GENERAL_SET, wanted);
}

reg registers_load_float(allocator *state, binding *value) {
    return bring(state, value, FLOAT_SET, NO_REG);
}

location registers_source(allocator *state, binding *value) {
    return value->place == AT_CONSTANT ? source_of(value)
                                       : in(registers_load(state, value, NO_REG));
}

void registers_learn(allocator *state, binding *value, known_type type) {
    if (value->place == AT_CONSTANT || type_implies(value->type, type)) {
        return;
    }
    value->type = type;
    EACH_BIT(index, value->place < REGISTER_COUNT ? state->now.live : 0) {
        if (state->now.of[index].place == value->place) {
            state->now.of[index].type = type;
        }
    }
}

void registers_define(allocator *state, uint32_t index, binding value) {
    if (index >= MAPPED_REGISTERS) {
        registers_copy(state, frame_slot(index), &value);
        return;
    }
    value.index = index;
    value.stored = false;
    state->now.of[index] = value;
    state->now.live |= register_bit(index);
}

void registers_store(allocator *state, uint64_t which) {
    EACH_BIT(index, state->now.live & which) {
        store(state, &state->now.of[index]);
    }
}

void registers_forget(allocator *state) {
    EACH_BIT(index, state->now.live) {
        if (state->now.of[index].place < REGISTER_COUNT) {
            state->now.of[index].place = AT_FRAME;
        }
    }
}

static bool is_read(const transfer *moves, size_t count, reg place) {
    for (size_t index = 0; index < count; index++) {
        if (moves[index].from.place == place) {
            return true;
        }
    }
    return false;
}

static void break_cycle(allocator *state, transfer *moves, size_t count) {
    reg freed = moves[0].to;
    reg aside = is_float_place(freed) ? FLOAT_SCRATCH : SPARE;
    put(&state->code, MOVE, in(aside), in(freed));
    for (size_t index = 0; index < count; index++) {
        if (moves[index].from.place == freed) {
            moves[index].from.place = aside;
        }
    }
}

void registers_shuffle(allocator *state, transfer *moves, size_t count) {
    while (count > 0) {
        size_t before = count;
        for (size_t index = count; index-- > 0;) {
            transfer move = moves[index];
            if (move.from.place == move.to || !is_read(moves, count, move.to)) {
                registers_copy(state, in(move.to), &move.from);
                moves[index] = moves[--count];
            }
        }
        if (count == before) {
            break_cycle(state, moves, count);
        }
    }
}

void registers_conform(allocator *state, const code_context *wanted) {
    transfer moves[REGISTER_COUNT];
    size_t count = 0;
    uint32_t filled = 0;
    EACH_BIT(index, wanted->live) {
        const binding *goal = &wanted->of[index];
        if (goal->stored) {
            store(state, &state->now.of[index]);
        }
        if (goal->place < REGISTER_COUNT && !(filled >> goal->place & 1)) {
            filled |= 1U << goal->place;
            moves[count++] = (transfer){state->now.of[index], goal->place};
        }
    }
    registers_shuffle(state, moves, count);
    state->now = *wanted;
}
