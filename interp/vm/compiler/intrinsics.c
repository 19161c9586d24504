#include "intrinsics.h"

typedef enum style {
    PLAIN,
    IMPLIED, /* `constant` is one more operand */
    FOLD,    /* more than two operands are combined from the left */
    TYPED,   /* the second operand is a record type */
    MAKE,    /* an object whose type is `constant` */
    LIST,
    NOT
} style;

enum {
    FOLD_MAX = 8,
    VARIANTS_MAX = 3,
    SWAPPED = 1 << 15 /* added to an opcode that takes the two operands in the other order */
};

struct intrinsic {
    const char *name;
    uint8_t minimum;
    uint8_t maximum;
    style style;
    uint16_t variants[VARIANTS_MAX]; /* the first whose shape suits the operands is taken */
    uintptr_t constant;
};

#define FIXNUM(number) ((uintptr_t)(number) << FIXNUM_SHIFT)
#define CONSTANT(index) ((index) << 8 | TAG_CONSTANT)
#define UNARY(name, code)                                                                          \
    { name, 1, 1, PLAIN, {OP_##code}, 0 }
#define BINARY(name, ...)                                                                          \
    { name, 2, 2, PLAIN, {__VA_ARGS__}, 0 }
#define TERNARY(name, ...)                                                                         \
    { name, 3, 3, PLAIN, {__VA_ARGS__}, 0 }
#define FOLDED(name, ...)                                                                          \
    { name, 2, FOLD_MAX, FOLD, {__VA_ARGS__}, 0 }
#define WITH(name, code, bits)                                                                     \
    { name, 1, 1, IMPLIED, {OP_##code}, bits }

static const intrinsic table[] = {
    UNARY("car", CAR),
    UNARY("cdr", CDR),
    UNARY("caar", CAAR),
    UNARY("cadr", CADR),
    UNARY("cdar", CDAR),
    UNARY("cddr", CDDR),
    UNARY("caddr", CADDR),
    UNARY("cadddr", CADDDR),
    UNARY("char?", CHAR),
    UNARY("abs", ABSOLUTE),
    UNARY("-", NEGATE),
    UNARY("pair?", PAIR),
    UNARY("number?", NUMBER),
    UNARY("openbox", OPEN_BOX),
    UNARY("vector-length", VECTOR_LENGTH),
    UNARY("string-length", STRING_LENGTH),
    UNARY("char->integer", CHAR_CODE),
    UNARY("sqrt", SQRT),
    WITH("null?", EQ_K, CONSTANT(2)),
    WITH("eof-object?", EQ_K, CONSTANT(4)),
    WITH("zero?", SAME_NUMBER_K, FIXNUM(0)),
    WITH("positive?", GREATER_K, FIXNUM(0)),
    WITH("negative?", LESS_K, FIXNUM(0)),
    WITH("even?", PARITY, FIXNUM(0)),
    WITH("odd?", PARITY, FIXNUM(1)),
    WITH("vector?", TYPE, FIXNUM(TYPE_VECTOR)),
    WITH("symbol?", TYPE, FIXNUM(TYPE_SYMBOL)),
    WITH("string?", TYPE, FIXNUM(TYPE_STRING)),
    BINARY("eq?", OP_EQ_K, OP_EQ_K + SWAPPED, OP_EQ),
    BINARY("eqv?", OP_EQ_K, OP_EQ_K + SWAPPED, OP_EQV),
    BINARY("equal?", OP_EQ_K, OP_EQ_K + SWAPPED, OP_EQUAL),
    BINARY("char=?", OP_SAME_CHAR_K, OP_SAME_CHAR_K + SWAPPED, OP_SAME_CHAR),
    BINARY("=", OP_SAME_NUMBER_K, OP_SAME_NUMBER_K + SWAPPED, OP_SAME_NUMBER),
    BINARY("<", OP_LESS_K, OP_GREATER_K + SWAPPED, OP_LESS),
    BINARY(">", OP_GREATER_K, OP_LESS_K + SWAPPED, OP_LESS + SWAPPED),
    BINARY("<=", OP_AT_MOST_K, OP_AT_LEAST_K + SWAPPED, OP_AT_MOST),
    BINARY(">=", OP_AT_LEAST_K, OP_AT_MOST_K + SWAPPED, OP_AT_MOST + SWAPPED),
    BINARY("quotient", OP_QUOTIENT_K, OP_QUOTIENT),
    BINARY("remainder", OP_REMAINDER_K, OP_REMAINDER),
    BINARY("modulo", OP_MODULO_K, OP_MODULO),
    BINARY("cons", OP_CONS_K, OP_CONS_KR, OP_CONS),
    BINARY("set-car!", OP_SET_CAR),
    BINARY("set-cdr!", OP_SET_CDR),
    BINARY("setbox", OP_SET_BOX),
    BINARY("vector-ref", OP_VECTOR_REF_K, OP_VECTOR_REF),
    BINARY("string-ref", OP_STRING_REF),
    BINARY("bytevector-u8-ref", OP_BYTE_REF),
    TERNARY("vector-set!", OP_VECTOR_SET_AT, OP_VECTOR_SET_K, OP_VECTOR_SET),
    TERNARY("string-set!", OP_STRING_SET),
    TERNARY("bytevector-u8-set!", OP_BYTE_SET),
    FOLDED("+", OP_ADD_K, OP_ADD_K + SWAPPED, OP_ADD),
    FOLDED("*", OP_MULTIPLY_K, OP_MULTIPLY_K + SWAPPED, OP_MULTIPLY),
    FOLDED("-", OP_SUBTRACT_K, OP_SUBTRACT_KR, OP_SUBTRACT),
    FOLDED("/", OP_DIVIDE_K, OP_DIVIDE),
    FOLDED("min", OP_MINIMUM),
    FOLDED("max", OP_MAXIMUM),
    {"%record?", 2, 2, TYPED, {OP_RECORD, OP_LOCAL_RECORD}, 0},
    {"%record-ref", 4, 4, TYPED, {OP_FIELD, OP_LOCAL_FIELD}, 0},
    {"%record-set!", 5, 5, TYPED, {OP_SET_FIELD, OP_SET_LOCAL_FIELD}, 0},
    {"%record", 2, 8, MAKE, {0}, TYPE_RECORD},
    {"vector", 1, 4, MAKE, {0}, TYPE_VECTOR},
    {"values", 2, 4, MAKE, {0}, TYPE_VALUES},
    {"newbox", 1, 1, MAKE, {0}, TYPE_BOX},
    {"list", 0, FOLD_MAX, LIST, {0}, 0},
    {"not", 1, 1, NOT, {OP_EQ_K}, CONSTANT(0)},
};

bool intrinsic_is_plain(const vm_state *vm, const primitive *row) {
    return row->function && row->function != vm->interp->call_host &&
           strcmp(row->name, "%prepare") != 0 && strcmp(row->name, "%next-form") != 0;
}

static bool applies(const intrinsic *entry, const node *call) {
    uint32_t count = call->count - 1;
    if (count < entry->minimum || count > entry->maximum) {
        return false;
    }
    /* The last variant must suit, so what it takes as constants must be constants. */
    const char *shape = entry->style == TYPED ? opcode_table[entry->variants[1]].shape : "";
    for (size_t index = 0; shape[index]; index++) {
        if (shape[index] == 'K' && call->children[index + 1]->kind != NODE_CONSTANT) {
            return false;
        }
    }
    return true;
}

const intrinsic *intrinsic_find(const node *call) {
    const primitive *row = call->primitive;
    for (const intrinsic *entry = table; entry < table + sizeof table / sizeof *table; entry++) {
        if (entry->name[0] == row->name[0] && strcmp(entry->name, row->name) == 0 &&
            applies(entry, call)) {
            return entry;
        }
    }
    return NULL;
}

static bool suits(const intrinsic *entry, unsigned code, const operand *operands) {
    const char *shape = opcode_table[code].shape;
    for (size_t index = 0; shape[index]; index++) {
        if ((shape[index] == 'K' && operands[index].kind != IN_CODE) ||
            (shape[index] == 'N' &&
             (operands[index].kind != IN_CODE || !is_fixnum(operands[index].value))) ||
            (shape[index] == 'G' && operands[index].kind != IN_STATIC)) {
            return false;
        }
    }
    /* eqv? and equal? are eq? only beside a constant that has no copies. */
    mdn_value constant = operands[1].value;
    bool weaker =
        code == OP_EQ_K && (entry->variants[2] == OP_EQV || entry->variants[2] == OP_EQUAL);
    return !weaker ||
           (mdn_is_ref(constant) ? has_type(constant, TYPE_SYMBOL) : !is_small_float(constant));
}

/* The last variant always suits. The operands are left in the order that the chosen one takes. */
static unsigned choose(const intrinsic *entry, operand *operands, bool *swapped) {
    for (const uint16_t *variant = entry->variants;; variant++) {
        operand mirrored[] = {operands[1], operands[0]};
        unsigned code = *variant & ~SWAPPED;
        *swapped = code != *variant;
        if (suits(entry, code, *swapped ? mirrored : operands)) {
            if (*swapped) {
                memcpy(operands, mirrored, sizeof mirrored);
            }
            return code;
        }
    }
}

static void emit_operation(generator *state, const node *call, const destination *to,
                           operand *operands) {
    bool swapped;
    unsigned code = choose(call->intrinsic, operands, &swapped);
    opcode_kind kind = opcode_table[code].kind;
    bool branches = kind == KIND_VALUE && to->kind == FOR_TEST;
    uint32_t target = branches || kind == KIND_EFFECT ? 0 : generate_target(state, call, to);
    instruction *item = emit(state, call, code + branches, target, operands);
    item->primitive = call->primitive;
    item->swapped = swapped;
    if (branches) {
        item->jump = to->yes;
        emit_jump(state, call, to->no);
    } else {
        generate_deliver(state, call, to,
                         kind == KIND_EFFECT ? in_code(VALUE_UNSPECIFIED) : in_register(target));
    }
}

static void emit_fold(generator *state, const node *call, const destination *to, operand *operands,
                      uint32_t count) {
    if (count > 2) {
        destination partial = for_value(emit_reserve(state, call));
        for (; count > 2; count--, operands++) {
            emit_operation(state, call, &partial, operands);
            operands[1] = in_register(partial.reg);
        }
    }
    emit_operation(state, call, to, operands);
}

static void emit_object(generator *state, const node *call, const destination *to,
                        const operand *operands, uint32_t count) {
    uint32_t target = generate_target(state, call, to);
    if (call->intrinsic->style == LIST) {
        emit_list(state, call, target, operands, count);
    } else {
        emit_make(state, call, target, (value_type)call->intrinsic->constant, operands, count);
    }
    generate_deliver(state, call, to, in_register(target));
}

/* An instruction reads a record type straight from its global. */
static bool is_global_type(const node *call, uint32_t index) {
    const intrinsic *entry = call->intrinsic;
    const node *argument = call->children[index + 1];
    bool is_type = entry->style == TYPED
                       ? index == 1
                       : entry->style == MAKE && entry->constant == TYPE_RECORD && index == 0;
    return is_type && argument->kind == NODE_GLOBAL && argument->bound;
}

bool intrinsic_is_test(const node *call) {
    return call->intrinsic && call->intrinsic->variants[0] &&
           opcode_table[call->intrinsic->variants[0]].kind == KIND_VALUE && !is_broken(call);
}

void intrinsic_generate(generator *state, const node *call, const destination *to) {
    const intrinsic *entry = call->intrinsic;
    if (entry->style == NOT && to->kind == FOR_TEST && !is_broken(call)) {
        destination opposite = {FOR_TEST, emit_reserve(state, call), to->no, to->yes, false};
        generate(state, call->children[1], &opposite);
        return;
    }
    uint32_t count = call->count - 1;
    operand operands[FOLD_MAX + 1];
    for (uint32_t index = 0; index < count; index++) {
        const node *argument = call->children[index + 1];
        operands[index] = is_global_type(call, index)
                              ? in_static(mdn_object_at(argument->global))
                              : generate_operand(state, argument, call->assigns);
    }
    operands[count] = in_code(mdn_from_bits(entry->constant));
    if (is_broken(call)) {
        generate_fallback(state, call, to, operands, count);
    } else if (entry->style == FOLD) {
        emit_fold(state, call, to, operands, count);
    } else if (entry->style == MAKE || entry->style == LIST) {
        emit_object(state, call, to, operands, count);
    } else {
        emit_operation(state, call, to, operands);
    }
}
