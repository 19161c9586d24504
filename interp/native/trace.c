#include "trace.h"

#include "lower.h"
#include "versions.h"

enum {
    /* A trace stops at half of what it may use, and one instruction takes less than the rest. */
    TRACE_BYTES_MAX = SPACE_BYTES_AT_ONCE / 2,
    TRACE_STUBS_MAX = SPACE_STUBS_AT_ONCE / 2,
    /* These two bound the time that it takes, which goes mostly into the exits' snapshots. */
    TRACE_INSTRUCTIONS_MAX = 300,
    TRACE_RECORD_BYTES_MAX = 1 << 15,
    /* An instruction that is in this many traces is shared by all later ones. */
    COPIES_MAX = 12,
    LOOKAHEAD = 10
};

side_exit *trace_exit(trace *self, exit_kind kind) {
    memory_arena *arena = &self->compiler->arena;
    side_exit *exit = ARENA_NEW(arena, side_exit);
    exit->state = context_save(&self->machine.now, arena);
    exit->pc = self->pc;
    exit->kind = kind;
    exit->attempt = (uint8_t)(self->attempt + 1);
    return exit;
}

void trace_link(trace *self, jump from, side_exit *exit) {
    native_compiler *compiler = self->compiler;
    jump_aim(from, compiler->space.stubs + compiler->stub_count * STUB_BYTES);
    compiler->space.records[compiler->stub_count++] = (stub){exit, from, 0};
}

side_exit *trace_leave_if(trace *self, condition holds) {
    side_exit *exit = trace_exit(self, EXIT_GO_ON);
    trace_link(self, put_jump(self->code, holds, NULL), exit);
    return exit;
}

void trace_jump(trace *self, const void *target) {
    stub *branch = self->last_branch ? &self->compiler->space.records[self->last_branch - 1] : NULL;
    if (self->code->next == self->address && !self->has_label) {
        self->address = target;
    } else if (branch && branch->from == self->code->next) {
        /* So that a loop takes one jump for each round. */
        jump_invert(branch->from);
        jump_aim(branch->from, target);
        branch->from = put_jump(self->code, ALWAYS,
                                self->compiler->space.stubs + (self->last_branch - 1) * STUB_BYTES);
    } else {
        put_jump(self->code, ALWAYS, target);
    }
}

static uint32_t register_named(word offset) {
    return (uint32_t)offset / sizeof(mdn_value);
}

/* Where a call or return that soon follows wants the result, or else where its register last was.
 */
reg trace_wanted(const trace *self, bool is_float) {
    const word *pc = self->next;
    uint32_t passed_as = UINT32_MAX;
    for (size_t count = 0; count < LOOKAHEAD; count++, pc += site_of(pc)->words) {
        opcode code = site_of(pc)->opcode;
        if (code == OP_CALL || code == OP_CALL_KNOWN) {
            passed_as = self->target - site_of(pc)->top - 1;
        } else if (code == OP_TAIL_CALL || code == OP_TAIL_KNOWN) {
            passed_as = self->target;
        } else if (code == OP_RETURN && register_named(pc[WORD_OPERANDS]) == self->target) {
            return RESULT;
        }
        if (opcode_table[code].kind == KIND_CONTROL) {
            break;
        }
    }
    if (passed_as < PASSED_REGISTERS) {
        return machine_passed_in(passed_as, is_float);
    }
    return self->target < MAPPED_REGISTERS ? self->machine.now.of[self->target].place : NO_REG;
}

reg trace_result(trace *self) {
    self->machine.locked = 0;
    return registers_take(&self->machine, GENERAL_SET,
                          self->live_after & ~register_bit(self->target),
                          trace_wanted(self, false));
}

reg trace_fresh(trace *self, bool is_float) {
    return registers_take(&self->machine, is_float ? FLOAT_SET : GENERAL_SET, UINT64_MAX,
                          trace_wanted(self, is_float));
}

const word *trace_yield(trace *self, binding result) {
    registers_define(&self->machine, self->target, result);
    return self->next;
}

const word *trace_yield_in(trace *self, reg result, known_type type) {
    return trace_yield(self, (binding){.type = type, .place = result});
}

known_type trace_expected_type(const trace *self, const binding *value) {
    mdn_value likely;
    return value->type == ANY_TYPE && preview_value(&self->ahead, value, &likely) ? type_of(likely)
                                                                                  : value->type;
}

static binding *add_outsider(trace *self, binding value) {
    self->outsiders[self->operand_count] = value;
    return self->operands[self->operand_count] = &self->outsiders[self->operand_count];
}

binding *trace_add_operand(trace *self, uint64_t index) {
    binding *value = add_outsider(self, in_frame(index));
    if (index < MAPPED_REGISTERS) {
        value = self->operands[self->operand_count] = &self->machine.now.of[index];
    }
    self->operand_count++;
    return value;
}

/* Some constants are plain numbers or addresses, which have no type. */
static binding constant_operand(const trace *self, char letter, mdn_value constant) {
    bool is_raw = (self->kind == KIND_CONTROL && self->opcode != OP_RETURN_K) ||
                  self->opcode == OP_SLOT || self->opcode == OP_SET_SLOT;
    if (letter == 'G' && has_type(constant, TYPE_CLOSURE)) {
        constant = slot_of(constant, 0);
    } else if (letter == 'G') {
        return (binding){.constant = constant, .place = AT_SLOT_OF_CONSTANT};
    }
    return is_raw || letter == 'G' ? (binding){.constant = constant, .place = AT_CONSTANT}
                                   : of_constant(constant);
}

static void decode(trace *self, const word *pc) {
    const site *place = site_of(pc);
    const opcode_info *info = &opcode_table[place->opcode];
    self->pc = pc;
    self->next = pc + place->words;
    self->kind = info->kind;
    self->opcode = opcode_without_branch(place->opcode);
    self->target = register_named(pc[WORD_TARGET]);
    bool goes_on = info->kind != KIND_CONTROL || self->opcode == OP_PRIMITIVE;
    self->live_after = goes_on ? compiler_live_at(self->next) : 0;
    self->arrival = self->attempt > 0 ? MEETING : FORWARD;
    self->machine.locked = 0;
    self->operand_count = 0;
    const word *operand = pc + WORD_OPERANDS;
    for (const char *letter = info->shape; *letter; operand += opcode_operand_words(*letter++)) {
        if (*letter == 'R') {
            trace_add_operand(self, register_named(*operand));
        } else {
            add_outsider(self, constant_operand(self, *letter, code_read(operand)));
            self->operand_count++;
        }
    }
}

static const word *lower_instruction(trace *self, const word *pc) {
    decode(self, pc);
    preview_instruction(&self->ahead, pc, self->operands);
    const word *next = self->kind == KIND_CONTROL      ? lower_control(self)
                       : self->attempt >= LAST_ATTEMPT ? lower_generic(self)
                       : self->opcode >= OP_EQ         ? lower_test(self)
                       : self->opcode >= OP_ADD        ? lower_arithmetic(self)
                                                       : lower_data(self);
    preview_finish(&self->ahead, pc);
    self->attempt = 0;
    return next;
}

static bool is_shared(const site *place, arrival way) {
    return way == FORWARD ? place->joins || place->versions || place->copies > COPIES_MAX
                          : way != STRAIGHT;
}

static void stop_at(trace *self, const word *pc, exit_kind kind) {
    self->pc = pc;
    side_exit *exit = trace_exit(self, kind);
    exit->arrival = self->arrival;
    exit->attempt = 0;
    trace_link(self, put_jump(self->code, ALWAYS, NULL), exit);
}

static void follow(trace *self, const word *pc) {
    native_compiler *compiler = self->compiler;
    const uint8_t *bytes_end = self->code->next + TRACE_BYTES_MAX;
    size_t stubs_end = compiler->stub_count + TRACE_STUBS_MAX;
    size_t records_end = compiler->arena.used + TRACE_RECORD_BYTES_MAX;
    for (size_t count = 0; pc; count++) {
        context_set_live(&self->machine.now, compiler_live_at(pc));
        if (!compiler_can_start_at(compiler, pc)) {
            stop_at(self, pc, EXIT_POLL);
            return;
        }
        if (count == TRACE_INSTRUCTIONS_MAX || self->code->next > bytes_end ||
            compiler->stub_count > stubs_end || compiler->arena.used > records_end) {
            stop_at(self, pc, EXIT_GO_ON);
            return;
        }
        site *place = site_of(pc);
        compiler_touch(compiler, pc);
        self->pc = pc;
        if (is_shared(place, self->arrival) && !versions_arrive(self)) {
            return;
        }
        place->copies += self->attempt == 0 && place->copies <= COPIES_MAX;
        pc = lower_instruction(self, pc);
    }
}

/* The primitive allocates, and the code after the instruction takes over again. */
static void refill(trace *self, const side_exit *exit) {
    code_context after;
    context_restore(&after, exit->rejoin_state);
    self->attempt = LAST_ATTEMPT;
    lower_instruction(self, exit->pc);
    context_set_live(&self->machine.now, after.live);
    registers_conform(&self->machine, &after);
    put_jump(self->code, ALWAYS, exit->rejoin);
}

const void *trace_compile(native_compiler *compiler, const trace_start *start, assembler *code,
                          bool falls_in) {
    const side_exit *exit = start->exit;
    trace self = {.machine = {.code = *code, .board = compiler->board},
                  .compiler = compiler,
                  .address = code->next,
                  .has_label = falls_in,
                  .attempt = exit ? exit->attempt : 0,
                  .arrival = start->arrival};
    self.code = &self.machine.code;
    for (size_t index = 0; index < MAPPED_REGISTERS; index++) {
        self.machine.now.of[index] =
            start->known.live >> index & 1 ? start->known.of[index] : in_frame(index);
    }
    self.machine.now.live = start->known.live;
    preview_begin(&self.ahead, start);
    compiler_touch(compiler, start->pc);
    if (exit && exit->undo != MOVE) {
        put(self.code, exit->undo, exit->first, exit->second);
    }
    if (exit && exit->kind == EXIT_WRITE) {
        lower_barrier(&self, exit);
    } else if (exit && exit->kind == EXIT_REFILL) {
        refill(&self, exit);
    } else {
        follow(&self, start->pc);
    }
    *code = self.machine.code;
    return self.address;
}
