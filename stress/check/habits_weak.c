/* Habits for everything in weak.h. */
#include "stress/check/operands.h"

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
        operation_kind kind =
            dice_one_in(&self->dice, 3) ? OPERATION_FINALIZE_SOME : OPERATION_FINALIZE;
        emit(self, dice_one_in(&self->dice, 32) ? OPERATION_FINALIZE_ALL : kind, 0, 0, 0)->number =
            dice_below(&self->dice, 4);
    } else if (dice_one_in(&self->dice, 4)) {
        emit(self, OPERATION_DETACH, 0, any_register(self), 0);
    } else if (self->oracle->finalizer_end < 64 || dice_one_in(&self->dice, 16)) {
        unsigned object = any_register(self);
        unsigned companion = any_register(self);
        operation_kind kind = dice_one_in(&self->dice, 2) ? OPERATION_WATCH : OPERATION_RESURRECT;
        check_operation *operation = emit(self, kind, young_register(self), object, companion);
        operation->bytes = dice_one_in(&self->dice, 3) ? dice_scale(&self->dice, 10) : 0;
    }
}

static void own_external_bytes(generator *self) {
    unsigned owner = any_register(self);
    emit(self, OPERATION_EXTERNAL, 0, owner, 0)->number =
        dice_scale(&self->dice, can_afford_more(self) ? 12 : 2) - 1;
}

const weighted_habit habits_on_weak[] = {
    {use_ephemeron, 10},
    {chain_ephemerons, 1},
    {revive_keys, 1},
    {use_identity, 8},
    {use_finalizer, 5},
    {own_external_bytes, 1},
    {0},
};
