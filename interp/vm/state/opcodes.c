#include "opcodes.h"
#include "fusion.h"
#include "vm.h"

#define SPELL(shape) #shape
#define SPELL_SHAPE(shape) SPELL(shape)
#define NONE

const opcode_info opcode_table[OPCODE_COUNT] = {
#define OPCODE_INFO(name, kind, function, shape) {SPELL_SHAPE(shape), KIND_##kind},
    OPCODES(OPCODE_INFO)};

uint32_t opcode_words(opcode code) {
    uint32_t words =
        WORD_OPERANDS + (code == OP_CALL || code == OP_CALL_KNOWN ? CALL_TAIL_WORDS : 0);
    for (const char *letter = opcode_table[code].shape; *letter; letter++) {
        words += opcode_operand_words(*letter);
    }
    return words;
}

#define PAIR_NAME(leader, follower) PAIR_##leader##_THEN_##follower,
enum { NO_PAIR, FUSED_PAIRS(PAIR_NAME) };

const void *vm_handler(const vm_state *vm, opcode code, opcode next) {
#define PAIR_ROW(leader, follower) [OP_##leader][OP_##follower] = PAIR_##leader##_THEN_##follower,
    static const uint16_t pairs[OPCODE_COUNT][OPCODE_COUNT + 1] = {FUSED_PAIRS(PAIR_ROW)};
    unsigned pair = pairs[code][next];
    return pair == NO_PAIR ? vm->handlers.plain[code] : vm->handlers.fused[pair - 1];
}
