#include "gc/spaces/nursery.h"

#include "gc/spaces/small_object.h"

bool nursery_remembers(const nursery *young, mdn_value object, size_t slot) {
    const block_space *space = young->space;
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        return fixed_prefix_of(object)->queued &&
               bitmap_test(fixed_cards(object), slot / FIXED_CARD_SLOTS);
    }
    size_t index = word_map_index(&space->occupied, &mdn_slots(object)[slot]);
    return bitmap_test(space->noted, blocks_index(space, mdn_header(object))) &&
           bitmap_test(space->second_map, index);
}

void *nursery_allocate(nursery *young, mdn_buffer *buffer, size_t bytes) {
    void *room = blocks_allocate_whole(young->space, buffer, bytes);
    if (room) {
        young->blocks[young->block_count++] = (uint32_t)blocks_index(young->space, room);
    }
    return room;
}

static void *find_old_room(nursery *young, size_t bytes) {
    void *room = blocks_allocate(young->space, &young->old_buffer, bytes);
    young->copies_below = room ? young->copies_below : bytes;
    return room;
}

/* When the stack is full, the remembered set takes over the object's slots. */
static void remember_all_slots(nursery *young, mdn_value object) {
    for (size_t slot = 0; slot < mdn_slot_count(object); slot++) {
        nursery_remember(young, object, slot);
    }
}

/* What changes with every survivor, apart from the nursery so that it can stay in registers. */
typedef struct promoter {
    char *cursor;
    char *limit;
    size_t depth;
    size_t words;
    size_t objects;
} promoter;

MDN_INLINE promoter promoter_load(const nursery *young) {
    return (promoter){young->old_buffer.cursor, young->old_buffer.limit, young->depth, 0, 0};
}

MDN_INLINE void promoter_store(nursery *young, const promoter *state) {
    young->old_buffer.cursor = state->cursor;
    young->depth = state->depth;
    young->promoted_bytes += state->words * WORD_BYTES;
    young->promoted_objects += state->objects;
}

/* NULL if the object is to stay where it is. */
MDN_INLINE void *take_old_room(nursery *young, promoter *state, size_t bytes) {
    if (MDN_LIKELY((uintptr_t)state->limit - (uintptr_t)state->cursor >= bytes)) {
        state->cursor += bytes;
        return state->cursor - bytes;
    }
    if (bytes >= young->copies_below) {
        return NULL;
    }
    young->old_buffer.cursor = state->cursor;
    void *room = find_old_room(young, bytes);
    state->cursor = young->old_buffer.cursor;
    state->limit = young->old_buffer.limit;
    return room;
}

MDN_INLINE void promote(nursery *young, promoter *state, mdn_value *slot) {
    mdn_value object = *slot;
    uint64_t header = *mdn_header(object);
    if (header & MDN_HEADER_FORWARDED) {
        *slot = mdn_from_bits(header);
        return;
    }
    if (header & (NURSERY_OLD | MDN_HEADER_STATIC)) {
        return;
    }
    size_t words = header_words(header);
    void *room = take_old_room(young, state, words * WORD_BYTES);
    if (room) {
        *slot = object = small_object_move(mdn_header(object), room, header | NURSERY_OLD, words);
    } else {
        const word_map *occupied = &young->space->occupied;
        *mdn_header(object) = header | NURSERY_OLD;
        word_map_mark(occupied->bits, word_map_index(occupied, mdn_header(object)), words);
        young->kept_in_place = true;
    }
    state->words += words;
    state->objects++;
    if (MDN_LIKELY(state->depth < young->capacity)) {
        young->stack[state->depth] = object;
        state->depth += header_slots(header) > 0;
    } else {
        remember_all_slots(young, object);
    }
}

/* Promotes what the slots refer to, and depth first all that this leads to. */
static void promote_from(nursery *young, mdn_value *slots, size_t count) {
    promoter state = promoter_load(young);
    for (;;) {
        for (size_t slot = 0; slot < count; slot++) {
            if (mdn_is_ref(slots[slot])) {
                promote(young, &state, &slots[slot]);
            }
        }
        if (state.depth == 0) {
            break;
        }
        mdn_value object = young->stack[--state.depth];
        slots = mdn_gc_slots(object);
        count = header_slots(*mdn_header(object));
    }
    promoter_store(young, &state);
}

static void visit(void *context, mdn_value *slot) {
    promote_from(context, slot, 1);
}

/* Clears the bits and promotes from the `unit` slots that each stands for, up to `slot_count`. */
static void promote_from_bits(nursery *young, uint64_t *bits, mdn_value *slots, size_t slot_count,
                              size_t unit) {
    size_t word_count = divide_up(slot_count, unit * BITMAP_WORD_BITS);
    young->remembered_bytes += word_count * sizeof *bits;
    for (size_t word = 0; word < word_count; word++) {
        while (bits[word] != 0) {
            size_t first = (word * BITMAP_WORD_BITS + (size_t)__builtin_ctzll(bits[word])) * unit;
            bits[word] &= bits[word] - 1;
            promote_from(young, slots + first, size_min(unit, slot_count - first));
        }
    }
}

static void drain_remembered(void *context) {
    nursery *young = context;
    block_space *space = young->space;
    while (young->fixed->queue) {
        mdn_value object = fixed_dequeue(young->fixed);
        promote_from_bits(young, fixed_cards(object), mdn_gc_slots(object), mdn_slot_count(object),
                          FIXED_CARD_SLOTS);
    }
    /* An overflow of the stack may note a block that this pass has left behind. */
    for (size_t block; (block = bitmap_find(space->noted, 0, space->count, true)) < space->count;) {
        for (; block < space->count; block = bitmap_find(space->noted, block, space->count, true)) {
            bitmap_clear(space->noted, block);
            promote_from_bits(young, blocks_map_of(space, space->second_map, block),
                              (mdn_value *)blocks_start(space, block), blocks_words_each(space), 1);
        }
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

void nursery_collect(nursery *young, bool in_place) {
    block_space *space = young->space;
    young->copies_below = in_place ? 0 : SIZE_MAX;
    young->kept_in_place = false;
    young->promoted_bytes = young->promoted_objects = young->remembered_bytes = 0;
    for (size_t index = 0; index < young->block_count; index++) {
        size_t block = young->blocks[index];
        blocks_clear_map(space, space->occupied.bits, block, block + 1);
    }
    mdn_gc_visit_roots(space->store, MDN_SCOPE_RECENT, visit, young);
    mdn_gc_finish_tracing(space->store, MDN_SCOPE_RECENT,
                          &(mdn_tracer){young, visit, drain_remembered, survivor});
    blocks_give_back(space, &young->old_buffer);
    for (size_t index = 0; index < young->block_count; index++) {
        if (young->kept_in_place) {
            blocks_sweep_one(space, young->blocks[index]);
        } else {
            blocks_set_empty(space, young->blocks[index]);
        }
    }
    young->block_count = 0;
}
