#include "opcodes.h"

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
