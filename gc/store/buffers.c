/* A collector hands out one buffer at a time, whatever the number of threads. Each thread cuts its
 * own from that, and what it leaves unused becomes fillers, which look like dead objects. So no
 * collector needs to know of threads. */
#include "gc/store/heap.h"

#define SHARE_BYTES (32 * KIB)

void buffer_publish(mutator *self) {
    const heap *owner = self->heap;
    size_t room = buffer_room((mdn_buffer){self->store.cursor, self->buffer_limit});
    size_t unseen = size_excess(owner->events.next_sample, owner->conditions.allocated_bytes + 1);
    bool must_see = owner->sees_every_allocation || (owner->requests & REQUEST_FOR_OUTSIDE);
    room = must_see ? 0 : size_min(room, unseen);
    self->store.limit = (char *)((uintptr_t)self->store.cursor + room);
}

void buffer_take(mutator *self) {
    heap *owner = self->heap;
    size_t room = buffer_room(owner->buffer);
    room = owner->conditions.threads > 1 && room > 2 * SHARE_BYTES ? SHARE_BYTES : room;
    self->store.cursor = self->counted = owner->buffer.cursor;
    self->buffer_limit = owner->buffer.cursor = (char *)((uintptr_t)owner->buffer.cursor + room);
    self->buffer_turn = owner->buffer_turn;
}

void buffer_fill(const heap *owner, mdn_buffer buffer) {
    for (char *cursor = buffer.cursor; cursor < buffer.limit;) {
        size_t bytes =
            size_min((size_t)(buffer.limit - cursor), owner->conditions.small_object_max);
        *(uint64_t *)cursor =
            mdn_shape_header(mdn_shape_of(0, 0, bytes - WORD_BYTES)) | MDN_HEADER_FILLER;
        cursor += bytes;
    }
}

void buffer_give_back(mutator *self) {
    heap *owner = self->heap;
    buffer_count(self);
    if (self->buffer_turn == owner->buffer_turn && self->buffer_limit == owner->buffer.cursor) {
        owner->buffer.cursor = self->store.cursor;
    } else {
        buffer_fill(owner, (mdn_buffer){self->store.cursor, self->buffer_limit});
    }
    self->store.cursor = self->store.limit = self->counted = self->buffer_limit = NULL;
}
