/* The generator's repertoire. */
#include "stress/check/operands.h"

static void allocate(generator *self) {
    static const operation_kind kinds[] = {OPERATION_FILLED, OPERATION_BLANK, OPERATION_NEW};
    uint32_t choice = dice_below(&self->dice, 8);
    emit_allocation(self, kinds[choice < 2 ? choice : 2]);
}

static void allocate_big(generator *self) {
    static const operation_kind kinds[] = {OPERATION_FILLED, OPERATION_BLANK, OPERATION_NEW,
                                           OPERATION_NEW, OPERATION_PINNED};
    if (can_afford_more(self)) {
        give_big_shape(self, emit_allocation(self, kinds[dice_below(&self->dice, 5)]));
    }
}

static void allocate_pinned(generator *self) {
    emit_allocation(self, OPERATION_PINNED);
}

static void use_static(generator *self) {
    if (dice_one_in(&self->dice, 4 + 16 * (uint32_t)self->oracle->static_count)) {
        check_operation *operation = emit_allocation(self, OPERATION_STATIC);
        if (can_afford_more(self) && dice_one_in(&self->dice, 32)) {
            give_big_shape(self, operation);
        }
    } else if (self->oracle->static_count > 0) {
        emit(self, OPERATION_RECALL, new_focus(self), 0, 0)->number =
            dice_below(&self->dice, self->oracle->static_count);
    }
}

static void make_garbage(generator *self) {
    check_operation *operation = emit(self, OPERATION_GARBAGE, 0, 0, 0);
    give_small_shape(self, operation);
    if (can_afford_more(self) && dice_one_in(&self->dice, 8)) {
        operation->bytes = dice_scale(&self->dice, 13);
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
    *(dice_one_in(&self->dice, 2) ? &link->first : &link->second) = link->target;
    link->times = repetitions(self, dice_one_in(&self->dice, 8) ? 16 : 9);
    perhaps_keep_focus(self);
}

static void close_cycle(generator *self) {
    unsigned tail = young_register(self);
    unsigned head = (tail + 1) % ORACLE_YOUNG_REGISTERS;
    emit(self, OPERATION_NEW, tail, any_register(self), tail)->number = 2;
    emit(self, OPERATION_NEW, head, tail, any_register(self))->number =
        1 + dice_below(&self->dice, 3);
    if (dice_one_in(&self->dice, 2)) {
        check_operation *middle = emit(self, OPERATION_NEW, head, head, tail);
        middle->number = 1 + dice_below(&self->dice, 2);
        middle->times = dice_scale(&self->dice, 3);
    }
    emit(self, OPERATION_GIVE, tail, head, 0)->number = 1;
    self->focus = tail;
}

static void use_anchor(generator *self) {
    unsigned anchor = any_anchor(self);
    if (slots_of(self, anchor) == 0 || dice_one_in(&self->dice, 2000)) {
        check_operation *table = emit(self, OPERATION_BLANK, anchor, 0, 0);
        table->number = 2 * dice_scale(&self->dice, 8);
        if (can_afford_more(self) && dice_one_in(&self->dice, 3)) {
            give_big_shape(self, table);
        }
    } else if (dice_one_in(&self->dice, 2)) {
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
    if (operation->target == holder && dice_one_in(&self->dice, 8)) {
        operation->times = dice_scale(&self->dice, 6);
    }
}

static void store(generator *self) {
    unsigned holder = any_holder(self);
    check_operation *operation = emit(self, OPERATION_STORE, holder, any_register(self), 0);
    operation->number = any_slot(self, holder);
    if (can_afford_more(self) && dice_one_in(&self->dice, 64)) {
        operation->times = dice_scale(&self->dice, 10);
        self->allowance -= operation->times;
    }
}

/* Gives what may be an old object children that only it holds. */
static void sprout(generator *self) {
    unsigned holder = any_holder(self);
    check_operation *operation = emit(self, OPERATION_SPROUT, holder, any_register(self), 0);
    operation->number = any_slot(self, holder);
    operation->bytes = dice_one_in(&self->dice, 4) ? dice_scale(&self->dice, 6) : 0;
    if (can_afford_more(self) && slots_of(self, holder) > 16 && dice_one_in(&self->dice, 4)) {
        uint32_t times = repetitions(self, 17);
        operation->times = times < slots_of(self, holder) ? times : slots_of(self, holder);
    }
}

/* Wide objects overflow a small mark stack. */
static void grow_bush(generator *self) {
    if (can_afford_more(self)) {
        unsigned last = any_register(self);
        check_operation *bush = emit(self, OPERATION_BUSH, new_focus(self), last, 0);
        bush->number = 1 + repetitions(self, dice_one_in(&self->dice, 4) ? 12 : 6);
        bush->bytes =
            dice_one_in(&self->dice, 2) ? dice_scale(&self->dice, 13) / bush->number * 8 : 0;
        perhaps_keep_focus(self);
    }
}

/* Many writes, with slices between them if there is garbage. */
static void work_through_table(generator *self) {
    static const operation_kind kinds[] = {OPERATION_SHUFFLE, OPERATION_SHUFFLE, OPERATION_GRAFT,
                                           OPERATION_TAG, OPERATION_REVIVE};
    unsigned table = dice_one_in(&self->dice, 2) ? any_anchor(self) : any_holder(self);
    unsigned other = dice_one_in(&self->dice, 2) ? any_anchor(self) : any_holder(self);
    check_operation *operation = emit(self, kinds[dice_below(&self->dice, 5)], table, other, 0);
    operation->number = any_slot(self, table);
    operation->bytes = dice_one_in(&self->dice, 2) ? dice_scale(&self->dice, 10) : 0;
    if (can_afford_more(self)) {
        uint32_t times = repetitions(self, 12);
        operation->times = times < 2 * slots_of(self, table) ? times : 1 + slots_of(self, table);
        self->allowance -= operation->times;
    }
}

static void put_in_handle(generator *self, unsigned index) {
    emit(self, OPERATION_SWAP_HANDLE, index, 0, 0)->number = dice_scale(&self->dice, 10) - 1;
}

/* Moves the only reference to an object behind an incremental marker's back. */
static void hide(generator *self) {
    unsigned from = any_holder(self);
    unsigned to = any_holder(self);
    unsigned carrier = new_focus(self);
    emit(self, OPERATION_TAKE, carrier, from, 0)->number = filled_slot(self, from);
    uint32_t way = dice_below(&self->dice, 6);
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
    operation_kind kind = dice_one_in(&self->dice, 2) ? OPERATION_COPY : OPERATION_NUMBER;
    emit(self, kind, new_focus(self), source, 0)->number = dice_below(&self->dice, 100);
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
    uint32_t way = dice_below(&self->dice, 9);
    if (way < 4) {
        operation_kind kind = way == 0 ? OPERATION_PUSH_OPEN : OPERATION_PUSH_SEALED;
        unsigned first = young_register(self);
        emit(self, kind, 0, first, any_register(self));
    } else if (way < 8) {
        emit_pop(self);
    } else {
        uint32_t depth = dice_below(&self->dice, self->oracle->depth);
        emit(self, OPERATION_SWAP_FRAME, new_focus(self), 0, 0)->number = depth;
    }
}

static void recurse_or_unwind(generator *self) {
    if (!can_afford_more(self)) {
        return;
    }
    if (dice_one_in(&self->dice, 2)) {
        emit_allocation(self, OPERATION_RECURSE)->times =
            repetitions(self, dice_one_in(&self->dice, 8) ? 16 : 8);
    } else {
        emit_pop(self)->times = 1 + dice_below(&self->dice, self->oracle->depth);
    }
}

static void use_handle(generator *self) {
    if (dice_one_in(&self->dice, 2)) {
        put_in_handle(self, new_focus(self));
    } else {
        emit(self, OPERATION_RELEASE, new_focus(self), 0, 0)->number =
            dice_scale(&self->dice, 10) - 1;
    }
}

static void use_ephemeron(generator *self) {
    unsigned start = any_register(self);
    for (unsigned offset = 0; offset < CHECK_REGISTERS && !dice_one_in(&self->dice, 16); offset++) {
        unsigned index = (start + offset) % CHECK_REGISTERS;
        const shadow_object *object = shadow_target(self->oracle->shadow[index]);
        if (object && object->kind == SHADOW_EPHEMERON) {
            unsigned second = young_register(self);
            emit(self, OPERATION_READ, new_focus(self), index, second);
            self->focus = dice_one_in(&self->dice, 2) ? second : self->focus;
            perhaps_keep_focus(self);
            return;
        }
    }
    emit_allocation(self, OPERATION_EPHEMERON);
}

/* Each value is the next one's key, and the list holds the last link first: the worst order. */
static void chain_ephemerons(generator *self) {
    unsigned root = dice_below(&self->dice, ORACLE_YOUNG_REGISTERS - 3);
    unsigned key = root + 1;
    unsigned value = root + 2;
    unsigned list = root + 3;
    emit(self, OPERATION_COPY, key, root, 0);
    for (uint32_t links = dice_scale(&self->dice, dice_one_in(&self->dice, 8) ? 7 : 3); links > 0;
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

/* Drops the keys of a weak table, and fetches them back while the collector finds them dead. */
static void revive_keys(generator *self) {
    if (!can_afford_more(self) || !dice_one_in(&self->dice, 4)) {
        return;
    }
    unsigned keys = dice_below(&self->dice, ORACLE_YOUNG_REGISTERS - 1);
    unsigned table = keys + 1;
    unsigned kept = any_anchor(self);
    uint32_t count = repetitions(self, 8);
    emit(self, OPERATION_BUSH, keys, kept, 0)->number = count;
    emit(self, OPERATION_BLANK, table, 0, 0)->number = count;
    emit(self, OPERATION_TAG, table, keys, 0)->times = count;
    emit(self, OPERATION_NUMBER, keys, 0, 0);
    check_operation *revival = emit(self, OPERATION_REVIVE, kept, table, 0);
    revival->times = count;
    revival->bytes = dice_scale(&self->dice, 12);
}

static void use_identity(generator *self) {
    unsigned source = any_register(self);
    check_operation *operation = dice_one_in(&self->dice, 2)
                                     ? emit(self, OPERATION_IDENTIFY, 0, source, 0)
                                     : emit(self, OPERATION_FIND, new_focus(self), 0, 0);
    operation->number = dice_below(&self->dice, ORACLE_NAMES);
    if (operation->kind == OPERATION_FIND) {
        perhaps_keep_focus(self);
    }
}

static void use_finalizer(generator *self) {
    if (dice_one_in(&self->dice, 4)) {
        emit(self, OPERATION_FINALIZE, 0, 0, 0);
    } else if (self->oracle->finalizer_end < 64 || dice_one_in(&self->dice, 16)) {
        unsigned object = any_register(self);
        unsigned companion = any_register(self);
        operation_kind kind = dice_one_in(&self->dice, 2) ? OPERATION_WATCH : OPERATION_RESURRECT;
        check_operation *operation = emit(self, kind, young_register(self), object, companion);
        operation->bytes = dice_one_in(&self->dice, 3) ? dice_scale(&self->dice, 10) : 0;
    }
}

static void collect(generator *self) {
    if (can_afford_more(self) && dice_one_in(&self->dice, 4)) {
        bool verify = dice_one_in(&self->dice, 4);
        self->allowance -= (int64_t)self->oracle->census.cost * (verify ? 8 : 1);
        emit(self, verify ? OPERATION_VERIFY : OPERATION_COLLECT, 0, 0, 0);
    } else if (dice_one_in(&self->dice, 16)) {
        emit(self, OPERATION_SAMPLE, 0, 0, 0)->bytes =
            dice_one_in(&self->dice, 2) ? dice_scale(&self->dice, 14) : 0;
    }
}

/* What small objects have filled must serve a large one once they are gone. */
static void exhaust_and_recover(generator *self) {
    const mdn_store_options *options = &self->oracle->journal->options;
    if (!can_afford_more(self) || options->stress || options->heap_limit == 0 ||
        options->heap_limit > 2 << 20 || !dice_one_in(&self->dice, 16)) {
        return;
    }
    check_operation *link = emit(self, OPERATION_NEW, 0, 0, 0);
    link->number = 1;
    link->bytes = 64 * dice_scale(&self->dice, 6);
    link->times =
        (uint32_t)(options->heap_limit / (link->bytes + 16) / 8 * (6 + dice_below(&self->dice, 4)));
    emit(self, OPERATION_FORGET, 0, 0, 0);
    emit(self, OPERATION_FINALIZE, 0, 0, 0);
    emit(self, OPERATION_GARBAGE, 0, 0, 0)->bytes = (uint32_t)(options->heap_limit / 6);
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
        bulk->bytes = 1024 * dice_scale(&self->dice, 4);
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
    if (dice_one_in(&self->dice, 4)) {
        emit(self, OPERATION_FORGET, 0, 0, 0);
        emit(self, OPERATION_FINALIZE, 0, 0, 0);
        return;
    }
    for (unsigned index = 0; index < CHECK_REGISTERS; index++) {
        if (dice_one_in(&self->dice, index < ORACLE_YOUNG_REGISTERS ? 2 : 4)) {
            emit(self, OPERATION_NUMBER, index, 0, 0);
        }
    }
    if (self->oracle->depth > 0) {
        emit_pop(self)->times = 1 + dice_below(&self->dice, self->oracle->depth);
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
    {work_through_table, 3},
    {grow_chain, 1},
    {grow_bush, 1},
    {recurse_or_unwind, 1},
    {chain_ephemerons, 1},
    {revive_keys, 1},
    {exhaust_and_recover, 1},
    {collect, 1},
};

enum { HABITS = sizeof repertoire / sizeof *repertoire };

void habits_draw(generator *self) {
    uint32_t weights[HABITS];
    uint32_t total = 0;
    for (size_t index = 0; index < HABITS; index++) {
        bool left_out = index > 0 && dice_one_in(&self->dice, 3);
        weights[index] = left_out ? 0 : repertoire[index].weight << dice_below(&self->dice, 3);
        total += weights[index];
    }
    self->lots[0] = repertoire[0].habit;
    for (size_t lot = 1; lot < GENERATOR_LOTS; lot++) {
        size_t index = 0;
        for (uint32_t ticket = dice_below(&self->dice, total); ticket >= weights[index]; index++) {
            ticket -= weights[index];
        }
        self->lots[lot] = repertoire[index].habit;
    }
}
