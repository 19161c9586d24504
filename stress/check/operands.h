/* How habits queue operations and choose their operands. The registers of the oldest frame are
 * anchors: they hold tables that are rarely replaced, so that data lives long enough to grow old.
 */
#ifndef STRESS_CHECK_OPERANDS_H
#define STRESS_CHECK_OPERANDS_H

#include "stress/check/generator.h"

enum { ANCHORS = CHECK_REGISTERS - ORACLE_YOUNG_REGISTERS };

static inline check_operation *emit(generator *self, operation_kind kind, unsigned target,
                                    unsigned first, unsigned second) {
    check_operation *operation = &self->queue[self->queued++];
    *operation = (check_operation){.kind = (uint8_t)kind,
                                   .target = (uint8_t)target,
                                   .first = (uint8_t)first,
                                   .second = (uint8_t)second,
                                   .times = 1};
    return operation;
}

static inline unsigned any_register(generator *self) {
    return dice_one_in(&self->dice, 3) ? self->focus : dice_below(&self->dice, CHECK_REGISTERS);
}

static inline unsigned young_register(generator *self) {
    return dice_one_in(&self->dice, 3) ? self->focus
                                       : dice_below(&self->dice, ORACLE_YOUNG_REGISTERS);
}

static inline unsigned new_focus(generator *self) {
    return self->focus = young_register(self);
}

static inline unsigned any_anchor(generator *self) {
    return ORACLE_YOUNG_REGISTERS + dice_below(&self->dice, ANCHORS);
}

static inline uint32_t slots_of(const generator *self, unsigned index) {
    const shadow_object *object = shadow_target(self->oracle->shadow[index]);
    return object ? object->slot_count : 0;
}

static inline unsigned any_holder(generator *self) {
    unsigned index = any_register(self);
    for (int attempt = 0; attempt < 4 && slots_of(self, index) == 0; attempt++) {
        index = any_register(self);
    }
    return index;
}

/* Favours both ends, where off-by-one faults live. */
static inline uint32_t any_slot(generator *self, unsigned holder) {
    uint32_t count = slots_of(self, holder);
    if (count == 0 || dice_one_in(&self->dice, 8)) {
        return 0;
    }
    return dice_one_in(&self->dice, 8) ? count - 1 : dice_below(&self->dice, count);
}

static inline uint32_t filled_slot(generator *self, unsigned holder) {
    const shadow_object *object = shadow_target(self->oracle->shadow[holder]);
    uint32_t slot = any_slot(self, holder);
    for (int attempt = 0; attempt < 3 && slots_of(self, holder) > 0; attempt++) {
        slot = shadow_target(object->slots[slot]) ? slot : any_slot(self, holder);
    }
    return slot;
}

static inline bool can_afford_more(const generator *self) {
    return self->allowance > 0;
}

/* How often to repeat something that allocates: up to 2^bits, and less when it brings pauses. */
static inline uint32_t repetitions(generator *self, uint32_t bits) {
    const mdn_store_options *options = &self->oracle->journal->options;
    size_t most = options->stress ? 32 * options->stress : SIZE_MAX;
    most =
        options->max_objects && 16 * options->max_objects < most ? 16 * options->max_objects : most;
    uint32_t count = dice_scale(&self->dice, bits);
    return count < most ? count : (uint32_t)most;
}

static inline void give_small_shape(generator *self, check_operation *operation) {
    operation->number =
        dice_one_in(&self->dice, 16) ? dice_scale(&self->dice, 6) : dice_below(&self->dice, 5);
    if (dice_one_in(&self->dice, 3)) {
        operation->bytes = dice_scale(&self->dice, dice_one_in(&self->dice, 8) ? 9 : 5);
    }
}

/* Near a size at which the Store changes its ways, or anywhere up to twice the header's counts. */
static inline void give_big_shape(generator *self, check_operation *operation) {
    static const uint32_t edges[] = {MDN_INLINE_OBJECT_MAX, 4096,
                                     MDN_SMALL_OBJECT_MAX,  32768,
                                     MDN_HEADER_COUNT_MAX,  MDN_HEADER_COUNT_MAX * 8};
    uint32_t size = 128 * dice_scale(&self->dice, dice_one_in(&self->dice, 4) ? 13 : 7);
    if (dice_one_in(&self->dice, 3)) {
        size = edges[dice_below(&self->dice, sizeof edges / sizeof *edges)];
        size = size + dice_below(&self->dice, 19) - 9;
    }
    size = size < self->size_limit ? size : dice_below(&self->dice, self->size_limit);
    give_small_shape(self, operation);
    bool bare = dice_one_in(&self->dice, 2);
    if (dice_one_in(&self->dice, 2)) {
        operation->number = size / 8;
        operation->bytes = bare ? 0 : operation->bytes;
    } else {
        operation->bytes = size;
        operation->number = bare ? 0 : operation->number;
    }
}

static inline check_operation *emit_allocation(generator *self, operation_kind kind) {
    unsigned first = any_register(self);
    unsigned second = any_register(self);
    check_operation *operation = emit(self, kind, new_focus(self), first, second);
    give_small_shape(self, operation);
    return operation;
}

static inline void put_in_handle(generator *self, unsigned index) {
    emit(self, OPERATION_SWAP_HANDLE, index, 0, 0)->number = dice_scale(&self->dice, 10) - 1;
}

static inline check_operation *emit_pop(generator *self) {
    unsigned second = young_register(self);
    return emit(self, OPERATION_POP, new_focus(self), 0, second);
}

/* A register is soon overwritten, and an object that was wrongly freed shows only if it is kept. */
static inline void perhaps_keep_focus(generator *self) {
    if (dice_one_in(&self->dice, 2)) {
        unsigned anchor = any_anchor(self);
        emit(self, OPERATION_GIVE, anchor, self->focus, 0)->number = any_slot(self, anchor);
    }
}

#endif
