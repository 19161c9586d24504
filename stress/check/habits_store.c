/* Habits that concern the whole store, or its other threads. */
#include "stress/check/operands.h"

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

static void idle(generator *self) {
    if (dice_one_in(&self->dice, 2)) {
        emit(self, OPERATION_POLL, 0, 0, 0);
    } else if (can_afford_more(self) && dice_one_in(&self->dice, 4)) {
        emit(self, OPERATION_IDLE, 0, 0, 0)->number =
            dice_one_in(&self->dice, 8) ? 0 : dice_scale(&self->dice, 16);
    }
}

static void fork_process(generator *self) {
    if (can_afford_more(self) && dice_one_in(&self->dice, 128)) {
        check_operation *operation = emit(self, OPERATION_FORK, 0, 0, 0);
        operation->count = repetitions(self, 10);
        operation->bytes = dice_scale(&self->dice, 10);
        self->allowance -= 10000;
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

static void share(generator *self) {
    static const operation_kind kinds[] = {OPERATION_SEND,    OPERATION_SEND, OPERATION_RECEIVE,
                                           OPERATION_RECEIVE, OPERATION_POST, OPERATION_REPOST,
                                           OPERATION_REPOST,  OPERATION_COUNT};
    if (!self->oracle->crowd) {
        return;
    }
    check_operation *operation =
        emit(self, kinds[dice_below(&self->dice, 8)], new_focus(self), 0, 0);
    give_small_shape(self, operation);
    operation->count = dice_scale(&self->dice, 3);
    if (operation->kind == OPERATION_RECEIVE) {
        perhaps_keep_focus(self);
    } else if (can_afford_more(self) && dice_one_in(&self->dice, 64)) {
        give_big_shape(self, operation);
        operation->count = 1;
    } else if (can_afford_more(self) && dice_one_in(&self->dice, 16)) {
        operation->times = repetitions(self, 8);
        self->allowance -= 16 * operation->times;
    }
}

static void step_out(generator *self) {
    if (self->oracle->crowd) {
        emit(self, dice_one_in(&self->dice, 4) ? OPERATION_REATTACH : OPERATION_BLOCK, 0, 0, 0);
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
        bulk->bytes = 1024 * dice_scale(&self->dice, 4);
        bulk->times = PIECE_BYTES / bulk->bytes;
        if (piece == PIECES / 4) {
            emit(self, OPERATION_NUMBER, anchor, 0, 0);
        }
        habits_allocate(self);
        habits_hide(self);
    }
    self->allowance += PIECES * PIECE_BYTES / 16;
}

const weighted_habit habits_on_store[] = {
    {collect, 1},  {idle, 2}, {fork_process, 1}, {exhaust_and_recover, 1}, {share, 24},
    {step_out, 2}, {0},
};
