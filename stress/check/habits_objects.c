/* Habits that make, read and write objects. */
#include "stress/check/operands.h"

void habits_allocate(generator *self) {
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
    static const operation_kind kinds[] = {OPERATION_PINNED, OPERATION_PINNED, OPERATION_ALIGNED,
                                           OPERATION_UNMEASURED};
    check_operation *operation = emit_allocation(self, kinds[dice_below(&self->dice, 4)]);
    operation->count = 1U << dice_below(&self->dice, 7);
    if (can_afford_more(self) && dice_one_in(&self->dice, 32)) {
        give_big_shape(self, operation);
        self->allowance -= operation->number + operation->bytes / 32;
    }
}

/* As a vector grows or shrinks. */
static void clone_object(generator *self) {
    unsigned source = any_holder(self);
    uint32_t slots = slots_of(self, source);
    if (slots > 64 && !can_afford_more(self)) {
        return;
    }
    check_operation *operation = emit(self, OPERATION_CLONE, new_focus(self), source, 0);
    give_small_shape(self, operation);
    if (dice_one_in(&self->dice, 2) && slots * 16 < self->size_limit) {
        operation->number = slots / 2 + dice_below(&self->dice, slots + 2);
    }
    perhaps_keep_focus(self);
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

static void write_range(generator *self) {
    unsigned to = dice_one_in(&self->dice, 2) ? any_anchor(self) : any_holder(self);
    unsigned from = dice_one_in(&self->dice, 3) ? to : any_holder(self);
    operation_kind kind = dice_one_in(&self->dice, 4) ? OPERATION_FILL_SLOTS : OPERATION_COPY_SLOTS;
    check_operation *operation = emit(self, kind, to, from, 0);
    operation->number = any_slot(self, to);
    operation->bytes = any_slot(self, from);
    operation->count =
        dice_scale(&self->dice, can_afford_more(self) && dice_one_in(&self->dice, 4) ? 16 : 3) - 1;
    self->allowance -=
        operation->count < slots_of(self, to) ? operation->count : slots_of(self, to);
}

/* Half of the time the slot does hold what is expected. */
static void exchange(generator *self) {
    unsigned holder = any_holder(self);
    uint32_t slot = filled_slot(self, holder);
    unsigned value = any_register(self);
    unsigned expected = young_register(self);
    if (dice_one_in(&self->dice, 2)) {
        emit(self, OPERATION_LOAD, expected, holder, 0)->number = slot;
    }
    emit(self, OPERATION_EXCHANGE, holder, value, expected)->number = slot;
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

/* Moves the only reference to an object behind an incremental marker's back. */
void habits_hide(generator *self) {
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

static void scribble(generator *self) {
    unsigned index = any_register(self);
    const shadow_object *object = shadow_target(self->oracle->shadow[index]);
    if (object && object->byte_count > 0 && can_afford_more(self)) {
        self->allowance -= object->byte_count / 16;
        emit(self, OPERATION_SCRIBBLE, index, 0, 0);
    }
}

const weighted_habit habits_on_objects[] = {
    {allocate_big, 2},
    {allocate_pinned, 4},
    {clone_object, 2},
    {make_garbage, 4},
    {grow_chain, 1},
    {grow_bush, 1},
    {close_cycle, 4},
    {use_anchor, 30},
    {load, 24},
    {store, 16},
    {sprout, 12},
    {write_range, 4},
    {exchange, 3},
    {work_through_table, 3},
    {habits_hide, 16},
    {scribble, 3},
    {0},
};
