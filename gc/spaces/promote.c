/* Survivors are copied depth first. When threads share the work, each copies into a buffer of its
 * own, and only objects whose chunk it has locked; a forwarding reference may be read without.
 * Slots are rewritten with a release, because a marker may be reading the old ones meanwhile.
 */
#include "gc/spaces/promote.h"

#include "gc/spaces/chunk_locks.h"
#include "gc/spaces/small_object.h"

/* Less than this is copied before a helper could wake. */
#define SHARED_FROM_BYTES (256 * KIB)

#define BYTES_BETWEEN_LOOKS (32 * KIB)

enum { OBJECTS_BETWEEN_OFFERS = 2048 };

/* NULL if the object is to stay where it is. */
__attribute__((noinline)) static void *find_old_room(nursery *young, mdn_buffer *room,
                                                     size_t bytes) {
    spin_acquire(&young->lock);
    size_t below = young->copies_below;
    /* Copying, with its page faults, can take longer than foreseen; staying cannot. */
    if (young->taken_bytes >= BYTES_BETWEEN_LOOKS) {
        young->taken_bytes = 0;
        below = mdn_gc_clock(young->space->store) > young->deadline_ns ? 0 : below;
    }
    void *found = bytes < below ? blocks_allocate(young->space, room, bytes) : NULL;
    young->taken_bytes += found ? (size_t)(room->limit - (char *)found) : 0;
    __atomic_store_n(&young->copies_below, found ? below : size_min(below, bytes),
                     __ATOMIC_RELAXED);
    spin_release(&young->lock);
    return found;
}

/* What changes with every survivor, in locals so that it can stay in registers. */
typedef struct cursors {
    promoter *own;
    holdings *held; /* NULL while alone */
    char *cursor;
    char *limit;
    mdn_value *stack;
    size_t depth;
    size_t capacity;
    size_t words;
    size_t objects;
} cursors;

MDN_INLINE cursors cursors_load(promoter *own, holdings *held) {
    return (cursors){own,
                     held,
                     own->room.cursor,
                     own->room.limit,
                     own->stack->items,
                     own->stack->depth,
                     own->stack->capacity,
                     0,
                     0};
}

MDN_INLINE void cursors_store(const cursors *state) {
    state->own->room.cursor = state->cursor;
    state->own->stack->depth = state->depth;
    state->own->words += state->words;
    state->own->objects += state->objects;
}

MDN_INLINE uint64_t *take_old_room(nursery *young, cursors *state, size_t bytes) {
    if (MDN_LIKELY((uintptr_t)state->limit - (uintptr_t)state->cursor >= bytes)) {
        state->cursor += bytes;
        return (uint64_t *)(state->cursor - bytes);
    }
    if (bytes >= __atomic_load_n(&young->copies_below, __ATOMIC_RELAXED)) {
        return NULL;
    }
    state->own->room.cursor = state->cursor;
    void *room = find_old_room(young, &state->own->room, bytes);
    state->cursor = state->own->room.cursor;
    state->limit = state->own->room.limit;
    return room;
}

MDN_INLINE void push_survivor(nursery *young, cursors *state, mdn_value object, size_t words,
                              bool has_slots) {
    state->words += words;
    state->objects++;
    if (!has_slots) {
        return;
    }
    if (MDN_LIKELY(state->depth < state->capacity)) {
        state->stack[state->depth++] = object;
    } else {
        /* When the stack is full, the remembered set takes over the object's slots. */
        remembered_add_racing(&young->remembered, object);
    }
}

static void note_stayed(const nursery *young, mdn_value object) {
    block_space *space = young->space;
    __atomic_store_n(&space->fills[blocks_index(space, mdn_header(object))], NURSERY_BLOCK_KEEPS,
                     __ATOMIC_RELAXED);
}

MDN_INLINE void make_old(nursery *young, cursors *state, mdn_value *slot, uint64_t *from,
                         uint64_t header, size_t words, bool has_slots) {
    uint64_t *room = take_old_room(young, state, words * WORD_BYTES);
    mdn_value object = mdn_object_at(MDN_LIKELY(room) ? room : from);
    if (MDN_LIKELY(room)) {
        small_object_copy(from, room, header | NURSERY_OLD, words);
        __atomic_store_n(from, object.bits, __ATOMIC_RELEASE);
        slot_release(slot, object);
    } else {
        __atomic_store_n(from, header | NURSERY_OLD, __ATOMIC_RELEASE);
        note_stayed(young, object);
    }
    push_survivor(young, state, object, words, has_slots);
}

MDN_INLINE void promote(nursery *young, cursors *state, mdn_value *slot, bool racing) {
    enum { NOT_YOUNG = MDN_HEADER_FORWARDED | NURSERY_OLD | MDN_HEADER_STATIC };
    uint64_t *from = mdn_header(*slot);
    uint64_t header = __atomic_load_n(from, __ATOMIC_ACQUIRE);
    if (racing && !(header & NOT_YOUNG)) {
        size_t chunk = (size_t)((char *)from - young->space->memory.base) / CHUNK_BYTES;
        if (MDN_UNLIKELY(!holdings_have(state->held, chunk))) {
            holdings_take(state->held, chunk, chunk);
            header = *from;
        }
    }
    if (header & MDN_HEADER_FORWARDED) {
        slot_release(slot, mdn_from_bits(header));
    } else if (header & NOT_YOUNG) {
        return;
    } else if (header_is_pair(header)) {
        make_old(young, state, slot, from, header, PAIR_WORDS, true);
    } else {
        make_old(young, state, slot, from, header, header_words(header), header_slots(header) > 0);
    }
}

/* Inlined by force: gcc deletes a call to a function that only prefetches. */
MDN_INLINE void prefetch_fields(mdn_value object) {
    enum { FIELDS_MAX = 4 };
    size_t count = size_min(header_slots(*mdn_header(object)), FIELDS_MAX);
    for (size_t slot = 0; slot < count; slot++) {
        if (mdn_is_ref(mdn_slots(object)[slot])) {
            __builtin_prefetch(mdn_header(mdn_slots(object)[slot]), 1);
        }
    }
}

/* Promotes from `slots`, and then from at most `most` objects of the stack. */
MDN_INLINE void promote_some(nursery *young, promoter *own, mdn_value **slots, size_t count,
                             size_t most, holdings *held, bool racing) {
    cursors state = cursors_load(own, held);
    for (size_t index = 0; index < count; index++) {
        promote(young, &state, slots[index], racing);
    }
    for (size_t index = size_excess(state.depth, count); index < state.depth && !racing; index++) {
        prefetch_fields(state.stack[index]);
    }
    for (size_t left = most; state.depth > 0 && left > 0; left--) {
        mdn_value object = state.stack[--state.depth];
        uint64_t header = __atomic_load_n(mdn_header(object), __ATOMIC_RELAXED);
        mdn_value *fields = mdn_gc_slots(object);
        for (size_t slot = 0; slot < header_slots(header); slot++) {
            if (mdn_is_ref(fields[slot])) {
                promote(young, &state, &fields[slot], racing);
            }
        }
    }
    cursors_store(&state);
}

static void promote_all(nursery *young, promoter *own, mdn_value **slots, size_t count) {
    bool leads = own == &young->leader;
    for (;; count = 0) {
        if (stealing_is_alone(&young->pool)) {
            promote_some(young, own, slots, count, young->objects_between_offers, NULL, false);
        } else {
            holdings held = {.locks = (spin_lock *)young->locks.base};
            promote_some(young, own, slots, count, young->objects_between_offers, &held, true);
            holdings_let_go(&held);
        }
        if (own->stack->depth == 0) {
            return;
        }
        if (!leads || own->words * WORD_BYTES >= young->shared_from_bytes) {
            stealing_offer(&young->pool, own->stack, leads);
        }
    }
}

static void hand_in(nursery *young, promoter *own) {
    spin_acquire(&young->lock);
    blocks_give_back(young->space, &own->room);
    young->promoted_bytes += own->words * WORD_BYTES;
    young->promoted_objects += own->objects;
    spin_release(&young->lock);
}

static void work_along(void *context, work_stack *stack) {
    nursery *young = context;
    if (stack == &young->stack) {
        promote_all(young, &young->leader, NULL, 0);
        return;
    }
    promoter helper = {.stack = stack};
    promote_all(young, &helper, NULL, 0);
    hand_in(young, &helper);
}

static void promote_batch(nursery *young) {
    size_t count = young->batch_count;
    young->batch_count = 0;
    promote_all(young, &young->leader, young->batch, count);
}

static inline void add_to_batch(void *context, mdn_value *slot) {
    nursery *young = context;
    if (mdn_is_ref(*slot)) {
        __builtin_prefetch(mdn_header(*slot), 1);
        young->batch[young->batch_count++] = slot;
        if (young->batch_count == NURSERY_BATCH) {
            promote_batch(young);
        }
    }
}

/* Helpers use the Store to find room, so they must not run while it visits the roots. What those
 * lead to is left for them if the stack can hold it. */
static void add_root(void *context, mdn_value *slot) {
    nursery *young = context;
    __builtin_prefetch(mdn_header(*slot), 1);
    young->batch[young->batch_count++] = slot;
    if (young->batch_count == NURSERY_BATCH) {
        bool is_deep = young->stack.depth > size_min(young->stack.capacity / 2, 8 * NURSERY_BATCH);
        young->batch_count = 0;
        promote_some(young, &young->leader, young->batch, NURSERY_BATCH, is_deep ? SIZE_MAX : 0,
                     NULL, false);
    }
}

static void add_remembered(void *context, mdn_value *slots, uint64_t bits) {
    for (; bits != 0; bits &= bits - 1) {
        add_to_batch(context, &slots[__builtin_ctzll(bits)]);
    }
}

/* The Store reads the slot, and headers, as soon as this returns. */
static void visit_now(void *context, mdn_value *slot) {
    nursery *young = context;
    add_to_batch(young, slot);
    promote_batch(young);
    stealing_finish(&young->pool, &young->stack);
}

/* An overflow of a stack may note a block that a pass has left behind. */
static void drain(void *context) {
    nursery *young = context;
    for (bool found = true; found;) {
        promote_batch(young);
        stealing_finish(&young->pool, &young->stack);
        found = remembered_drain(&young->remembered, young->space->count, add_remembered, young);
    }
}

static mdn_value survivor(void *context, mdn_value object) {
    (void)context;
    uint64_t header = *mdn_header(object);
    if (header & MDN_HEADER_FORWARDED) {
        return mdn_from_bits(header);
    }
    return header & NURSERY_OLD ? object : MDN_NONE;
}

static void pin(void *context, mdn_value *slot) {
    nursery *young = context;
    if (nursery_is_young(*slot)) {
        uint64_t header = *mdn_header(*slot) |= NURSERY_OLD;
        cursors state = cursors_load(&young->leader, NULL);
        note_stayed(young, *slot);
        push_survivor(young, &state, *slot, header_words(header), header_slots(header) > 0);
        cursors_store(&state);
    }
}

void promote_survivors(nursery *young) {
    mdn_store *store = young->space->store;
    size_t capacity = young->space->now->capacity;
    young->objects_between_offers = size_min(OBJECTS_BETWEEN_OFFERS, capacity);
    young->shared_from_bytes = size_min(SHARED_FROM_BYTES, capacity);
    young->copies_below = SIZE_MAX;
    young->taken_bytes = 0;
    young->promoted_bytes = young->promoted_objects = young->remembered.bytes_read = 0;
    young->leader = (promoter){.stack = &young->stack};
    stealing_prepare(&young->pool, work_along, young);
    mdn_gc_visit_ambiguous(store, MDN_SCOPE_RECENT, pin, young);
    mdn_gc_visit_roots(store, MDN_SCOPE_RECENT, add_root, young);
    mdn_gc_finish_tracing(store, MDN_SCOPE_RECENT,
                          &(mdn_tracer){young, visit_now, drain, survivor});
    hand_in(young, &young->leader);
}
