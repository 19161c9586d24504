#include "instruction.h"

static size_t size_for(unsigned code) {
    size_t operands = code < OPCODE_COUNT ? strlen(opcode_table[code].shape) : 0;
    /* With one to spare, for when a pass changes the opcode. */
    return sizeof(instruction) + (operands + 1) * sizeof(uintptr_t);
}

instruction *instruction_create(memory_arena *scratch, unsigned code) {
    instruction *item = arena_allocate(scratch, size_for(code));
    item->opcode = (uint16_t)code;
    return item;
}

instruction *instruction_copy(memory_arena *scratch, const instruction *original) {
    return arena_copy(scratch, original, size_for(original->opcode));
}

void instruction_insert_after(instruction *place, instruction *item) {
    item->previous = place;
    item->next = place->next;
    if (item->next) {
        item->next->previous = item;
    }
    place->next = item;
}

void instruction_remove(instruction *item) {
    item->previous->next = item->next;
    if (item->next) {
        item->next->previous = item->previous;
    }
}

static uint64_t registers_below(uint64_t end) {
    return end < MAPPED_REGISTERS ? ((uint64_t)1 << end) - 1 : UINT64_MAX;
}

uint64_t instruction_register_range(uint32_t first, uint32_t count) {
    return registers_below((uint64_t)first + count) & ~registers_below(first);
}

uint64_t instruction_reads(const instruction *item) {
    uint64_t reads = instruction_register_range(item->first_read, item->read_count);
    const char *shape = instruction_is_real(item) ? opcode_table[item->opcode].shape : "";
    for (size_t index = 0; shape[index]; index++) {
        if (shape[index] == 'R') {
            reads |= instruction_register_range((uint32_t)item->operands[index], 1);
        }
    }
    return reads;
}
