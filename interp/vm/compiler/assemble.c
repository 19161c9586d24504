/* Lays instructions out as words, with their sites in front. */
#include "instruction.h"
#include "registry.h"

#include <stdlib.h>

typedef struct assembler {
    vm_state *vm;
    unit *unit;
    word *code;
    site *next_site;
} assembler;

enum { HEADER_WORDS = sizeof(entry_header) / sizeof(word) };

static word distance(const word *from, const void *to) {
    return (word)((const word *)to - from);
}

static word register_offset(uintptr_t reg) {
    return (word)(reg * sizeof(mdn_value));
}

static site *add_site(assembler *state, const instruction *item) {
    site *place = state->next_site++;
    *place = (site){.live = item->live,
                    .origin = item->node->origin,
                    .primitive = item->primitive,
                    .source = item->node->source,
                    .position = item->node->position,
                    .top = item->top,
                    .opcode = item->opcode,
                    .swapped = item->swapped};
    return place;
}

static void add_resume(assembler *state, site *place, uint32_t resume, word *address) {
    place->resume = resume;
    address[-2] = distance(address, place);
    state->unit->resumes[resume] = address;
}

static void write_entry(assembler *state, const instruction *item) {
    function *owner = item->function;
    clause *part = &owner->clauses[item->target];
    word *entry = state->code + item->position;
    entry_header *header = (entry_header *)entry - 1;
    *header = header_for(owner->name, part->count, part->has_rest);
    header->has_closure = owner->has_closure;
    if (owner == state->unit->functions.items[0]) {
        header->procedure = state->unit->procedure;
    }
    if (item->target + 1 < owner->clause_count) {
        header->next_clause = state->code + part[1].entry->position;
    }
    add_resume(state, add_site(state, item), part->resume, entry);
    part->address = entry;
    if (item->target == 0 && mdn_is_ref(owner->closure)) {
        mdn_store_update(state->vm->interp->store, owner->closure, 0, from_pointer(entry));
    }
}

static word target_word(const instruction *item) {
    if (instruction_jumps(item)) {
        return ((word)item->jump->position - (word)item->position) * (word)sizeof(word);
    }
    return instruction_computes(item) ? register_offset(item->target) : (word)item->arguments;
}

static void link_known_call(assembler *state, const instruction *item, word *place) {
    if (item->jump) {
        code_write(place, from_pointer(state->code + item->jump->position));
    } else {
        code_write(place, from_pointer(item->known->entry));
        ((known_call *)item->operands[0])->place = place;
    }
}

static void write_instruction(assembler *state, const instruction *item) {
    word *start = state->code + item->position;
    bool followed = item->next && instruction_is_real(item->next);
    code_write(start, from_pointer(vm_handler(state->vm, item->opcode,
                                              followed ? item->next->opcode : OPCODE_COUNT)));
    start[WORD_TARGET] = target_word(item);
    word *next = start + WORD_OPERANDS;
    const char *shape = opcode_table[item->opcode].shape;
    for (size_t index = 0; shape[index]; next += opcode_operand_words(shape[index++])) {
        if (shape[index] == 'R') {
            *next = register_offset(item->operands[index]);
        } else {
            code_write(next, mdn_from_bits(item->operands[index]));
        }
    }
    if (item->opcode == OP_CALL_KNOWN || item->opcode == OP_TAIL_KNOWN) {
        link_known_call(state, item, start + WORD_OPERANDS);
    }
    site *place = add_site(state, item);
    place->words = (uint8_t)opcode_words(item->opcode);
    start[WORD_SITE] = distance(start, place);
    if (instruction_is_call(item) && item->next) {
        word *address = start + place->words;
        place->top = item->target;
        place->live = item->next->live;
        address[-1] = register_offset(item->target + 1);
        add_resume(state, place, item->node->resume, address);
    }
}

static bool calls_procedure(const instruction *item) {
    return (item->opcode == OP_CALL_KNOWN || item->opcode == OP_TAIL_KNOWN) && !item->jump;
}

/* Makes room in the callees' lists of callers beforehand, so that writing the code cannot fail. */
static void reserve_callers(unit *code, instruction *first) {
    for (instruction *item = first; item; item = item->next) {
        if (calls_procedure(item)) {
            item->operands[0] = (uintptr_t)registry_add_call(code, item->known);
        }
    }
}

/* Tells native code where paths meet, and lets it take over at entries and loops. */
static void mark_paths(const assembler *state, const instruction *first) {
    for (const instruction *item = first; item; item = item->next) {
        const instruction *to = item->opcode == OP_ENTRY ? item->next : item->jump;
        if (!to || (item->opcode != OP_ENTRY && !instruction_jumps(item))) {
            continue;
        }
        word *start = state->code + to->position;
        site *place = site_of(start);
        if (item->opcode == OP_ENTRY) {
            place->enters = true;
        } else {
            place->joins |= instruction_falls_through(to->previous) || place->heat;
            place->loops |= to->position <= item->position;
            place->heat = 1; /* one jump to it has been seen */
        }
        if (place->enters || place->loops) {
            code_write(start, from_pointer(state->vm->handlers.gate));
        }
    }
}

void assemble_unit(vm_state *vm, unit *code, instruction *first) {
    size_t words = 0;
    size_t sites = 0;
    for (instruction *item = first; item; item = item->next) {
        if (item->opcode == OP_ENTRY) {
            words += words % 2 + HEADER_WORDS;
        }
        item->position = (uint32_t)words;
        words += instruction_is_real(item) ? opcode_words(item->opcode) : 0;
        sites++;
    }
    reserve_callers(code, first);
    size_t bytes = sizeof(code_block) + sites * sizeof(site) + words * sizeof(word);
    code_block *block = bytes <= INT32_MAX ? malloc(bytes) : NULL;
    if (!block) {
        escape_out_of_memory(&vm->compiler_escape);
    }
    code->keeper->other_bytes += bytes;
    block->older = code->blocks;
    code->blocks = block;
    assembler state = {vm, code, (word *)(block->sites + sites), block->sites};
    for (instruction *item = first; item; item = item->next) {
        if (item->opcode == OP_ENTRY) {
            write_entry(&state, item);
        } else {
            write_instruction(&state, item);
        }
    }
    if (vm->native) {
        mark_paths(&state, first);
    }
}
