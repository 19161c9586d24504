/* Operations between threads. With one thread they do nothing.
 *
 * Each object of a parcel has the next in slot 0. Its other slots hold a stamp, which falls by one
 * from each object to the next and whose low bits count those that follow. */
#include "stress/check/crowd.h"

#include <sched.h>
#include <string.h>

enum { PARCEL_TYPE = 0xface, PARCEL_LENGTH_MAX = 1 << 12 };

static mdn_value table_of(const oracle *self) {
    return self->crowd->table->value;
}

static size_t any_place(oracle *self, size_t first) {
    return first + dice_below(&self->dice, CROWD_PLACES);
}

/* Shorter than asked for, or MDN_NONE, if memory runs out. */
static mdn_value make_parcel(oracle *self, const check_operation *operation) {
    mdn_shape shape = mdn_shape_of(PARCEL_TYPE, 2 + operation->number, operation->bytes);
    intptr_t stamp = (1 + (intptr_t)dice_below(&self->dice, UINT32_MAX)) * PARCEL_LENGTH_MAX;
    mdn_value parcel = MDN_NONE;
    mdn_frame roots = mdn_frame_of(self->roots, &parcel, 1);
    for (uint32_t made = 0; made < operation->count && made < PARCEL_LENGTH_MAX; made++, stamp++) {
        mdn_value object = oracle_make_unseen(self, &roots, shape, mdn_from_int(stamp));
        if (!mdn_is_ref(object)) {
            break;
        }
        mdn_store_update(self->store, object, 0, parcel);
        memset(mdn_bytes(object), (unsigned char)stamp, shape.bytes);
        parcel = object;
    }
    return parcel;
}

static bool is_intact(const oracle *self, mdn_value object, intptr_t stamp) {
    bool holds =
        mdn_is_ref(object) && mdn_type(object) == PARCEL_TYPE && mdn_slot_count(object) > 1;
    for (size_t slot = 1; holds && slot < mdn_slot_count(object); slot++) {
        holds = mdn_same(mdn_store_apply(self->store, object, slot), mdn_from_int(stamp));
    }
    for (size_t offset = 0; holds && offset < mdn_byte_count(object); offset++) {
        holds = ((const unsigned char *)mdn_bytes(object))[offset] == (unsigned char)stamp;
    }
    return holds;
}

size_t crowd_check_parcel(oracle *member, mdn_value parcel) {
    if (mdn_same(parcel, MDN_NONE)) {
        return 0;
    }
    intptr_t stamp = mdn_to_int(mdn_store_apply(member->store, parcel, 1));
    size_t length = (size_t)stamp % PARCEL_LENGTH_MAX + 1;
    for (size_t index = 0; index < length; index++) {
        if (!is_intact(member, parcel, stamp - (intptr_t)index)) {
            oracle_fail(member,
                        "object %zu of a list of %zu that threads share has changed or is gone",
                        index + 1, length);
        }
        parcel = mdn_store_apply(member->store, parcel, 0);
    }
    return length;
}

/* From here on its objects are like any others of this thread. */
static twin adopt(oracle *self, mdn_value parcel) {
    twin head = TWIN_NONE;
    shadow_value *link = &head.shadow;
    size_t length = crowd_check_parcel(self, parcel);
    for (mdn_value real = head.real = parcel; length > 0; length--) {
        shadow_object *object =
            shadow_create(&self->graph, SHADOW_PLAIN, (uint32_t)mdn_slot_count(real),
                          (uint32_t)mdn_byte_count(real));
        if (!object) {
            return TWIN_NONE;
        }
        object->type = PARCEL_TYPE;
        for (size_t slot = 1; slot < object->slot_count; slot++) {
            object->slots[slot].bits = mdn_store_apply(self->store, real, slot).bits;
        }
        *link = oracle_adopt(self, object, real).shadow;
        link = &object->slots[0];
        real = mdn_store_apply(self->store, real, 0);
    }
    return head;
}

/* Returns what the slot held. */
static mdn_value exchange(oracle *self, size_t slot, mdn_value value) {
    mdn_value held;
    do {
        held = mdn_store_acquire(self->store, table_of(self), slot);
    } while (!mdn_store_compare_and_swap(self->store, table_of(self), slot, held, value));
    return held;
}

static void repost(oracle *self) {
    mdn_value parcel = mdn_store_acquire(self->store, table_of(self), any_place(self, CROWD_POSTS));
    crowd_check_parcel(self, parcel);
    mdn_store_update(self->store, table_of(self), any_place(self, CROWD_ARENA), parcel);
}

static void count(oracle *self) {
    mdn_value old = MDN_NONE;
    mdn_frame roots = mdn_frame_of(self->roots, &old, 1);
    for (;;) {
        old = mdn_store_acquire(self->store, table_of(self), CROWD_COUNTER);
        intptr_t number = mdn_is_ref(old) ? mdn_to_int(mdn_store_apply(self->store, old, 0)) : 0;
        mdn_value next =
            oracle_make_unseen(self, &roots, mdn_shape_of(0, 1, 0), mdn_from_int(number + 1));
        if (!mdn_is_ref(next)) {
            return;
        }
        if (mdn_store_compare_and_swap(self->store, table_of(self), CROWD_COUNTER, old, next)) {
            self->counted++;
            return;
        }
    }
}

/* The stack of a thread that is not attached is no root, so conservative ones stay. */
static void reattach(oracle *self) {
    if (self->thread_number == 1 || self->on_stack) {
        return;
    }
    mdn_parked *parked = mdn_frames_park(self->store, self->roots);
    if (!parked) {
        oracle_excuse(self, "mdn_frames_park");
        return;
    }
    mdn_thread_detach(self->store);
    sched_yield();
    crowd_attach(self);
    mdn_frames_resume(self->store, parked);
}

void oracle_perform_on_threads(oracle *self, const check_operation *operation, uint32_t round) {
    (void)round;
    switch (self->crowd ? operation->kind : OPERATION_KINDS) {
    case OPERATION_SEND:
    case OPERATION_POST: {
        size_t slot =
            any_place(self, operation->kind == OPERATION_SEND ? CROWD_MAILBOXES : CROWD_POSTS);
        crowd_check_parcel(self, exchange(self, slot, make_parcel(self, operation)));
        break;
    }
    case OPERATION_RECEIVE:
        oracle_set(self, operation->target,
                   adopt(self, exchange(self, any_place(self, CROWD_MAILBOXES), MDN_NONE)));
        break;
    case OPERATION_REPOST:
        repost(self);
        break;
    case OPERATION_COUNT:
        count(self);
        break;
    case OPERATION_BLOCK:
        mdn_thread_leave(self->store, self->roots);
        sched_yield();
        mdn_thread_enter(self->store);
        break;
    case OPERATION_REATTACH:
        reattach(self);
        break;
    default:
        break;
    }
}
