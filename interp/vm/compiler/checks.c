/* One pass forwards that follows which registers are known to hold a pair, or a record of one
 * type, and turns accesses to those into plain loads and stores. A loop starts knowing nothing. */
#include "instruction.h"

typedef struct knowledge {
    uint64_t pairs;
    uint64_t records;
    uintptr_t record_type; /* the global that holds it */
} knowledge;

static knowledge in_common(knowledge left, knowledge right) {
    uint64_t records = left.record_type == right.record_type ? left.records & right.records : 0;
    return (knowledge){left.pairs & right.pairs, records, left.record_type};
}

static void arrive(instruction *target, knowledge known, memory_arena *scratch) {
    if (target->known_types) {
        known = in_common(known, *target->known_types);
    } else {
        target->known_types = ARENA_NEW(scratch, knowledge);
    }
    *target->known_types = known;
}

static uint64_t first_operand(const instruction *item) {
    return instruction_register_range((uint32_t)item->operands[0], 1);
}

/* What is known once an instruction has checked its first operand, or its test has held. */
static knowledge after_check(const instruction *item, knowledge known) {
    switch (item->opcode) {
    case OP_CAR ... OP_SET_CDR:
    case OP_IF_PAIR:
    case OP_UNLESS_PAIR:
        known.pairs |= first_operand(item);
        break;
    case OP_FIELD:
    case OP_SET_FIELD:
    case OP_IF_RECORD:
    case OP_UNLESS_RECORD:
        known.records = known.record_type == item->operands[1] ? known.records : 0;
        known.records |= first_operand(item);
        known.record_type = item->operands[1];
        break;
    default:
        break;
    }
    return known;
}

static void become(instruction *item, opcode code, uintptr_t slot) {
    item->opcode = code;
    item->operands[1] = slot;
}

static void simplify(instruction *item, knowledge known) {
    if (item->opcode == OP_CAR || item->opcode == OP_CDR) {
        if (known.pairs & first_operand(item)) {
            become(item, OP_SLOT, item->opcode == OP_CDR);
        }
    } else if (item->opcode == OP_FIELD || item->opcode == OP_SET_FIELD) {
        if (known.records & first_operand(item) && known.record_type == item->operands[1]) {
            uintptr_t slot = (item->operands[2] >> FIXNUM_SHIFT) + 1;
            item->operands[2] = item->operands[3];
            become(item, item->opcode == OP_FIELD ? OP_SLOT : OP_SET_SLOT, slot);
        }
    }
}

static knowledge after_write(const instruction *item, knowledge known) {
    uint64_t written = 0;
    if (instruction_computes(item)) {
        written = instruction_register_range(item->target, 1);
    } else if (instruction_is_call(item)) {
        written = ~instruction_register_range(0, item->target);
    }
    bool is_pair =
        item->opcode == OP_CONS || (item->opcode == OP_MOVE && known.pairs & first_operand(item));
    known.pairs = is_pair ? known.pairs | written : known.pairs & ~written;
    /* The global may get another type. */
    bool may_assign = instruction_is_call(item) || item->opcode == OP_SET_GLOBAL;
    known.records = may_assign ? 0 : known.records & ~written;
    return known;
}

void drop_checks(instruction *first, memory_arena *scratch) {
    const knowledge nothing = {0};
    for (instruction *item = first; item; item = item->next) {
        if (instruction_jumps(item) && item->jump->position <= item->position) {
            arrive(item->jump, nothing, scratch);
        }
    }
    knowledge known = nothing;
    for (instruction *item = first; item; item = item->next) {
        bool fallen_into = item->previous && instruction_falls_through(item->previous);
        if (item->known_types) {
            known = fallen_into ? in_common(known, *item->known_types) : *item->known_types;
        } else if (!fallen_into) {
            known = nothing;
        }
        knowledge checked = after_check(item, known);
        if (instruction_jumps(item)) {
            bool taken_if_true = opcode_table[item->opcode].kind == KIND_IF;
            arrive(item->jump, taken_if_true ? checked : known, scratch);
            known = taken_if_true ? known : checked;
        } else {
            simplify(item, known);
            known = after_write(item, checked);
        }
    }
}
