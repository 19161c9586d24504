#include "gc/spaces/marker.h"

#include "gc/spaces/chunk_locks.h"
#include "gc/spaces/small_object.h"

#include <stdlib.h>

enum {
    PREFETCH_DISTANCE = STACK_SPARE_ENTRIES,
    LARGE_PIECE_SLOTS = 512,
    SPILLED_AT_ONCE = 2048,
    GREY_AT_ONCE = 32,
    STEPS_BETWEEN_OFFERS = 4096,
    CHUNK_WORDS = CHUNK_BYTES / WORD_BYTES,
    CHUNK_CARDS = CHUNK_WORDS / BITMAP_WORD_BITS,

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
    size_t chunks = divide_up(space_bytes, CHUNK_BYTES);
    if (!mdn_gc_commit(store, marker_cost(tracer)) ||
        !region_reserve(&tracer->lists,
                        chunks * (CHUNK_CARDS + sizeof(uint32_t) + sizeof(spin_lock)))) {
        return false;
    }
    tracer->first_grey = (uint8_t *)tracer->lists.base;
    tracer->next_chunk = (uint32_t *)(tracer->first_grey + chunks * CHUNK_CARDS);
    tracer->chunk_locks = (spin_lock *)(tracer->next_chunk + chunks);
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
MDN_INLINE bool claim(holdings *own, uint64_t *bits, size_t index, size_t words) {
    size_t chunk = index / CHUNK_WORDS;
    if (MDN_UNLIKELY(!holdings_have(own, chunk) || index % CHUNK_WORDS + words > CHUNK_WORDS)) {
        holdings_take(own, chunk, (index + words - 1) / CHUNK_WORDS);
        if (bitmap_test(bits, index)) {
            return false;
        }
    }
    mark_map_mark(bits, index, words);
    return true;
}

static void report(const marker *tracer, mdn_value object) {
    if (tracer->now->settling) {
        mdn_gc_reached(tracer->store, object);
    }
}

static void set_grey_link(mdn_value object, unsigned link) {
    uint64_t *header = mdn_header(object);
    header_set_collector_bits(header, (uint8_t)(link << 1 | (*header >> 8 & 1)));
}

static void make_grey(marker *tracer, holdings *own, mdn_value object) {
    size_t index = mark_map_index(&tracer->marks, mdn_header(object));
    uint64_t header = *mdn_header(object);
    if (!claim(own, tracer->marks.bits, index, header_words(header))) {
        return;
    }
    report(tracer, object);
    count_marked(tracer, header_words(header), 1);
    if (header_slots(header) == 0) {
        return;
    }
    size_t card = index / BITMAP_WORD_BITS;
    spin_acquire(&tracer->lock);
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

/* Making room for many at once keeps the hot loop on its fast path. The oldest entries go, which
 * are the least likely to be in the cache. */
static void spill(marker *tracer, work_stack *stack) {
    size_t count = size_min(stack->depth - stack->capacity / 2, SPILLED_AT_ONCE);
    holdings own = {.locks = tracer->chunk_locks};
    __atomic_store_n(&tracer->has_overflowed, true, __ATOMIC_RELAXED);
    for (size_t index = 0; index < count; index++) {
        mdn_value object = stack->items[index];
        __builtin_prefetch(
            mdn_header(stack->items[size_min(index + PREFETCH_DISTANCE, count - 1)]));
        if (!mark_map_covers(&tracer->marks, mdn_header(object))) {
            reach_outside(tracer, object);
        } else if (!mark_map_test(&tracer->marks, mdn_header(object))) {
            make_grey(tracer, &own, object);
        }
    }
    holdings_let_go(&own);
    stack->depth -= count;
    memmove(stack->items, stack->items + count, stack->depth * sizeof(mdn_value));
}

static void push(marker *tracer, work_stack *stack, mdn_value object) {
    if (!mark_map_covers(&tracer->marks, mdn_header(object))) {
        reach_outside(tracer, object);
    } else if (!mark_map_test(&tracer->marks, mdn_header(object))) {
        while (stack->depth >= stack->capacity) {
            spill(tracer, stack);
        }
        stack->items[stack->depth++] = object;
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

typedef enum company { ALONE, WITH_HELPERS, WITH_THE_STORE } company;

/* The hot loop's state is in locals, because every write to the map could alias the marker. */
typedef struct follower {
    mark_map marks;
    mdn_value *stack;
    size_t depth;
    size_t words;
    size_t objects;
} follower;

MDN_INLINE void mark_and_scan(marker *tracer, follower *state, work_stack *own, holdings *held,
                              size_t index, size_t words, size_t slots, company with) {
    mdn_value object = mdn_object_at(mark_map_address(&state->marks, index));
    if (with != WITH_HELPERS) {
        mark_map_mark(state->marks.bits, index, words);
    } else if (!claim(held, state->marks.bits, index, words)) {
        return;
    }
    if (with == WITH_THE_STORE) {
        report(tracer, object);
    }
    state->words += words;
    state->objects++;
    if (MDN_UNLIKELY(state->depth + slots > own->capacity)) {
        own->depth = state->depth;
        if (with == WITH_HELPERS) {
            holdings_let_go(held);
        }
        if (own->depth > own->capacity / 2) {
            spill(tracer, own);
        }
        push_slots(tracer, own, object);
        state->depth = own->depth;
        return;
    }
#pragma GCC unroll 2
    for (size_t slot = 0; slot < slots; slot++) {
        mdn_value child = slot_acquire(&mdn_slots(object)[slot]);
        if (mdn_is_ref(child)) {
            state->stack[state->depth++] = child;
        }
    }
}

/* Returns the steps left. */
MDN_INLINE ptrdiff_t follow(marker *tracer, work_stack *own, holdings *held, ptrdiff_t steps,
                            company with) {
    follower state = {tracer->marks, own->items, own->depth, 0, 0};
    size_t queue[PREFETCH_DISTANCE]; /* of offsets into the space */
    size_t queued = 0;
    size_t taken = 0;
    for (; steps > 0; steps--) {
        while (state.depth > 0 && queued - taken < PREFETCH_DISTANCE) {
            const uint64_t *header = mdn_header(state.stack[--state.depth]);
            size_t offset = queue[queued++ % PREFETCH_DISTANCE] =
                (uintptr_t)header - (uintptr_t)state.marks.base;
            __builtin_prefetch(header);
            __builtin_prefetch((void *)((uintptr_t)state.marks.bits + offset / MARK_MAP_RATIO), 1);
        }
        if (queued == taken) {
            break;
        }
        size_t offset = queue[taken++ % PREFETCH_DISTANCE];
        const uint64_t *place = (const uint64_t *)((uintptr_t)state.marks.base + offset);
        if (MDN_UNLIKELY(offset >= state.marks.bytes)) {
            reach_outside(tracer, mdn_object_at(place));
        } else if (mark_map_test(&state.marks, place)) {
            continue;
        } else if (header_is_pair(*place)) {
            mark_and_scan(tracer, &state, own, held, offset / WORD_BYTES, PAIR_WORDS, 2, with);
        } else {
            uint64_t header = *place;
            steps -= (ptrdiff_t)(header_slots(header) / 8);
            mark_and_scan(tracer, &state, own, held, offset / WORD_BYTES, header_words(header),
                          header_slots(header), with);
        }
    }
    while (taken < queued) {
        state.stack[state.depth++] =
            mdn_from_bits((uintptr_t)state.marks.base + queue[--queued % PREFETCH_DISTANCE] + 1);
    }
    own->depth = state.depth;
    count_marked(tracer, state.words, state.objects);
    return steps;
}

__attribute__((noinline)) static ptrdiff_t follow_with_helpers(marker *tracer, work_stack *stack,
                                                               ptrdiff_t steps) {
    holdings held = {.locks = tracer->chunk_locks};
    steps = follow(tracer, stack, &held, steps, WITH_HELPERS);
    holdings_let_go(&held);
    return steps;
}

static ptrdiff_t drain_stack(marker *tracer, work_stack *stack, ptrdiff_t steps) {
    return tracer->now->settling              ? follow(tracer, stack, NULL, steps, WITH_THE_STORE)
           : stealing_is_alone(&tracer->pool) ? follow(tracer, stack, NULL, steps, ALONE)
                                              : follow_with_helpers(tracer, stack, steps);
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
    mdn_value grey[GREY_AT_ONCE];
    size_t count = 0;
    while (!mdn_is_ref(large) && count < size_min(GREY_AT_ONCE, tracer->stack.capacity / 2) &&
           mdn_is_ref(grey[count] = take_grey(tracer))) {
        count++;
    }
    spin_release(&tracer->lock);
    tracer->large_slot = 0;
    size_t steps = mdn_is_ref(large);
    for (size_t index = 0; index < count; index++) {
        push_slots(tracer, &tracer->stack, grey[index]);
        steps += 1 + mdn_slot_count(grey[index]) / 4;
    }
    return steps;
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
