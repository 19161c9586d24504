/* Primitives that have no instruction of their own, but whose common case is a few of the
 * processor's. Any other case goes to the second attempt, which calls them. */
#include "interp/vm/compiler/fallbacks.h"
#include "lower.h"

enum { WALK_STEPS_MAX = 1 << 20 };
enum { BY_IDENTITY = 1, KEYED = 2 };

typedef struct list_walk {
    reg rest;
    side_exit *exit;
    const void *again;
    jump ended;
} list_walk;

typedef struct inliner {
    const char *name;
    size_t operands; /* 0 for any number */
    const word *(*lower)(trace *self, unsigned variant);
    unsigned variant;
} inliner;

static const word *make_filled(trace *self, unsigned type) {
    return lower_object(self, type, self->operands, self->operand_count);
}

static const word *length_of(trace *self, unsigned type) {
    return lower_length(self, type);
}

static const word *test_type(trace *self, unsigned type) {
    return lower_type_test(self, (known_type)type);
}

static const word *test_procedure(trace *self, unsigned unused) {
    (void)unused;
    return lower_procedure_test(self);
}

static const word *test_boolean(trace *self, unsigned unused) {
    (void)unused;
    registers_copy(&self->machine, in(SCRATCH), self->operands[0]);
    put(self->code, OR, in(SCRATCH), number(VALUE_TRUE.bits ^ VALUE_FALSE.bits));
    put(self->code, COMPARE, in(SCRATCH), number(VALUE_TRUE.bits));
    return lower_decision(self, EQUAL);
}

static const word *test_fixnum(trace *self, unsigned answer) {
    lower_guard(self, self->operands[0], FIXNUM_TYPE);
    return lower_decision(self, answer);
}

static const word *order_characters(trace *self, unsigned relation) {
    return lower_character_order(self, relation);
}

static const word *make_inexact(trace *self, unsigned unused) {
    (void)unused;
    return lower_to_float(self);
}

/* Up to the surrogates, every number is a character. */
static const word *make_character(trace *self, unsigned first_surrogate) {
    reg code_point = lower_guarded(self, self->operands[0], FIXNUM_TYPE);
    put(self->code, COMPARE, in(code_point), number(from_fixnum(first_surrogate).bits));
    trace_leave_if(self, NOT_BELOW);
    reg result = trace_result(self);
    put(self->code, MOVE, in(result), in(code_point));
    put(self->code, SHIFT_LEFT, in(result), number(8 - FIXNUM_SHIFT));
    put(self->code, OR, in(result), number(TAG_CHARACTER));
    return trace_yield_in(self, result, CHARACTER_TYPE);
}

static const word *order_three(trace *self, unsigned relation) {
    return lower_fixnum_chain(self, relation);
}

static const word *make_sized(trace *self, unsigned unused) {
    (void)unused;
    return lower_filled_vector(self, self->operands[1]);
}

/* Walks a list in `rest`, with the steps left in SPARE, as far as the test of its first pair. */
static list_walk begin_walk(trace *self, binding *list, reg rest) {
    assembler *code = self->code;
    registers_copy(&self->machine, in(rest), list);
    put(code, MOVE, in(SPARE), number(from_fixnum(WALK_STEPS_MAX).bits));
    list_walk walk = {.rest = rest, .exit = trace_exit(self, EXIT_GO_ON)};
    put_loop_padding(code);
    walk.again = code->next;
    condition is_pair = lower_type_condition(self, rest, TYPE_PAIR, &walk.ended);
    trace_link(self, put_jump(code, opposite(is_pair), NULL), walk.exit);
    return walk;
}

/* Goes on after the last pair of a proper list. A circular one runs out of steps. */
static void end_walk(trace *self, const list_walk *walk) {
    assembler *code = self->code;
    put(code, MOVE, in(walk->rest), slot_at(walk->rest, 1));
    put(code, SUBTRACT, in(SPARE), number(from_fixnum(1).bits));
    put_jump(code, NOT_EQUAL, walk->again);
    trace_link(self, put_jump(code, ALWAYS, NULL), walk->exit);
    jump_land(code, walk->ended);
    put(code, COMPARE, in(walk->rest), number(VALUE_NULL.bits));
    trace_link(self, put_jump(code, NOT_EQUAL, NULL), walk->exit);
}

static const word *count_pairs(trace *self, unsigned unused) {
    (void)unused;
    list_walk walk = begin_walk(self, self->operands[0], trace_fresh(self, false));
    end_walk(self, &walk);
    put(self->code, MOVE, in(walk.rest), number(from_fixnum(WALK_STEPS_MAX).bits));
    put(self->code, SUBTRACT, in(walk.rest), in(SPARE));
    return trace_yield_in(self, walk.rest, FIXNUM_TYPE);
}

static const word *search(trace *self, unsigned how) {
    assembler *code = self->code;
    binding *wanted = self->operands[0];
    if (!(how & BY_IDENTITY)) {
        /* These are alike only if they are the same. */
        known_type type = trace_expected_type(self, wanted);
        lower_guard(self, wanted,
                    type_is_immediate(type) && type != SMALL_FLOAT_TYPE ? type : TYPE_SYMBOL);
    }
    reg key = registers_load(&self->machine, wanted, NO_REG);
    list_walk walk = begin_walk(self, self->operands[1], trace_fresh(self, false));
    reg holder = how & KEYED ? SCRATCH : walk.rest;
    if (how & KEYED) {
        jump not_object;
        put(code, MOVE, in(holder), slot_at(walk.rest, 0));
        condition is_pair = lower_type_condition(self, holder, TYPE_PAIR, &not_object);
        trace_link(self, not_object, walk.exit);
        trace_link(self, put_jump(code, opposite(is_pair), NULL), walk.exit);
    }
    put(code, COMPARE, slot_at(holder, 0), in(key));
    jump found = put_jump(code, EQUAL, NULL);
    end_walk(self, &walk);
    put(code, MOVE, in(holder), number(VALUE_FALSE.bits));
    jump_land(code, found);
    put(code, MOVE, in(walk.rest), in(holder));
    return trace_yield_in(self, walk.rest, ANY_TYPE);
}

static const inliner inliners[] = {
    {"vector", 0, make_filled, TYPE_VECTOR},
    {"%record", 0, make_filled, TYPE_RECORD},
    {"make-vector", 2, make_sized, 0},
    {"length", 1, count_pairs, 0},
    {"memq", 2, search, BY_IDENTITY},
    {"memv", 2, search, 0},
    {"%member", 2, search, 0},
    {"assq", 2, search, BY_IDENTITY | KEYED},
    {"assv", 2, search, KEYED},
    {"%assoc", 2, search, KEYED},
    {"<", 3, order_three, LESS},
    {"<=", 3, order_three, NOT_GREATER},
    {"bytevector-length", 1, length_of, TYPE_BYTEVECTOR},
    {"bytevector?", 1, test_type, TYPE_BYTEVECTOR},
    {"box?", 1, test_type, TYPE_BOX},
    {"procedure?", 1, test_procedure, 0},
    {"boolean?", 1, test_boolean, 0},
    {"integer?", 1, test_fixnum, ALWAYS},
    {"exact-integer?", 1, test_fixnum, ALWAYS},
    {"real?", 1, test_fixnum, ALWAYS},
    {"exact?", 1, test_fixnum, ALWAYS},
    {"inexact?", 1, test_fixnum, NEVER},
    {"char<?", 2, order_characters, LESS},
    {"char>?", 2, order_characters, GREATER},
    {"char<=?", 2, order_characters, NOT_GREATER},
    {"char>=?", 2, order_characters, NOT_LESS},
    {"inexact", 1, make_inexact, 0},
    {"exact->inexact", 1, make_inexact, 0},
    {"integer->char", 1, make_character, 0xd800},
};

bool lower_primitive(trace *self, const primitive *row, const word **next) {
    size_t count = self->operand_count;
    if (row == &fallback_make && self->operands[0]->place == AT_CONSTANT) {
        *next = lower_object(self, (value_type)to_fixnum(self->operands[0]->constant),
                             self->operands + 1, count - 1);
        return true;
    }
    size_t steps = row->name[0] == 'c' ? strspn(row->name + 1, "ad") : 0;
    if (steps > 0 && strcmp(row->name + 1 + steps, "r") == 0) {
        *next = lower_path(self, row->name + 1, steps);
        return true;
    }
    for (const inliner *entry = inliners; entry < inliners + sizeof inliners / sizeof *inliners;
         entry++) {
        if (count > 0 && (entry->operands == 0 || entry->operands == count) &&
            strcmp(entry->name, row->name) == 0) {
            *next = entry->lower(self, entry->variant);
            return true;
        }
    }
    return false;
}
