/* Habits that move values between roots. */
#include "stress/check/operands.h"

static void shuffle_registers(generator *self) {
    unsigned source = any_register(self);
    operation_kind kind = dice_one_in(&self->dice, 2) ? OPERATION_COPY : OPERATION_NUMBER;
    emit(self, kind, new_focus(self), source, 0)->number = dice_below(&self->dice, 100);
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

static void use_coroutine(generator *self) {
    if (can_afford_more(self) && dice_one_in(&self->dice, 16)) {
        check_operation *yield = emit(self, OPERATION_YIELD, 0, 0, 0);
        yield->count = repetitions(self, 10);
        yield->bytes = dice_scale(&self->dice, 9);
        return;
    }
    operation_kind kind = dice_one_in(&self->dice, 3) ? OPERATION_RESUME : OPERATION_SWAP_CHAIN;
    emit(self, kind, new_focus(self), 0, 0)->number = dice_scale(&self->dice, 8) - 1;
}

static void litter(generator *self) {
    if (self->oracle->on_stack) {
        check_operation *operation = emit(self, OPERATION_LITTER, 0, 0, 0);
        operation->number = dice_below(&self->dice, ORACLE_STALE);
        operation->bytes = dice_one_in(&self->dice, 2) ? 64 : dice_scale(&self->dice, 16);
    }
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

const weighted_habit habits_on_roots[] = {
    {shuffle_registers, 6}, {use_static, 3},    {call_or_return, 12}, {recurse_or_unwind, 1},
    {use_handle, 6},        {use_coroutine, 4}, {litter, 8},          {0},
};
