/* The slow path of allocation: find room, collecting ever harder, then fill the object in. */
#include "gc/store/errors.h"
#include "gc/store/heap.h"

/* Under stress, most collections are the collector's cheap kind, which exercises its barrier. */
enum { STRESS_FULL_INTERVAL = 8 };

static bool belongs_in_fixed_space(const heap *owner, const allocation *request) {
    return mdn_shape_size(request->shape) > owner->small_object_max ||
           (request->pinned && (owner->collector.traits & MDN_TRAIT_MOVING));
}

/* The large objects compete for the budget with the collector's idle memory. */
static void *find_fixed_room(heap *owner, mdn_shape shape) {
    void *room = fixed_allocate(&owner->fixed, shape);
    while (!room && owner->fixed.unswept) {
        mdn_gc_pause_begin(&owner->store, MDN_PAUSE_SWEEP);
        fixed_sweep(&owner->fixed, 256);
        mdn_gc_pause_end(&owner->store);
        room = fixed_allocate(&owner->fixed, shape);
    }
    if (!room && owner->collector.release) {
        size_t cell = fixed_cell_bytes(&owner->fixed, shape);
        size_t needed = owner->budget.committed + cell + cell / 256 + 2 * PAGE_BYTES;
        mdn_gc_pause_begin(&owner->store, MDN_PAUSE_RELEASE);
        owner->collector.release(owner->self,
                                 size_max(size_excess(needed, owner->budget.target), MIB / 2));
        mdn_gc_pause_end(&owner->store);
        room = fixed_allocate(&owner->fixed, shape);
    }
    return room;
}

static inline void *ask_collector(heap *owner, size_t size) {
    char *room = owner->collector.allocate(owner->self, &owner->buffer, size);
    if (MDN_UNLIKELY(owner->poisons) && room) {
        mdn_gc_unpoison(room, size);
        mdn_gc_unpoison(owner->buffer.cursor,
                        (uintptr_t)owner->buffer.limit - (uintptr_t)owner->buffer.cursor);
    }
    return room;
}

static void *find_room(heap *owner, const allocation *request) {
    return belongs_in_fixed_space(owner, request)
               ? find_fixed_room(owner, request->shape)
               : ask_collector(owner, mdn_shape_size(request->shape));
}

/* The caller's fields may lie in a frame or in an object that is about to move, so a collection
 * works on a copy. Returns false if the collection could not run or found the heap corrupt. */
static bool collect_for(heap *owner, allocation *request, mdn_effort effort, mdn_cause cause) {
    if (request->fields && !request->fields_copied) {
        size_t bytes = request->shape.slots * sizeof(mdn_value);
        mdn_value *copy = bytes <= sizeof owner->field_copies ? owner->field_copies : malloc(bytes);
        if (!copy) {
            return false;
        }
        request->fields = memcpy(copy, request->fields, bytes);
        request->fields_copied = true;
    }
    request->fully_collected = heap_collect(owner, effort, cause) == MDN_PAUSE_FULL;
    return !heap_is_corrupt(owner);
}

static void *grow_for(heap *owner, const allocation *request) {
    void *room = NULL;
    while (!room && budget_grow(&owner->budget, mdn_shape_size(request->shape))) {
        room = find_room(owner, request);
    }
    return room;
}

static void *collect_and_retry(heap *owner, allocation *request, mdn_effort effort) {
    return collect_for(owner, request, effort, MDN_CAUSE_ALLOCATION) ? find_room(owner, request)
                                                                     : NULL;
}

static void *make_room(heap *owner, allocation *request) {
    /* A collector that paces itself would rather have more memory than stop the program. */
    bool grows_first = owner->never_collects ||
                       (owner->works_in_slices && owner->budget.target < 2 * owner->budget.planned);
    void *room = grows_first ? grow_for(owner, request) : NULL;
    if (room || owner->never_collects) {
        return room;
    }
    room = collect_and_retry(owner, request, MDN_EFFORT_CHEAP);
    if (!room && !request->fully_collected) {
        room = collect_and_retry(owner, request, MDN_EFFORT_FULL);
    }
    if (!room && !heap_is_corrupt(owner)) {
        room = grow_for(owner, request);
    }
    if (!room && (owner->collector.traits & MDN_TRAIT_MOVING)) {
        room = collect_and_retry(owner, request, MDN_EFFORT_UTMOST);
    }
    return room;
}

static void report_full_heap(heap *owner, mdn_shape shape) {
    const mdn_statistics *statistics = mdn_store_statistics(&owner->store);
    size_t size = shape_is_possible(shape) ? mdn_shape_size(shape) : SIZE_MAX;
    error_set(&owner->error, MDN_ERROR_MEMORY,
              "out of memory: the heap limit is %s, %s is live, and the request was for %s%s",
              error_size_text(statistics->heap_limit).text,
              error_size_text(statistics->live_bytes).text, size == SIZE_MAX ? "more than " : "",
              error_size_text(size == SIZE_MAX ? HEAP_BYTES_MAX : size).text);
}

static bool stays_within_max_objects(heap *owner, allocation *request) {
    size_t most = owner->options.max_objects;
    if (owner->objects >= most && !owner->never_collects) {
        collect_for(owner, request, MDN_EFFORT_FULL, MDN_CAUSE_OBJECT_LIMIT);
    }
    if (owner->objects >= most) {
        error_set(&owner->error, MDN_ERROR_MEMORY,
                  "out of memory: the limit is %zu object%s, %zu %s live, and the request was "
                  "for one more",
                  most, most == 1 ? "" : "s", owner->objects, owner->objects == 1 ? "is" : "are");
    }
    return owner->objects < most;
}

/* Runs the collections that are due whether or not there is room. */
static bool admit(heap *owner, allocation *request) {
    size_t interval = owner->options.stress;
    if (interval > 0 && !owner->never_collects && ++owner->allocations % interval == 0) {
        bool full = owner->allocations / interval % STRESS_FULL_INTERVAL == 0;
        collect_for(owner, request, full ? MDN_EFFORT_FULL : MDN_EFFORT_CHEAP, MDN_CAUSE_STRESS);
    }
    if (owner->collection_wanted) {
        collect_for(owner, request, MDN_EFFORT_CHEAP, MDN_CAUSE_ALLOCATION);
    }
    return (owner->options.max_objects == 0 || stays_within_max_objects(owner, request)) &&
           !heap_is_corrupt(owner);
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
    owner->statistics.allocated_bytes += mdn_shape_size(shape);
    owner->objects++;
}

/* Sets the request's object, or the error. */
MDN_INLINE void place(heap *owner, allocation *request) {
    size_t size = mdn_shape_size(request->shape);
    bool fixed = belongs_in_fixed_space(owner, request);
    mdn_buffer *buffer = &owner->buffer;
    if (!fixed && size <= (uintptr_t)buffer->limit - (uintptr_t)buffer->cursor) {
        buffer->cursor += size;
        construct(owner, request, (uint64_t *)(buffer->cursor - size), 0);
        return;
    }
    void *room = fixed ? find_fixed_room(owner, request->shape) : ask_collector(owner, size);
    room = MDN_LIKELY(room) ? room : make_room(owner, request);
    if (MDN_UNLIKELY(!room)) {
        report_full_heap(owner, request->shape);
        return;
    }
    construct(owner, request, room, fixed ? MDN_HEADER_FIXED : 0);
    if (owner->collector.born) {
        owner->collector.born(owner->self, request->object);
    }
}

MDN_INLINE mdn_value allocate(heap *owner, mdn_frame *roots, allocation *request) {
    heap_sync_buffer(owner);
    owner->roots = roots;
    owner->pending = request;
    if (MDN_UNLIKELY(!shape_is_possible(request->shape) ||
                     mdn_shape_size(request->shape) > owner->budget.limit)) {
        request->fields = NULL;
        report_full_heap(owner, request->shape);
    } else if (!(owner->sees_every_allocation || owner->collection_wanted) ||
               admit(owner, request)) {
        place(owner, request);
    }
    if (MDN_UNLIKELY(!mdn_is_ref(request->object))) {
        if (!heap_is_corrupt(owner)) {
            EVENTS_NOTIFY(owner, out_of_memory, roots)
        }
    } else if (MDN_UNLIKELY(owner->statistics.allocated_bytes >= owner->events.next_sample)) {
        events_sample(owner, request->object);
    }
    if (MDN_UNLIKELY(request->fields_copied) && request->fields != owner->field_copies) {
        free(request->fields);
    }
    owner->pending = NULL;
    heap_publish_buffer(owner);
    return request->object;
}

__attribute__((noinline)) static mdn_value allocate_plain(heap *owner, mdn_frame *roots,
                                                          uint16_t type, size_t slots, size_t bytes,
                                                          const mdn_value *fields) {
    allocation request = {.shape = {type, slots, bytes}, .fields = (mdn_value *)fields};
    return allocate(owner, roots, &request);
}

mdn_value mdn_store_malloc_slow(mdn_store *store, mdn_frame *roots, uint16_t type, size_t slots,
                                size_t bytes, const mdn_value *fields) {
    enum { QUICK_COUNT_MAX = MDN_INLINE_OBJECT_MAX / 16 };
    heap *owner = heap_of(store);
    mdn_shape shape = {type, slots, bytes};
    if (owner->make_quickly && (slots | bytes) < QUICK_COUNT_MAX) {
        mdn_value object = owner->make_quickly(owner->self, mdn_shape_header(shape), fields);
        if (MDN_LIKELY(mdn_is_ref(object))) {
            return object;
        }
    }
    return allocate_plain(owner, roots, type, slots, bytes, fields);
}

static mdn_value allocate_uncommon(mdn_store *store, mdn_frame *roots, allocation request) {
    return allocate(heap_of(store), roots, &request);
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
    return allocate_uncommon(
        store, roots, (allocation){.shape = shape, .fields = (mdn_value *)fields, .pinned = true});
}
