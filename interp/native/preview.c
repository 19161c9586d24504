#include "preview.h"

#include "interp/vm/instructions.h"

void preview_begin(preview *ahead, const trace_start *start) {
    ahead->seen = start->known.live;
    ahead->frame = start->frame;
    ahead->store.cursor = (char *)ahead->heap;
    ahead->store.limit = (char *)(ahead->heap + PREVIEW_HEAP_WORDS);
    EACH_BIT(index, ahead->seen) {
        ahead->values[index] = start->values[index];
        ahead->has_floats |= is_small_float(start->values[index]);
    }
}

bool preview_value(const preview *ahead, const binding *bound, mdn_value *value) {
    if (bound->place == AT_CONSTANT) {
        *value = bound->constant;
    } else if (bound->index < MAPPED_REGISTERS && (ahead->seen & register_bit(bound->index))) {
        *value = ahead->values[bound->index];
    } else if (bound->index >= MAPPED_REGISTERS && ahead->frame) {
        *value = ahead->frame[bound->index];
    } else {
        return false;
    }
    return true;
}

#define FORESEE_STEP(function, shape)                                                              \
    mdn_value result = MDN_NONE;                                                                   \
    bool yields = ATTEMPT(function, shape);                                                        \
    *answer = result;                                                                              \
    return yields ? WILL_YIELD : WILL_GIVE_UP;
#define FORESEE_VALUE(function, shape)                                                             \
    verdict truth = test_##function(FETCH_##shape);                                                \
    *answer = from_bool(truth == YES);                                                             \
    return truth == UNDECIDED ? WILL_GIVE_UP : WILL_YIELD;

/* Only these two kinds get a function: a branch is foreseen as its VALUE. */
#define ONLY_STEP(text) text
#define ONLY_VALUE(text) text
#define ONLY_EFFECT(text)
#define ONLY_IF(text)
#define ONLY_UNLESS(text)
#define ONLY_CONTROL(text)
#define DEFINE_FORESEE(name, kind, function, shape)                                                \
    ONLY_##kind(static forecast foresee_##name(machine *m, mdn_value *answer){                     \
        FORESEE_##kind(function, shape)})

OPCODES(DEFINE_FORESEE)

typedef forecast foreseer(machine *m, mdn_value *answer);

static foreseer *foreseer_of(opcode code) {
#define FORESEE_CASE(name, kind, function, shape)                                                  \
    ONLY_##kind(case OP_##name : return foresee_##name;)
    switch (code) {
        OPCODES(FORESEE_CASE)
    default:
        return NULL;
    }
}

void preview_instruction(preview *ahead, const word *pc, binding *const *operands) {
    const site *place = site_of(pc);
    const opcode_info *info = &opcode_table[place->opcode];
    foreseer *foresee = foreseer_of(opcode_without_branch(place->opcode));
    ahead->forecast = UNFORESEEN;
    if (!foresee || place->opcode == OP_SET_BOX) {
        return;
    }
    /* A copy of the instruction, whose registers are the operands in their order. */
    word copy[WORD_OPERANDS + 2 * OPERANDS_MAX];
    mdn_value values[OPERANDS_MAX] = {{0}};
    memcpy(copy, pc, place->words * sizeof(word));
    word *operand = copy + WORD_OPERANDS;
    for (size_t index = 0; info->shape[index]; index++) {
        if (info->shape[index] == 'R') {
            if (!preview_value(ahead, operands[index], &values[index])) {
                return;
            }
            *operand = (word)(index * sizeof(mdn_value));
        }
        operand += opcode_operand_words(info->shape[index]);
    }
    /* This one has no check of its own, and the values may be from a way that is not taken. */
    if (place->opcode == OP_SLOT &&
        !(mdn_is_ref(values[0]) && operands[1]->constant.bits < mdn_slot_count(values[0]))) {
        return;
    }
    bool selects = place->opcode == OP_MINIMUM || place->opcode == OP_MAXIMUM;
    if (selects && test_order('<', values[0], values[1]) != test_order('>', values[0], values[1]) &&
        both_small_floats(values[0], values[1])) {
        /* The VM leaves floats to the primitive. Either operand shows the result's type. */
        ahead->forecast = WILL_YIELD;
        ahead->result = values[0];
        return;
    }
    ahead->forecast = foresee(&(machine){copy, values, NULL, &ahead->store}, &ahead->result);
}

void preview_finish(preview *ahead, const word *pc) {
    const site *place = site_of(pc);
    opcode_kind kind = opcode_table[place->opcode].kind;
    uint64_t target = (uint64_t)pc[WORD_TARGET] / sizeof(mdn_value);
    ahead->frame = NULL;
    if (place->opcode == OP_CALL || place->opcode == OP_CALL_KNOWN) {
        ahead->seen &= registers_under(place->top);
    } else if (kind == KIND_STEP || kind == KIND_VALUE || place->opcode == OP_PRIMITIVE) {
        ahead->seen &= ~register_bit(target);
        if (ahead->forecast == WILL_YIELD && target < MAPPED_REGISTERS) {
            ahead->seen |= register_bit(target);
            ahead->values[target] = ahead->result;
            ahead->has_floats |= is_small_float(ahead->result);
        }
    }
}
