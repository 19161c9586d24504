/* The generator's repertoire. */
#include "stress/check/operands.h"

static void allocate(generator *self) {
    static const operation_kind kinds[] = {OPERATION_FILLED, OPERATION_BLANK, OPERATION_NEW};
    uint32_t choice = generator_below(self, 8);
    emit_allocation(self, kinds[choice < 2 ? choice : 2]);
}

static void allocate_big(generator *self) {
    static const operation_kind kinds[] = {OPERATION_FILLED, OPERATION_BLANK, OPERATION_NEW,
                                           OPERATION_NEW, OPERATION_PINNED};
    if (can_afford_more(self)) {
        give_big_shape(self, emit_allocation(self, kinds[generator_below(self, 5)]));
    }
}

static void allocate_pinned(generator *self) {
    emit_allocation(self, OPERATION_PINNED);
}

static void use_static(generator *self) {
    if (generator_one_in(self, 4 + 16 * (uint32_t)self->oracle->static_count)) {
        check_operation *operation = emit_allocation(self, OPERATION_STATIC);
        if (can_afford_more(self) && generator_one_in(self, 32)) {
            give_big_shape(self, operation);
        }
    } else if (self->oracle->static_count > 0) {
        emit(self, OPERATION_RECALL, new_focus(self), 0, 0)->number =
            generator_below(self, self->oracle->static_count);
    }
}

static void make_garbage(generator *self) {
    check_operation *operation = emit(self, OPERATION_GARBAGE, 0, 0, 0);
    give_small_shape(self, operation);
    if (can_afford_more(self) && generator_one_in(self, 8)) {
        operation->bytes = generator_scale(self, 13);
        operation->times = repetitions(self, 7);
    } else if (can_afford_more(self)) {
        operation->times = repetitions(self, 12);
    }
}

/* A list, or with the second field a comb or a ladder that overflows a small mark stack. */
static void grow_chain(generator *self) {
    if (!can_afford_more(self)) {
        return;
    }
    check_operation *link = emit_allocation(self, OPERATION_NEW);
    link->number += 2;
    *(generator_one_in(self, 2) ? &link->first : &link->second) = link->target;
    link->times = repetitions(self, generator_one_in(self, 8) ? 16 : 9);
    perhaps_keep_focus(self);
}

static void close_cycle(generator *self) {
    unsigned tail = young_register(self);
    unsigned head = (tail + 1) % ORACLE_YOUNG_REGISTERS;
    emit(self, OPERATION_NEW, tail, any_register(self), tail)->number = 2;
    emit(self, OPERATION_NEW, head, tail, any_register(self))->number =
        1 + generator_below(self, 3);
    if (generator_one_in(self, 2)) {
        check_operation *middle = emit(self, OPERATION_NEW, head, head, tail);
        middle->number = 1 + generator_below(self, 2);
        middle->times = generator_scale(self, 3);
    }
    emit(self, OPERATION_GIVE, tail, head, 0)->number = 1;
    self->focus = tail;
}

static void use_anchor(generator *self) {
    unsigned anchor = any_anchor(self);
    if (slots_of(self, anchor) == 0 || generator_one_in(self, 2000)) {
        check_operation *table = emit(self, OPERATION_BLANK, anchor, 0, 0);
        table->number = 2 * generator_scale(self, 8);
        if (can_afford_more(self) && generator_one_in(self, 3)) {
            give_big_shape(self, table);
        }
    } else if (generator_one_in(self, 2)) {
        emit(self, OPERATION_LOAD, new_focus(self), anchor, 0)->number = filled_slot(self, anchor);
    } else {
        emit(self, OPERATION_GIVE, anchor, young_register(self), 0)->number =
            any_slot(self, anchor);
    }
}

static void load(generator *self) {
    unsigned holder = any_holder(self);
    check_operation *operation = emit(self, OPERATION_LOAD, new_focus(self), holder, 0);
    operation->number = filled_slot(self, holder);
    if (operation->target == holder && generator_one_in(self, 8)) {
        operation->times = generator_scale(self, 6);
    }
}

static void store(generator *self) {
    unsigned holder = any_holder(self);
    check_operation *operation = emit(self, OPERATION_STORE, holder, any_register(self), 0);
    operation->number = any_slot(self, holder);
    if (can_afford_more(self) && generator_one_in(self, 64)) {
        operation->times = generator_scale(self, 10);
        self->allowance -= operation->times;
    }
}

/* Gives what may be an old object children that only it holds. */
static void sprout(generator *self) {
    unsigned holder = any_holder(self);
    check_operation *operation = emit(self, OPERATION_SPROUT, holder, any_register(self), 0);
    operation->number = any_slot(self, holder);
    operation->bytes = generator_one_in(self, 4) ? generator_scale(self, 6) : 0;
    if (can_afford_more(self) && slots_of(self, holder) > 16 && generator_one_in(self, 4)) {
        uint32_t times = repetitions(self, 17);
        operation->times = times < slots_of(self, holder) ? times : slots_of(self, holder);
    }
}

static void put_in_handle(generator *self, unsigned index) {
    emit(self, OPERATION_SWAP_HANDLE, index, 0, 0)->number = generator_scale(self, 10) - 1;
}

/* Moves the only reference to an object behind an incremental marker's back. */
static void hide(generator *self) {
    unsigned from = any_holder(self);
    unsigned to = any_holder(self);
    unsigned carrier = new_focus(self);
    emit(self, OPERATION_TAKE, carrier, from, 0)->number = filled_slot(self, from);
    uint32_t way = generator_below(self, 6);
    if (way < 3) {
        emit(self, OPERATION_GIVE, to, carrier, 0)->number = any_slot(self, to);
    } else if (way == 3) {
        emit(self, OPERATION_NEW, carrier, carrier, carrier)->number = 1;
    } else if (way == 4) {
        put_in_handle(self, carrier);
    }
}

static void shuffle_registers(generator *self) {
    unsigned source = any_register(self);
    operation_kind kind = generator_one_in(self, 2) ? OPERATION_COPY : OPERATION_NUMBER;
    emit(self, kind, new_focus(self), source, 0)->number = generator_below(self, 100);
}

static void scribble(generator *self) {
    unsigned index = any_register(self);
    const shadow_object *object = shadow_target(self->oracle->shadow[index]);
    if (object && object->byte_count > 0 && can_afford_more(self)) {
        self->allowance -= object->byte_count / 16;
        emit(self, OPERATION_SCRIBBLE, index, 0, 0);
    }
}

static check_operation *emit_pop(generator *self) {
    unsigned second = young_register(self);
    return emit(self, OPERATION_POP, new_focus(self), 0, second);
}

static void call_or_return(generator *self) {
    uint32_t way = generator_below(self, 9);
    if (way < 4) {
        operation_kind kind = way == 0 ? OPERATION_PUSH_OPEN : OPERATION_PUSH_SEALED;
        unsigned first = young_register(self);
        emit(self, kind, 0, first, any_register(self));
    } else if (way < 8) {
        emit_pop(self);
    } else {
        uint32_t depth = generator_below(self, self->oracle->depth);
        emit(self, OPERATION_SWAP_FRAME, new_focus(self), 0, 0)->number = depth;
    }
}

static void recurse_or_unwind(generator *self) {
    if (!can_afford_more(self)) {
        return;
    }
    if (generator_one_in(self, 2)) {
        emit_allocation(self, OPERATION_RECURSE)->times =
            repetitions(self, generator_one_in(self, 8) ? 16 : 8);
    } else {
        emit_pop(self)->times = 1 + generator_below(self, self->oracle->depth);
    }
}

static void use_handle(generator *self) {
    if (generator_one_in(self, 2)) {
        put_in_handle(self, new_focus(self));
    } else {
        emit(self, OPERATION_RELEASE, new_focus(self), 0, 0)->number =
            generator_scale(self, 10) - 1;
    }
}

static void use_ephemeron(generator *self) {
    unsigned start = any_register(self);
    for (unsigned offset = 0; offset < CHECK_REGISTERS && !generator_one_in(self, 16); offset++) {
        unsigned index = (start + offset) % CHECK_REGISTERS;
        const shadow_object *object = shadow_target(self->oracle->shadow[index]);
        if (object && object->kind == SHADOW_EPHEMERON) {
            unsigned second = young_register(self);
            emit(self, OPERATION_READ, new_focus(self), index, second);
            self->focus = generator_one_in(self, 2) ? second : self->focus;
            perhaps_keep_focus(self);
            return;
        }
    }
    emit_allocation(self, OPERATION_EPHEMERON);
}

/* Each value is the next one's key, and the list holds the last link first: the worst order. */
static void chain_ephemerons(generator *self) {
    unsigned root = generator_below(self, ORACLE_YOUNG_REGISTERS - 3);
    unsigned key = root + 1;
    unsigned value = root + 2;
    unsigned list = root + 3;
    emit(self, OPERATION_COPY, key, root, 0);
    for (uint32_t links = generator_scale(self, generator_one_in(self, 8) ? 7 : 3); links > 0;
         links--) {
        emit(self, OPERATION_BLANK, value, 0, 0)->number = 1;
        emit(self, OPERATION_EPHEMERON, key, key, value);
        emit(self, OPERATION_NEW, list, key, list)->number = 2;
        emit(self, OPERATION_COPY, key, value, 0);
    }
    emit(self, OPERATION_NUMBER, key, 0, 0);
    emit(self, OPERATION_NUMBER, value, 0, 0);
    self->focus = list;
}

static void use_identity(generator *self) {
    unsigned source = any_register(self);
    check_operation *operation = generator_one_in(self, 2)
                                     ? emit(self, OPERATION_IDENTIFY, 0, source, 0)
                                     : emit(self, OPERATION_FIND, new_focus(self), 0, 0);
    operation->number = generator_below(self, ORACLE_NAMES);
    if (operation->kind == OPERATION_FIND) {
        perhaps_keep_focus(self);
    }
}

static void use_finalizer(generator *self) {
    if (generator_one_in(self, 4)) {
        emit(self, OPERATION_FINALIZE, 0, 0, 0);
    } else if (self->oracle->finalizer_end < 64 || generator_one_in(self, 16)) {
        unsigned object = any_register(self);
        unsigned companion = any_register(self);
        operation_kind kind = generator_one_in(self, 2) ? OPERATION_WATCH : OPERATION_RESURRECT;
        check_operation *operation = emit(self, kind, young_register(self), object, companion);
        operation->bytes = generator_one_in(self, 3) ? generator_scale(self, 10) : 0;
    }
}

static void collect(generator *self) {
    if (can_afford_more(self) && generator_one_in(self, 4)) {
        bool verify = generator_one_in(self, 4);
        self->allowance -= (int64_t)self->oracle->census.cost * (verify ? 8 : 1);
        emit(self, verify ? OPERATION_VERIFY : OPERATION_COLLECT, 0, 0, 0);
    } else if (generator_one_in(self, 16)) {
        emit(self, OPERATION_SAMPLE, 0, 0, 0)->bytes =
            generator_one_in(self, 2) ? generator_scale(self, 14) : 0;
    }
}

/* Makes a heap without a limit grow and then shrink, with other work going on meanwhile. */
void habits_swell(generator *self) {
    enum { PIECE_BYTES = 1 << 20, PIECES = 64 };
    unsigned anchor = any_anchor(self);
    for (int piece = 0; piece < PIECES; piece++) {
        bool kept = piece < PIECES / 4;
        check_operation *bulk =
            emit(self, kept ? OPERATION_NEW : OPERATION_GARBAGE, anchor, anchor, anchor);
        bulk->number = 1;
        bulk->bytes = 1024 * generator_scale(self, 4);
        bulk->times = PIECE_BYTES / bulk->bytes;
        if (piece == PIECES / 4) {
            emit(self, OPERATION_NUMBER, anchor, 0, 0);
        }
        allocate(self);
        hide(self);
    }
    self->allowance += PIECES * PIECE_BYTES / 16;
}

void habits_drop_data(generator *self) {
    if (generator_one_in(self, 4)) {
        emit(self, OPERATION_FORGET, 0, 0, 0);
        emit(self, OPERATION_FINALIZE, 0, 0, 0);
        return;
    }
    for (unsigned index = 0; index < CHECK_REGISTERS; index++) {
        if (generator_one_in(self, index < ORACLE_YOUNG_REGISTERS ? 2 : 4)) {
            emit(self, OPERATION_NUMBER, index, 0, 0);
        }
    }
    if (self->oracle->depth > 0) {
        emit_pop(self)->times = 1 + generator_below(self, self->oracle->depth);
    }
}

static const struct {
    generator_habit *habit;
    uint32_t weight;
} repertoire[] = {
    {allocate, 40}, /* never left out, so that there is always a habit that applies */
    {use_anchor, 30},
    {load, 24},
    {store, 16},
    {sprout, 12},
    {hide, 16},
    {call_or_return, 12},
    {use_handle, 6},
    {shuffle_registers, 6},
    {close_cycle, 4},
    {use_ephemeron, 10},
    {use_identity, 8},
    {use_finalizer, 4},
    {allocate_pinned, 3},
    {use_static, 3},
    {scribble, 3},
    {make_garbage, 4},
    {allocate_big, 2},
    {grow_chain, 1},
    {recurse_or_unwind, 1},
    {chain_ephemerons, 1},
    {collect, 1},
};

enum { HABITS = sizeof repertoire / sizeof *repertoire };

void habits_draw(generator *self) {
    uint32_t weights[HABITS];
    uint32_t total = 0;
    for (size_t index = 0; index < HABITS; index++) {
        bool left_out = index > 0 && generator_one_in(self, 3);
        weights[index] = left_out ? 0 : repertoire[index].weight << generator_below(self, 3);
        total += weights[index];
    }
    self->lots[0] = repertoire[0].habit;
    for (size_t lot = 1; lot < GENERATOR_LOTS; lot++) {
        size_t index = 0;
        for (uint32_t ticket = generator_below(self, total); ticket >= weights[index]; index++) {
            ticket -= weights[index];
        }
        self->lots[lot] = repertoire[index].habit;
    }
}
