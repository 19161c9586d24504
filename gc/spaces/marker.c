#include "gc/spaces/marker.h"

#include "gc/spaces/small_object.h"

#include <stdlib.h>

enum {
    PREFETCH_DISTANCE = STACK_SPARE_ENTRIES,
    LARGE_PIECE_SLOTS = 512,
    STEPS_BETWEEN_OFFERS = 2048,
    CHUNK_CARDS = 64,
    CHUNK_LIST_END = 1 /* a link is a chunk's number plus two, and zero means not listed */
};

size_t marker_cost(const marker *tracer) {
    return (tracer->stack.capacity + STACK_SPARE_ENTRIES) * sizeof(mdn_value);
}

bool marker_create(marker *tracer, crew *helpers, size_t space_bytes) {
    mdn_store *store = tracer->store = helpers->store;
    tracer->now = mdn_gc_conditions(store);
    tracer->pool.helpers = helpers;
    size_t bytes = size_clamp(tracer->now->limit / 256, 256, 256 * KIB);
    tracer->stack.capacity = size_clamp(tracer->now->capacity, 2, bytes / sizeof(mdn_value));
    size_t chunks = divide_up(space_bytes, CHUNK_CARDS * BITMAP_WORD_BITS * WORD_BYTES);
    if (!mdn_gc_commit(store, marker_cost(tracer)) ||
        !region_reserve(&tracer->lists, chunks * (CHUNK_CARDS + sizeof(uint32_t)))) {
        return false;
    }
    tracer->first_grey = (uint8_t *)tracer->lists.base;
    tracer->next_chunk = (uint32_t *)(tracer->first_grey + chunks * CHUNK_CARDS);
    tracer->stack.items = malloc(marker_cost(tracer));
    return tracer->stack.items != NULL;
}

void marker_destroy(marker *tracer) {
    stealing_destroy(&tracer->pool);
    region_destroy(&tracer->lists);
    free(tracer->stack.items);
}

void marker_begin(marker *tracer, mark_map marks) {
    if (tracer->has_overflowed) {
        region_release(&tracer->lists, 0, tracer->lists.bytes);
    }
    tracer->marks = marks;
    tracer->lock = (spin_lock){0};
    tracer->has_overflowed = false;
    tracer->first_chunk = CHUNK_LIST_END;
    tracer->waiting_large = tracer->large = MDN_NONE;
    tracer->stack.depth = 0;
    tracer->live_bytes = tracer->live_objects = tracer->large_bytes_scanned = 0;
}

static void count_marked(marker *tracer, size_t words, size_t objects) {
    __atomic_fetch_add(&tracer->live_bytes, words * WORD_BYTES, __ATOMIC_RELAXED);
    __atomic_fetch_add(&tracer->live_objects, objects, __ATOMIC_RELAXED);
}

/* Marks an object that another thread may be marking too, and returns whether this one did. */
MDN_INLINE bool claim(marker *tracer, mdn_value object, size_t index, size_t words) {
    if (!mark_map_claim(tracer->marks.bits, index, words)) {
        return false;
    }
    if (MDN_UNLIKELY(tracer->now->settling)) {
        mdn_gc_reached(tracer->store, object);
    }
    return true;
}

static void set_grey_link(mdn_value object, unsigned link) {
    uint64_t *header = mdn_header(object);
    header_set_collector_bits(header, (uint8_t)(link << 1 | (*header >> 8 & 1)));
}

static void make_grey(marker *tracer, mdn_value object) {
    size_t index = mark_map_index(&tracer->marks, mdn_header(object));
    uint64_t header = *mdn_header(object);
    if (!claim(tracer, object, index, header_words(header))) {
        return;
    }
    count_marked(tracer, header_words(header), 1);
    if (header_slots(header) == 0) {
        return;
    }
    size_t card = index / BITMAP_WORD_BITS;
    spin_acquire(&tracer->lock);
    tracer->has_overflowed = true;
    set_grey_link(object, tracer->first_grey[card]);
    tracer->first_grey[card] = (uint8_t)(index % BITMAP_WORD_BITS + 1);
    if (tracer->next_chunk[card / CHUNK_CARDS] == 0) {
        tracer->next_chunk[card / CHUNK_CARDS] = tracer->first_chunk;
        tracer->first_chunk = (uint32_t)(card / CHUNK_CARDS + 2);
    }
    spin_release(&tracer->lock);
}

/* Needs the lock. MDN_NONE if no object is grey. */
static mdn_value take_grey(marker *tracer) {
    while (tracer->first_chunk != CHUNK_LIST_END) {
        size_t chunk = tracer->first_chunk - 2;
        size_t bit = bitmap_find((const uint64_t *)tracer->first_grey, chunk * CHUNK_CARDS * 8,
                                 (chunk + 1) * CHUNK_CARDS * 8, true);
        size_t card = bit / 8 ^ (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : 7);
        if (card / CHUNK_CARDS == chunk) {
            size_t index = card * BITMAP_WORD_BITS + tracer->first_grey[card] - 1;
            mdn_value object = mdn_object_at(mark_map_address(&tracer->marks, index));
            tracer->first_grey[card] = (uint8_t)(*mdn_header(object) >> 9 & 0x7f);
            return object;
        }
        tracer->first_chunk = tracer->next_chunk[chunk];
        tracer->next_chunk[chunk] = 0;
    }
    return MDN_NONE;
}

static mdn_value *large_link(mdn_value object) {
    return (mdn_value *)mdn_header(object) - 1;
}

static void reach_outside(marker *tracer, mdn_value object) {
    if (mdn_gc_mark_outside(tracer->store, object)) {
        spin_acquire(&tracer->lock);
        *large_link(object) = tracer->waiting_large;
        tracer->waiting_large = object;
        spin_release(&tracer->lock);
    }
}

static void push(marker *tracer, work_stack *stack, mdn_value object) {
    if (!mark_map_covers(&tracer->marks, mdn_header(object))) {
        reach_outside(tracer, object);
    } else if (mark_map_test(&tracer->marks, mdn_header(object))) {
        return;
    } else if (stack->depth < stack->capacity) {
        stack->items[stack->depth++] = object;
    } else {
        make_grey(tracer, object);
    }
}

void marker_visit(void *context, mdn_value *slot) {
    marker *tracer = context;
    push(tracer, &tracer->stack, *slot);
}

static void push_slots(marker *tracer, work_stack *stack, mdn_value object) {
    for (size_t slot = 0; slot < header_slots(*mdn_header(object)); slot++) {
        mdn_value child = slot_acquire(&mdn_slots(object)[slot]);
        if (mdn_is_ref(child)) {
            push(tracer, stack, child);
        }
    }
}

/* The hot loop; its state is in locals because every write to the map could alias the marker.
 * Returns the steps left. */
MDN_INLINE ptrdiff_t follow(marker *tracer, work_stack *own, ptrdiff_t steps, bool careful) {
    const mark_map marks = tracer->marks;
    const size_t capacity = own->capacity;
    mdn_value *const stack = own->items;
    mdn_value queue[PREFETCH_DISTANCE];
    size_t depth = own->depth, queued = 0, taken = 0, live_words = 0, live_objects = 0;
    for (; steps > 0; steps--) {
        while (depth > 0 && queued - taken < PREFETCH_DISTANCE) {
            mdn_value next = stack[--depth];
            __builtin_prefetch(mdn_header(next));
            queue[queued++ % PREFETCH_DISTANCE] = next;
        }
        if (queued == taken) {
            break;
        }
        mdn_value object = queue[taken++ % PREFETCH_DISTANCE];
        if (MDN_UNLIKELY(!mark_map_covers(&marks, mdn_header(object)))) {
            reach_outside(tracer, object);
            continue;
        }
        if (mark_map_test(&marks, mdn_header(object))) {
            continue;
        }
        size_t index = mark_map_index(&marks, mdn_header(object));
        uint64_t header = *mdn_header(object);
        size_t slots = header_slots(header);
        if (!careful) {
            mark_map_mark(marks.bits, index, header_words(header));
        } else if (!claim(tracer, object, index, header_words(header))) {
            continue;
        }
        live_words += header_words(header);
        live_objects++;
        steps -= (ptrdiff_t)(slots / 8);
        if (MDN_UNLIKELY(depth + slots > capacity)) {
            own->depth = depth;
            push_slots(tracer, own, object);
            depth = own->depth;
            continue;
        }
        for (size_t slot = 0; slot < slots; slot++) {
            mdn_value child = slot_acquire(&mdn_slots(object)[slot]);
            if (mdn_is_ref(child)) {
                stack[depth++] = child;
            }
        }
    }
    while (taken < queued) {
        stack[depth++] = queue[--queued % PREFETCH_DISTANCE];
    }
    own->depth = depth;
    count_marked(tracer, live_words, live_objects);
    return steps;
}

static ptrdiff_t drain_stack(marker *tracer, work_stack *stack, ptrdiff_t steps) {
    return stealing_is_alone(&tracer->pool) && !tracer->now->settling
               ? follow(tracer, stack, steps, false)
               : follow(tracer, stack, steps, true);
}

/* Returns the steps taken. */
static size_t scan_large_piece(marker *tracer) {
    size_t left = mdn_slot_count(tracer->large) - tracer->large_slot;
    size_t count = size_min(left, size_min(LARGE_PIECE_SLOTS, tracer->stack.capacity / 2));
    const mdn_value *slots = mdn_slots(tracer->large) + tracer->large_slot;
    /* Backwards, so that the stack hands them out in order. It is empty, so they fit. */
    size_t depth = 0;
    for (size_t slot = count; slot-- > 0;) {
        tracer->stack.items[depth] = slot_acquire(&slots[slot]);
        depth += mdn_is_ref(tracer->stack.items[depth]);
    }
    tracer->stack.depth = depth;
    tracer->large_slot += count;
    __atomic_fetch_add(&tracer->large_bytes_scanned, count * sizeof(mdn_value), __ATOMIC_RELAXED);
    tracer->large = count == left ? MDN_NONE : tracer->large;
    return 1 + count / 8;
}

/* Puts more on the empty stack, if there is more. Returns the steps taken; none if there is not. */
static size_t refill(marker *tracer) {
    if (mdn_is_ref(tracer->large)) {
        return scan_large_piece(tracer);
    }
    spin_acquire(&tracer->lock);
    mdn_value large = tracer->large = tracer->waiting_large;
    tracer->waiting_large = mdn_is_ref(large) ? *large_link(large) : large;
    mdn_value grey = mdn_is_ref(large) ? MDN_NONE : take_grey(tracer);
    spin_release(&tracer->lock);
    tracer->large_slot = 0;
    if (mdn_is_ref(grey)) {
        push_slots(tracer, &tracer->stack, grey);
        return 1 + mdn_slot_count(grey) / 4;
    }
    return mdn_is_ref(large);
}

bool marker_advance(marker *tracer, ptrdiff_t *steps) {
    while (*steps > 0) {
        if (tracer->stack.depth > 0) {
            *steps = drain_stack(tracer, &tracer->stack, *steps);
            continue;
        }
        size_t taken = refill(tracer);
        if (taken == 0) {
            return true;
        }
        *steps -= (ptrdiff_t)taken;
    }
    return false;
}

static ptrdiff_t steps_between_offers(const marker *tracer) {
    return (ptrdiff_t)size_min(STEPS_BETWEEN_OFFERS, tracer->now->capacity);
}

static void work_along(void *context, work_stack *stack) {
    marker *tracer = context;
    while (stack->depth > 0) {
        drain_stack(tracer, stack, steps_between_offers(tracer));
        stealing_offer(&tracer->pool, stack, stack == &tracer->stack);
    }
}

static void drain(void *context) {
    /* A small heap is marked before a helper could wake. */
    enum { ROUNDS_ALONE = 16 };
    marker *tracer = context;
    size_t rounds = 0;
    do {
        for (ptrdiff_t steps;
             steps = steps_between_offers(tracer), !marker_advance(tracer, &steps);) {
            if (++rounds > ROUNDS_ALONE && !tracer->now->settling) {
                stealing_offer(&tracer->pool, &tracer->stack, true);
            }
        }
    } while (stealing_finish(&tracer->pool, &tracer->stack));
}

static mdn_value survivor(void *context, mdn_value object) {
    const marker *tracer = context;
    return mark_map_test(&tracer->marks, mdn_header(object)) ? object : MDN_NONE;
}

mdn_tracer marker_as_tracer(marker *tracer) {
    stealing_prepare(&tracer->pool, work_along, tracer);
    return (mdn_tracer){tracer, marker_visit, drain, survivor};
}

/* A deep stack of frames would otherwise overflow the mark stack by itself. */
static void visit_root(void *context, mdn_value *slot) {
    marker *tracer = context;
    marker_visit(tracer, slot);
    if (tracer->stack.depth > tracer->stack.capacity / 2) {
        drain(tracer);
    }
}

void marker_mark_all(marker *tracer, mark_map marks, mdn_collection *collection) {
    marker_begin(tracer, marks);
    mdn_tracer whole = marker_as_tracer(tracer);
    mdn_gc_visit_ambiguous(tracer->store, MDN_SCOPE_ALL, marker_visit, tracer);
    mdn_gc_visit_roots(tracer->store, MDN_SCOPE_ALL, visit_root, tracer);
    mdn_gc_finish_tracing(tracer->store, MDN_SCOPE_ALL, &whole);
    collection->live_bytes = tracer->live_bytes;
    collection->live_objects = tracer->live_objects;
}
