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

static mdn_buffer cut_share(heap *owner) {
    size_t room = buffer_room(owner->buffer);
    room = owner->conditions.threads > 1 && room > 2 * SHARE_BYTES ? SHARE_BYTES : room;
    mdn_buffer share = {owner->buffer.cursor, (char *)((uintptr_t)owner->buffer.cursor + room)};
    owner->buffer.cursor = share.limit;
    return share;
}

void buffer_take(mutator *self) {
    mdn_buffer share = cut_share(self->heap);
    self->store.cursor = self->counted = share.cursor;
    self->buffer_limit = share.limit;
    self->buffer_turn = self->heap->buffer_turn;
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

void buffer_take_spares(mutator *self) {
    heap *owner = self->heap;
    size_t least = 2 * owner->conditions.small_object_max;
    size_t most = owner->conditions.target / owner->conditions.threads / 16 / SHARE_BYTES;
    bool are_large = buffer_room((mdn_buffer){self->store.cursor, self->buffer_limit}) >= least;
    while (are_large && self->spare_count < size_min(most, SPARE_BUFFERS_MAX)) {
        if (buffer_room(owner->buffer) < least) {
            /* The collector hands out a buffer only with an object. */
            char *room = buffer_ask_collector(owner, WORD_BYTES);
            if (!room) {
                break;
            }
            buffer_fill(owner, (mdn_buffer){room, room + WORD_BYTES});
            if (owner->collector.born) {
                owner->collector.born(owner->self, mdn_object_at(room));
            }
        }
        are_large = buffer_room(owner->buffer) >= least;
        if (are_large) {
            memmove(self->spares + 1, self->spares, self->spare_count++ * sizeof(mdn_buffer));
            self->spares[0] = cut_share(owner);
        }
    }
}

bool buffer_use_spare(mutator *self) {
    mdn_store *store = &self->store;
    if (store->limit != self->buffer_limit ||
        __atomic_load_n(&store->attention, __ATOMIC_RELAXED)) {
        return false;
    }
    buffer_fill(self->heap, (mdn_buffer){store->cursor, store->limit});
    self->uncounted_bytes += (size_t)(store->cursor - self->counted);
    mdn_buffer next = self->spares[--self->spare_count];
    self->buffer_turn = UINT64_MAX;
    store->cursor = self->counted = next.cursor;
    store->limit = self->buffer_limit = next.limit;
    return true;
}

void *buffer_ask_collector(heap *owner, size_t bytes) {
    char *room = owner->collector.allocate(owner->self, buffer_lend(owner), bytes);
    if (MDN_UNLIKELY(owner->conditions.poisons) && room) {
        mdn_gc_unpoison(room, bytes);
        mdn_gc_unpoison(owner->buffer.cursor, buffer_room(owner->buffer));
    }
    return room;
}

void buffer_give_back(mutator *self) {
    heap *owner = self->heap;
    buffer_count(self);
    while (self->spare_count > 0) {
        buffer_fill(owner, self->spares[--self->spare_count]);
    }
    if (self->buffer_turn == owner->buffer_turn && self->buffer_limit == owner->buffer.cursor) {
        owner->buffer.cursor = self->store.cursor;
    } else {
        buffer_fill(owner, (mdn_buffer){self->store.cursor, self->buffer_limit});
    }
    self->store.cursor = self->store.limit = self->counted = self->buffer_limit = NULL;
}
