/* Tests. One that yields a boolean branches too, so that its value is a constant on each way. */
#include "lower.h"

enum { SHORTCUTS_MAX = 6 };

/* Jumps that settle a test before its last condition. No value may move between the first of them
 * and the decision. */
typedef struct question {
    size_t count;
    jump shortcuts[SHORTCUTS_MAX];
    bool answers[SHORTCUTS_MAX];
    known_type shown; /* of the first operand, if the test holds */
} question;

static void add_shortcut(question *asked, jump from, bool answer) {
    if (from) {
        asked->answers[asked->count] = answer;
        asked->shortcuts[asked->count++] = from;
    }
}

static void settle_if(trace *self, question *asked, condition holds, bool answer) {
    add_shortcut(asked, put_jump(self->code, holds, NULL), answer);
}

static bool is_branch(const trace *self) {
    return self->kind == KIND_IF || self->kind == KIND_UNLESS;
}

/* Changes the context to that after the answer, and yields where that leads. Emits nothing. */
static const word *follow_answer(trace *self, const question *asked, bool answer) {
    if (answer && asked->shown != ANY_TYPE) {
        registers_learn(&self->machine, self->operands[0], asked->shown);
    }
    if (!is_branch(self)) {
        opcode user = opcode_without_branch(site_of(self->next)->opcode);
        self->arrival = user == OP_RETURN || user == OP_EQ_K ? self->arrival : MEETING;
        return trace_yield(self, of_constant(from_bool(answer)));
    }
    const word *pc = answer == (self->kind == KIND_IF) ? jump_target(self->pc) : self->next;
    self->arrival = pc <= self->pc ? BACKWARD : self->arrival;
    return pc;
}

static side_exit *exit_for(trace *self, const question *asked, bool answer) {
    code_context before = self->machine.now;
    arrival way = self->arrival;
    const word *pc = follow_answer(self, asked, answer);
    context_set_live(&self->machine.now, compiler_live_at(pc));
    side_exit *exit = trace_exit(self, EXIT_GO_ON);
    exit->pc = pc;
    exit->attempt = 0;
    exit->arrival = self->arrival;
    self->machine.now = before;
    self->arrival = way;
    return exit;
}

static bool likely_answer(const trace *self) {
    if (is_branch(self) && jump_target(self->pc) <= self->pc) {
        return self->kind == KIND_IF;
    }
    return self->ahead.forecast == WILL_YIELD ? is_true(self->ahead.result) : self->kind != KIND_IF;
}

static const word *decide(trace *self, const question *asked, condition holds) {
    bool is_settled = holds == ALWAYS || holds == NEVER;
    bool answer = is_settled ? holds == ALWAYS : likely_answer(self);
    if (is_settled && asked->count == 0) {
        return follow_answer(self, asked, answer);
    }
    side_exit *other = exit_for(self, asked, !answer);
    if (!is_settled) {
        trace_link(self, put_jump(self->code, answer ? opposite(holds) : holds, NULL), other);
        self->last_branch = self->compiler->stub_count;
    }
    for (size_t index = 0; index < asked->count; index++) {
        if (asked->answers[index] == answer) {
            jump_land(self->code, asked->shortcuts[index]);
            self->last_branch = 0;
        } else {
            trace_link(self, asked->shortcuts[index], other);
        }
    }
    return follow_answer(self, asked, answer);
}

const word *lower_decision(trace *self, condition holds) {
    return decide(self, &(question){0}, holds);
}

static known_type kind_of_object(known_type type) {
    return type >= FIRST_RECORD_TYPE ? TYPE_RECORD : type;
}

static bool may_share_type(known_type left, known_type right) {
    return left == ANY_TYPE || right == ANY_TYPE || kind_of_object(left) == kind_of_object(right);
}

const word *lower_type_test(trace *self, known_type type) {
    binding *value = self->operands[0];
    if (value->type != ANY_TYPE) {
        return lower_decision(self, type_implies(value->type, type) ? ALWAYS : NEVER);
    }
    question asked = {.shown = type};
    jump not_object;
    reg held = registers_load(&self->machine, value, NO_REG);
    condition holds = lower_type_condition(self, held, type, &not_object);
    add_shortcut(&asked, not_object, false);
    return decide(self, &asked, holds);
}

const word *lower_identity_test(trace *self, binding *left, binding *right) {
    if (left->place == AT_CONSTANT && right->place == AT_CONSTANT) {
        return lower_decision(self, mdn_same(left->constant, right->constant) ? ALWAYS : NEVER);
    }
    if (!may_share_type(left->type, right->type)) {
        return lower_decision(self, NEVER);
    }
    reg held = registers_load(&self->machine, left, NO_REG);
    put(self->code, COMPARE, in(held), registers_source(&self->machine, right));
    return lower_decision(self, EQUAL);
}

/* Whether a value of this type is like no other. */
static bool is_unique(known_type type, opcode code) {
    if (code == OP_EQUAL || type_is_immediate(type)) {
        return type == TYPE_SYMBOL || (type_is_immediate(type) && type != SMALL_FLOAT_TYPE);
    }
    return type != ANY_TYPE && (type < TYPE_FLONUM || type > TYPE_RATNUM);
}

/* NOT_ABOVE if an object's type is from `first` to `last`. */
static void compare_types(trace *self, reg object, value_type first, value_type last) {
    put(self->code, MOVE, in(SCRATCH), header_part(object, MDN_HEADER_TYPE_SHIFT));
    put(self->code, SUBTRACT, in(SCRATCH), number(first));
    put(self->code, COMPARE, in(SCRATCH), number(last - first));
}

static const word *test_likeness(trace *self) {
    assembler *code = self->code;
    if (is_unique(self->operands[0]->type, self->opcode) ||
        is_unique(self->operands[1]->type, self->opcode)) {
        return lower_identity_test(self, self->operands[0], self->operands[1]);
    }
    question asked = {0};
    jump unused;
    reg left = registers_load(&self->machine, self->operands[0], NO_REG);
    reg right = registers_load(&self->machine, self->operands[1], NO_REG);
    put(code, COMPARE, in(left), in(right));
    settle_if(self, &asked, EQUAL, true);
    side_exit *undecided =
        trace_leave_if(self, lower_type_condition(self, left, SMALL_FLOAT_TYPE, &unused));
    put(code, MOVE, in(SCRATCH), in(left));
    put(code, AND, in(SCRATCH), in(right));
    put(code, TEST, in(SCRATCH), number(1));
    settle_if(self, &asked, EQUAL, false);
    if (self->opcode == OP_EQV) {
        compare_types(self, left, TYPE_FLONUM, TYPE_RATNUM);
    } else {
        put(code, COMPARE, header_part(left, MDN_HEADER_TYPE_SHIFT), number(TYPE_SYMBOL));
    }
    trace_link(self, put_jump(code, self->opcode == OP_EQV ? NOT_ABOVE : NOT_EQUAL, NULL),
               undecided);
    return decide(self, &asked, NEVER);
}

static const word *test_number(trace *self) {
    known_type type = self->operands[0]->type;
    if (type != ANY_TYPE) {
        bool holds = type == FIXNUM_TYPE || type == SMALL_FLOAT_TYPE ||
                     (type >= TYPE_FLONUM && type <= TYPE_RATNUM);
        return lower_decision(self, holds ? ALWAYS : NEVER);
    }
    question asked = {0};
    jump unused;
    reg held = registers_load(&self->machine, self->operands[0], NO_REG);
    settle_if(self, &asked, lower_type_condition(self, held, FIXNUM_TYPE, &unused), true);
    settle_if(self, &asked, lower_type_condition(self, held, SMALL_FLOAT_TYPE, &unused), true);
    put(self->code, TEST, in(held), number(1));
    settle_if(self, &asked, EQUAL, false);
    compare_types(self, held, TYPE_FLONUM, TYPE_RATNUM);
    return decide(self, &asked, NOT_ABOVE);
}

const word *lower_procedure_test(trace *self) {
    question asked = {0};
    reg held = registers_load(&self->machine, self->operands[0], NO_REG);
    put(self->code, TEST, in(held), number(1));
    settle_if(self, &asked, EQUAL, false);
    compare_types(self, held, TYPE_CLOSURE, TYPE_PARAMETER);
    return decide(self, &asked, NOT_ABOVE);
}

static const word *test_record(trace *self) {
    binding *value = self->operands[0];
    question asked = {.shown = lower_record_type(self, self->operands[1])};
    if (!may_share_type(value->type, TYPE_RECORD)) {
        return lower_decision(self, NEVER);
    }
    if (value->type == asked.shown && asked.shown != TYPE_RECORD) {
        return lower_decision(self, ALWAYS);
    }
    /* In a series of such tests, the later ones then have only the record's type to compare. */
    if (self->attempt == 0 && trace_expected_type(self, value) == TYPE_RECORD) {
        lower_guard(self, value, TYPE_RECORD);
    }
    reg held = registers_load(&self->machine, value, NO_REG);
    if (value->type == ANY_TYPE) {
        jump not_object;
        condition holds = lower_type_condition(self, held, TYPE_RECORD, &not_object);
        add_shortcut(&asked, not_object, false);
        settle_if(self, &asked, opposite(holds), false);
    }
    lower_compare_record(self, held, self->operands[1]);
    return decide(self, &asked, EQUAL);
}

static const word *test_order(trace *self, condition relation) {
    return lower_order(self, &relation) ? lower_decision(self, relation) : lower_generic(self);
}

const word *lower_character_order(trace *self, condition relation) {
    reg left = lower_guarded(self, self->operands[0], CHARACTER_TYPE);
    lower_guard(self, self->operands[1], CHARACTER_TYPE);
    put(self->code, COMPARE, in(left), registers_source(&self->machine, self->operands[1]));
    return lower_decision(self, relation);
}

const word *lower_fixnum_chain(trace *self, condition relation) {
    question asked = {0};
    reg held[3] = {0};
    for (size_t index = 0; index < self->operand_count; index++) {
        held[index] = lower_guarded(self, self->operands[index], FIXNUM_TYPE);
    }
    put(self->code, COMPARE, in(held[0]), in(held[1]));
    if (self->operand_count == 3) {
        settle_if(self, &asked, opposite(relation), false);
        put(self->code, COMPARE, in(held[1]), in(held[2]));
    }
    return decide(self, &asked, relation);
}

static const word *test_parity(trace *self) {
    reg held = lower_guarded(self, self->operands[0], FIXNUM_TYPE);
    put(self->code, TEST, in(held), number(from_fixnum(1).bits));
    return lower_decision(self, self->operands[1]->constant.bits ? NOT_EQUAL : EQUAL);
}

const word *lower_test(trace *self) {
    /* An answer that went straight to the frame would be written on both ways. */
    if (self->kind == KIND_VALUE && self->target >= MAPPED_REGISTERS) {
        return lower_generic(self);
    }
    switch (self->opcode) {
    case OP_EQ ... OP_EQ_K:
        return lower_identity_test(self, self->operands[0], self->operands[1]);
    case OP_EQV ... OP_EQUAL:
        return self->attempt > 0 ? lower_generic(self) : test_likeness(self);
    case OP_SAME_NUMBER ... OP_SAME_NUMBER_K:
        return test_order(self, EQUAL);
    case OP_LESS ... OP_LESS_K:
        return test_order(self, LESS);
    case OP_GREATER_K:
        return test_order(self, GREATER);
    case OP_AT_MOST ... OP_AT_MOST_K:
        return test_order(self, NOT_GREATER);
    case OP_AT_LEAST_K:
        return test_order(self, NOT_LESS);
    case OP_SAME_CHAR ... OP_SAME_CHAR_K:
        return self->attempt > 0 ? lower_generic(self) : lower_character_order(self, EQUAL);
    case OP_PARITY:
        return self->attempt > 0 ? lower_generic(self) : test_parity(self);
    case OP_PAIR:
        return lower_type_test(self, TYPE_PAIR);
    case OP_TYPE:
        return lower_type_test(self, (known_type)to_fixnum(self->operands[1]->constant));
    case OP_CHAR:
        return lower_type_test(self, CHARACTER_TYPE);
    case OP_NUMBER:
        return test_number(self);
    default:
        return test_record(self);
    }
}
