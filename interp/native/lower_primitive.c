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

static const word *make_any(trace *self, unsigned unused) {
    (void)unused;
    return lower_object(self, (value_type)to_fixnum(self->operands[0]->constant),
                        self->operands + 1, self->operand_count - 1);
}

static const word *follow_path(trace *self, unsigned unused) {
    (void)unused;
    return lower_path(self, self->primitive->name + 1, strlen(self->primitive->name) - 2);
}

static const word *add_fixnums(trace *self, unsigned kind) {
    lower_guard(self, self->operands[0], FIXNUM_TYPE);
    lower_guard(self, self->operands[1], FIXNUM_TYPE);
    return lower_sum(self, kind);
}

static const word *test_same(trace *self, unsigned constant) {
    binding other = of_constant(mdn_from_bits(constant));
    return lower_identity_test(self, self->operands[0], constant ? &other : self->operands[1]);
}

static const word *order_fixnums(trace *self, unsigned relation) {
    return lower_fixnum_chain(self, relation);
}

static const word *make_sized(trace *self, unsigned unused) {
    (void)unused;
    binding zero = of_constant(from_fixnum(0));
    return lower_filled_vector(self, self->operand_count > 1 ? self->operands[1] : &zero);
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
    {"make-vector", 0, make_sized, 0},
    {"length", 1, count_pairs, 0},
    {"memq", 2, search, BY_IDENTITY},
    {"memv", 2, search, 0},
    {"%member", 2, search, 0},
    {"assq", 2, search, BY_IDENTITY | KEYED},
    {"assv", 2, search, KEYED},
    {"%assoc", 2, search, KEYED},
    {"<", 3, order_fixnums, LESS},
    {"<=", 3, order_fixnums, NOT_GREATER},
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
    /* These have instructions, but are also passed around, as in (sort items <). */
    {"cons", 2, make_filled, TYPE_PAIR},
    {"pair?", 1, test_type, TYPE_PAIR},
    {"null?", 1, test_same, 2 << 8 | TAG_CONSTANT},
    {"eq?", 2, test_same, 0},
    {"+", 2, add_fixnums, ADD},
    {"-", 2, add_fixnums, SUBTRACT},
    {"=", 2, order_fixnums, EQUAL},
    {"<", 2, order_fixnums, LESS},
    {">", 2, order_fixnums, GREATER},
    {"<=", 2, order_fixnums, NOT_GREATER},
};

static const inliner *find_inliner(const primitive *row, size_t count) {
    static const inliner path = {"", 1, follow_path, 0};
    static const inliner object = {"", 0, make_any, 0};
    if (count == 0 || count > TRACE_OPERANDS_MAX || count < row->minimum || count > row->maximum) {
        return NULL;
    }
    size_t steps = row->name[0] == 'c' ? strspn(row->name + 1, "ad") : 0;
    if (steps > 0 && strcmp(row->name + 1 + steps, "r") == 0) {
        return &path;
    }
    for (const inliner *entry = inliners; entry < inliners + sizeof inliners / sizeof *inliners;
         entry++) {
        if ((entry->operands == 0 || entry->operands == count) &&
            strcmp(entry->name, row->name) == 0) {
            return entry;
        }
    }
    return row == &fallback_make ? &object : NULL;
}

bool lower_can_inline(const trace *self, const primitive *row, uint64_t first, size_t count) {
    const inliner *entry = find_inliner(row, count);
    if (!entry || self->target >= MAPPED_REGISTERS ||
        row->function == self->compiler->vm->interp->call_host) {
        return false;
    }
    bool wants_fixnums = entry->lower == order_fixnums || entry->lower == add_fixnums;
    EACH_BIT(index, wants_fixnums ? registers_under(first + count) & ~registers_under(first) : 0) {
        if (!type_implies(FIXNUM_TYPE, trace_expected_type(self, &self->machine.now.of[index]))) {
            return false;
        }
    }
    return entry->lower != make_any ||
           (first < MAPPED_REGISTERS && self->machine.now.of[first].place == AT_CONSTANT);
}

const word *lower_primitive(trace *self, const primitive *row, uint64_t first, size_t count) {
    const inliner *entry = find_inliner(row, count);
    self->primitive = row;
    self->operand_count = 0;
    for (size_t index = 0; index < count; index++) {
        trace_add_operand(self, first + index);
    }
    return entry ? entry->lower(self, entry->variant) : NULL;
}
