/* The slow path of allocation: find room, collecting ever harder, then fill the object in. */
#include "gc/spaces/small_object.h"
#include "gc/store/errors.h"
#include "gc/store/heap.h"

#include <errno.h>

/* Under stress, most collections are the collector's cheap kind, which exercises its barrier. */
enum { STRESS_FULL_INTERVAL = 8 };

static bool belongs_in_fixed_space(const heap *owner, const allocation *request) {
    return mdn_shape_size(request->shape) > owner->conditions.small_object_max ||
           (request->pinned && heap_has(owner, MDN_TRAIT_MOVING)) || request->alignment > 0;
}

/* The large objects compete for the budget with the collector's idle memory. */
static void *find_fixed_room(heap *owner, const allocation *request) {
    mdn_store *store = heap_store(owner);
    fixed_request wanted = {request->shape, request->alignment, 0};
    if (owner->collector.trailer_bytes) {
        wanted.trailer_bytes = owner->collector.trailer_bytes(owner->self, request->shape.slots);
    }
    if (wanted.trailer_bytes == SIZE_MAX) {
        return NULL;
    }
    void *room = fixed_allocate(&owner->fixed, wanted);
    while (!room && owner->fixed.unswept) {
        mdn_gc_pause_begin(store, MDN_PAUSE_SWEEP);
        fixed_sweep(&owner->fixed, 256);
        owner->conditions.dead_bytes = owner->fixed.dead_bytes;
        mdn_gc_pause_end(store);
        room = fixed_allocate(&owner->fixed, wanted);
    }
    size_t cell = fixed_cell_bytes(wanted);
    size_t cost = cell + cell / 256 + 2 * PAGE_BYTES;
    if (!room && heap_is_paced(owner) && mdn_gc_grow(store, cost)) {
        room = fixed_allocate(&owner->fixed, wanted);
    }
    if (!room && owner->collector.release) {
        size_t excess = size_excess(owner->conditions.committed + cost, owner->conditions.target);
        mdn_gc_pause_begin(store, MDN_PAUSE_RELEASE);
        owner->collector.release(owner->self, size_max(excess, MIB / 2));
        mdn_gc_pause_end(store);
        room = fixed_allocate(&owner->fixed, wanted);
    }
    return room;
}

static void *find_room(heap *owner, const allocation *request) {
    errno = 0;
    return belongs_in_fixed_space(owner, request)
               ? find_fixed_room(owner, request)
               : buffer_ask_collector(owner, mdn_shape_size(request->shape));
}

/* The caller's fields may lie in a frame or in an object that is about to move, so a collection
 * works on a copy. Returns false if there is no memory for that. */
static bool protect_fields(mutator *self, allocation *request) {
    if (request->fields && !request->fields_copied) {
        size_t bytes = request->shape.slots * sizeof(mdn_value);
        mdn_value *copy = bytes <= sizeof self->field_copies ? self->field_copies : malloc(bytes);
        if (!copy) {
            return false;
        }
        request->fields = memcpy(copy, request->fields, bytes);
        request->fields_copied = true;
    }
    return true;
}

/* Returns false if the collection could not run or found the heap corrupt. */
static bool collect_for(mutator *self, allocation *request, mdn_effort effort, mdn_cause cause) {
    if (!protect_fields(self, request)) {
        return false;
    }
    size_t wanted = cause == MDN_CAUSE_ALLOCATION ? mdn_shape_size(request->shape) : 0;
    request->fully_collected = heap_collect(self, effort, cause, wanted);
    return !self->heap->conditions.corrupt;
}

static void *grow_for(heap *owner, const allocation *request) {
    void *room = NULL;
    while (!room && budget_grow(owner, mdn_shape_size(request->shape))) {
        room = find_room(owner, request);
    }
    return room;
}

static void *collect_and_retry(mutator *self, allocation *request, mdn_effort effort) {
    return collect_for(self, request, effort, MDN_CAUSE_ALLOCATION) ? find_room(self->heap, request)
                                                                    : NULL;
}

static void *make_room(mutator *self, allocation *request) {
    heap *owner = self->heap;
    if (heap_has(owner, MDN_TRAIT_PASSIVE)) {
        void *room = grow_for(owner, request);
        return room ? room : find_room(owner, request);
    }
    void *room = collect_and_retry(self, request, MDN_EFFORT_CHEAP);
    if (!room && !request->fully_collected) {
        room = collect_and_retry(self, request, MDN_EFFORT_FULL);
    }
    if (!room && !owner->conditions.corrupt) {
        room = grow_for(owner, request);
    }
    if (!room && heap_has(owner, MDN_TRAIT_MOVING)) {
        room = collect_and_retry(self, request, MDN_EFFORT_UTMOST);
    }
    return room;
}

static void report_full_heap(mutator *self, mdn_shape shape) {
    const mdn_statistics *statistics = mdn_store_statistics(&self->store);
    size_t size = shape_is_possible(shape) ? mdn_shape_size(shape) : SIZE_MAX;
    error_set(&self->error, MDN_ERROR_MEMORY,
              "out of memory: the heap limit is %s, %s is live, and the request was for %s%s",
              error_size_text(statistics->heap_limit).text,
              error_size_text(statistics->live_bytes).text, size == SIZE_MAX ? "more than " : "",
              error_size_text(size == SIZE_MAX ? HEAP_BYTES_MAX : size).text);
}

static bool stays_within_max_objects(mutator *self, allocation *request) {
    heap *owner = self->heap;
    size_t most = owner->options.max_objects;
    if (owner->objects >= most && !heap_has(owner, MDN_TRAIT_PASSIVE)) {
        collect_for(self, request, MDN_EFFORT_FULL, MDN_CAUSE_OBJECT_LIMIT);
    }
    if (owner->objects >= most) {
        error_set(&self->error, MDN_ERROR_MEMORY,
                  "out of memory: the limit is %zu object%s, %zu %s live, and the request was "
                  "for one more",
                  most, most == 1 ? "" : "s", owner->objects, owner->objects == 1 ? "is" : "are");
    }
    return owner->objects < most;
}

/* Runs the collections that are due whether or not there is room, other threads' first. */
static bool admit(mutator *self, allocation *request) {
    heap *owner = self->heap;
    if (!protect_fields(self, request)) {
        error_no_memory(&self->error, "an object's initial fields");
        return false;
    }
    world_yield(self);
    size_t interval = owner->options.stress;
    if (interval > 0 && !heap_has(owner, MDN_TRAIT_PASSIVE) &&
        ++owner->allocations % interval == 0) {
        bool full = owner->allocations / interval % STRESS_FULL_INTERVAL == 0;
        collect_for(self, request, full ? MDN_EFFORT_FULL : MDN_EFFORT_CHEAP, MDN_CAUSE_STRESS);
    }
    heap_serve_requests(self);
    return (owner->options.max_objects == 0 || stays_within_max_objects(self, request)) &&
           !owner->conditions.corrupt;
}

MDN_INLINE void construct(heap *owner, allocation *request, uint64_t *header, uint64_t flags) {
    mdn_shape shape = request->shape;
    *header = mdn_shape_header(shape) | flags;
    mdn_value *slots = (mdn_value *)(header + 1);
    const mdn_value *fields = request->fields;
    mdn_value fill = request->fill;
    for (size_t slot = 0; slot < shape.slots; slot++) {
        slots[slot] = fields ? fields[slot] : fill;
    }
    request->object = mdn_object_at(header);
    owner->conditions.allocated_bytes += mdn_shape_size(shape);
    owner->objects++;
}

/* Returns whether the object fitted into `*cursor`. */
MDN_INLINE bool bump(heap *owner, allocation *request, char **cursor, char *limit) {
    size_t size = mdn_shape_size(request->shape);
    if (size > buffer_room((mdn_buffer){*cursor, limit})) {
        return false;
    }
    *cursor += size;
    construct(owner, request, (uint64_t *)(*cursor - size), 0);
    return true;
}

/* Sets the request's object, or the error. */
MDN_INLINE void place(mutator *self, allocation *request) {
    heap *owner = self->heap;
    bool fixed = belongs_in_fixed_space(owner, request);
    if (!fixed && bump(owner, request, &self->store.cursor, self->buffer_limit)) {
        self->counted = self->store.cursor;
        return;
    }
    if (!fixed) {
        buffer_give_back(self);
    }
    if (!fixed && bump(owner, request, &owner->buffer.cursor, owner->buffer.limit)) {
        buffer_take(self);
        return;
    }
    void *room = fixed ? find_fixed_room(owner, request)
                       : buffer_ask_collector(owner, mdn_shape_size(request->shape));
    room = MDN_LIKELY(room) ? room : make_room(self, request);
    if (MDN_UNLIKELY(!room)) {
        if (errno == ENOMEM) {
            error_no_addresses(&self->error, owner->conditions.limit);
        } else {
            report_full_heap(self, request->shape);
        }
        return;
    }
    construct(owner, request, room, fixed ? MDN_HEADER_FIXED : 0);
    if (!fixed) {
        buffer_take(self);
    } else if (owner->snapshot.stage != SNAPSHOT_NONE) {
        fixed_mark(&owner->fixed, request->object);
        owner->snapshot.born_bytes += mdn_shape_size(request->shape);
    }
    if (owner->collector.born) {
        owner->collector.born(owner->self, request->object);
    }
    if (!fixed && owner->conditions.threads > 1 && !owner->sees_every_allocation &&
        owner->events.next_sample == UINT64_MAX) {
        buffer_take_spares(self);
    }
}

/* Other threads may collect while the listeners are being told, so the request is still pending. */
static void announce_failure(mutator *self, allocation *request) {
    if (!self->heap->conditions.corrupt) {
        request->fields = request->fields_copied ? request->fields : NULL;
        world_yield(self);
        NOTE_STACK(self);
        world_stop(self);
        EVENTS_NOTIFY(self->heap, out_of_memory, self->roots)
        world_resume(self->heap);
    }
}

MDN_INLINE mdn_value allocate(mdn_store *store, mdn_frame *roots, allocation *request) {
    LOCKED(store);
    buffer_count(self);
    self->roots = roots;
    self->pending = request;
    if (MDN_UNLIKELY(!shape_is_possible(request->shape) ||
                     mdn_shape_size(request->shape) > owner->conditions.limit)) {
        report_full_heap(self, request->shape);
    } else if (!(owner->sees_every_allocation | owner->requests | owner->world.stopping) ||
               admit(self, request)) {
        place(self, request);
    }
    if (MDN_UNLIKELY(!mdn_is_ref(request->object))) {
        announce_failure(self, request);
    } else if (MDN_UNLIKELY(owner->conditions.allocated_bytes >= owner->events.next_sample)) {
        events_sample(owner, request->object);
    }
    if (MDN_UNLIKELY(request->fields_copied) && request->fields != self->field_copies) {
        free(request->fields);
    }
    self->pending = NULL;
    if (!(owner->requests & REQUEST_FOR_OUTSIDE)) {
        __atomic_store_n(&store->attention, 0, __ATOMIC_RELAXED);
    }
    buffer_publish(self);
    return request->object;
}

__attribute__((noinline)) static mdn_value allocate_plain(mdn_store *store, mdn_frame *roots,
                                                          uint16_t type, size_t slots, size_t bytes,
                                                          const mdn_value *fields) {
    mdn_shape shape = {type, slots, bytes};
    if (mutator_of(store)->spare_count > 0 && shape_is_possible(shape) &&
        mdn_shape_size(shape) <= MDN_INLINE_OBJECT_MAX && buffer_use_spare(mutator_of(store))) {
        return mdn_store_try_malloc(store, shape, fields);
    }
    allocation request = {.shape = shape, .fields = (mdn_value *)fields};
    return allocate(store, roots, &request);
}

/* The header stands for the shape, so that little has to be kept across the collector's call. */
__attribute__((noinline)) static mdn_value have_collector_make(mdn_store *store, mdn_frame *roots,
                                                               uint64_t header, size_t size,
                                                               const mdn_value *fields) {
    heap *owner = heap_of(store);
    heap_lock(store);
    uint64_t allocated = owner->conditions.allocated_bytes + size;
    mdn_value object = MDN_NONE;
    if (!(owner->sees_every_allocation | owner->requests | owner->world.stopping) &&
        allocated < owner->events.next_sample) {
        object = owner->collector.make(owner->self, header, fields);
    }
    if (MDN_LIKELY(mdn_is_ref(object))) {
        owner->conditions.allocated_bytes = allocated;
        heap_unlock(owner);
        return object;
    }
    heap_unlock(owner);
    return allocate_plain(store, roots, (uint16_t)(header >> MDN_HEADER_TYPE_SHIFT),
                          header_slots(header), (uint16_t)(header >> MDN_HEADER_BYTES_SHIFT),
                          fields);
}

mdn_value mdn_store_malloc_slow(mdn_store *store, mdn_frame *roots, uint16_t type, size_t slots,
                                size_t bytes, const mdn_value *fields) {
    enum { QUICK_COUNT_MAX = MDN_INLINE_OBJECT_MAX / 16 };
    if (slots >= QUICK_COUNT_MAX || bytes >= MDN_INLINE_OBJECT_MAX / 2 ||
        !heap_of(store)->collector.make) {
        return allocate_plain(store, roots, type, slots, bytes, fields);
    }
    mdn_shape shape = mdn_shape_of(type, slots, bytes);
    return have_collector_make(store, roots, mdn_shape_header(shape), mdn_shape_size(shape),
                               fields);
}

static mdn_value allocate_uncommon(mdn_store *store, mdn_frame *roots, allocation request) {
    return allocate(store, roots, &request);
}

mdn_value mdn_store_malloc_filled(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                  mdn_value fill) {
    mdn_value object = mdn_store_try_malloc(store, shape, NULL);
    if (!mdn_is_ref(object)) {
        return allocate_uncommon(store, roots, (allocation){.shape = shape, .fill = fill});
    }
    for (size_t slot = 0; slot < shape.slots; slot++) {
        mdn_gc_slots(object)[slot] = fill;
    }
    return object;
}

mdn_value mdn_store_malloc_pinned(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                  const mdn_value *fields) {
    return mdn_store_malloc_aligned(store, roots, shape, fields, WORD_BYTES);
}

mdn_value mdn_store_malloc_aligned(mdn_store *store, mdn_frame *roots, mdn_shape shape,
                                   const mdn_value *fields, size_t alignment) {
    if (alignment == 0 || alignment > PAGE_GRANULE_BYTES || (alignment & (alignment - 1)) != 0) {
        error_set(&mutator_of(store)->error, MDN_ERROR_USAGE,
                  "mdn_store_malloc_aligned: the alignment is %zu, not a power of two up to %d",
                  alignment, PAGE_GRANULE_BYTES);
        return MDN_NONE;
    }
    return allocate_uncommon(store, roots,
                             (allocation){.shape = shape,
                                          .fields = (mdn_value *)fields,
                                          .alignment = alignment > WORD_BYTES ? alignment : 0,
                                          .pinned = true});
}
