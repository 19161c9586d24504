/* Finishes the instructions whose fast path gave up. */
#include "interp/vm/state/stack.h"

static const word *call_known(vm_state *vm, const word *pc, const site *place) {
    const word *entry = as_code(code_read(pc + WORD_OPERANDS));
    if (place->opcode == OP_CALL_KNOWN) {
        const word *address = pc + place->words;
        vm->at.fp = register_at(vm->at.fp, address[-1]);
        vm->at.fp[-1] = from_pointer(address);
    } else {
        vm->at.tail_site = place;
    }
    if (!header_of(entry)->has_closure) {
        vm->at.fp[0] = MDN_NONE;
    }
    stack_begin_call(vm, (size_t)pc[WORD_TARGET]);
    return vm_enter(vm, entry);
}

static mdn_value call_primitive(vm_state *vm) {
    const word *pc = vm->at.pc;
    const site *place = site_of(pc);
    mdn_value arguments[OPERANDS_MAX];
    size_t count = 0;
    const word *operand = pc + WORD_OPERANDS;
    for (const char *letter = opcode_table[place->opcode].shape; *letter; letter++) {
        mdn_value value = *letter == 'R' ? *register_at(vm->at.fp, *operand) : code_read(operand);
        arguments[count++ ^ place->swapped] = *letter == 'G' ? slot_of(value, 0) : value;
        operand += opcode_operand_words(*letter);
    }
    /* The compiler may have added an operand, as the 0 that makes `zero?` a comparison. */
    const primitive *row = place->primitive;
    count = count < row->maximum ? count : row->maximum;
    mdn_interp *interp = vm->interp;
    ROOT_SLOTS(interp, scope, arguments, count);
    interp->primitive = row;
    return row->function(interp, arguments, count);
}

static const word *run_control(vm_state *vm, const word *pc, const site *place) {
    if (place->opcode == OP_JUMP) {
        vm_attend(vm);
        return jump_target(pc);
    }
    if (place->opcode == OP_ENSURE) {
        vm_attend(vm);
        stack_make_room(vm, place->top, code_read(pc + WORD_OPERANDS).bits);
        return pc + place->words;
    }
    return call_known(vm, pc, place);
}

const word *vm_complete(vm_state *vm, mdn_value result) {
    const word *pc = vm->at.pc;
    const site *place = site_of(pc);
    opcode_kind kind = opcode_table[place->opcode].kind;
    if (kind == KIND_IF || kind == KIND_UNLESS) {
        return is_true(result) == (kind == KIND_IF) ? jump_target(pc) : pc + place->words;
    }
    if (kind != KIND_EFFECT) {
        *register_at(vm->at.fp, pc[WORD_TARGET]) = result;
    }
    return pc + place->words;
}

const word *vm_slow(vm_state *vm) {
    const word *pc = vm->at.pc;
    const site *place = site_of(pc);
    opcode_kind kind = opcode_table[place->opcode].kind;
    if (kind == KIND_CONTROL) {
        return run_control(vm, pc, place);
    }
    if ((kind == KIND_IF || kind == KIND_UNLESS) && vm_attend(vm)) {
        return pc;
    }
    return vm_complete(vm, call_primitive(vm));
}
