#include "gc/spaces/nursery.h"

#include "gc/spaces/small_object.h"

bool nursery_remembers(const nursery *young, mdn_value object, size_t slot) {
    const block_space *space = young->space;
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        return fixed_prefix_of(object)->queued && bitmap_test(fixed_slot_map(object), slot) &&
               bitmap_test(fixed_card_map(object), slot / FIXED_CARD_SLOTS);
    }
    size_t index = mark_map_index(&space->occupied, &mdn_slots(object)[slot]);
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

MDN_INLINE void make_old(nursery *young, promoter *state, mdn_value *slot, mdn_value object,
                         size_t words, bool has_slots) {
    uint64_t header = *mdn_header(object);
    void *room = take_old_room(young, state, words * WORD_BYTES);
    if (room) {
        *slot = object = small_object_move(mdn_header(object), room, header | NURSERY_OLD, words);
    } else {
        const mark_map *occupied = &young->space->occupied;
        *mdn_header(object) = header | NURSERY_OLD;
        mark_map_mark(occupied->bits, mark_map_index(occupied, mdn_header(object)), words);
        young->kept_in_place = true;
    }
    state->words += words;
    state->objects++;
    if (!has_slots) {
        return;
    }
    if (MDN_LIKELY(state->depth < young->capacity)) {
        young->stack[state->depth++] = object;
    } else {
        remember_all_slots(young, object);
    }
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
    if (header_is_pair(header)) {
        make_old(young, state, slot, object, PAIR_WORDS, true);
    } else {
        make_old(young, state, slot, object, header_words(header), header_slots(header) > 0);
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

/* Promotes what the batch refers to, and depth first all that this leads to. */
static void promote_batch(nursery *young) {
    promoter state = promoter_load(young);
    for (size_t index = 0; index < young->batch_count; index++) {
        promote(young, &state, young->batch[index]);
    }
    young->batch_count = 0;
    for (size_t index = 0; index < state.depth; index++) {
        prefetch_fields(young->stack[index]);
    }
    while (state.depth > 0) {
        mdn_value object = young->stack[--state.depth];
        mdn_value *slots = mdn_gc_slots(object);
        for (size_t slot = 0, count = header_slots(*mdn_header(object)); slot < count; slot++) {
            if (mdn_is_ref(slots[slot])) {
                promote(young, &state, &slots[slot]);
            }
        }
    }
    promoter_store(young, &state);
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

/* The Store reads the slot as soon as this returns. */
static void visit_now(void *context, mdn_value *slot) {
    add_to_batch(context, slot);
    promote_batch(context);
}

/* Clears the bits, and promotes from the slots that they stand for. */
static void promote_from_bits(nursery *young, uint64_t *bits, size_t word_count, mdn_value *slots) {
    young->remembered_bytes += word_count * sizeof *bits;
    for (size_t word = 0; word < word_count; word++, slots += BITMAP_WORD_BITS) {
        uint64_t pending = bits[word];
        for (bits[word] = 0; pending != 0; pending &= pending - 1) {
            add_to_batch(young, &slots[__builtin_ctzll(pending)]);
        }
    }
}

static void promote_from_cards(nursery *young, mdn_value object) {
    enum { CARD_WORDS = FIXED_CARD_SLOTS / BITMAP_WORD_BITS };
    uint64_t *cards = fixed_card_map(object);
    size_t words = fixed_slot_map_words(mdn_slot_count(object));
    size_t count = divide_up(words, CARD_WORDS);
    for (size_t card = 0; (card = bitmap_find(cards, card, count, true)) < count;) {
        bitmap_clear(cards, card);
        promote_from_bits(young, fixed_slot_map(object) + card * CARD_WORDS,
                          size_min(CARD_WORDS, words - card * CARD_WORDS),
                          mdn_gc_slots(object) + card * FIXED_CARD_SLOTS);
    }
}

static void drain_remembered(void *context) {
    nursery *young = context;
    block_space *space = young->space;
    while (young->fixed->queue) {
        promote_from_cards(young, fixed_dequeue(young->fixed));
    }
    promote_batch(young);
    /* An overflow of the stack may note a block that this pass has left behind. */
    for (size_t block; (block = bitmap_find(space->noted, 0, space->count, true)) < space->count;) {
        for (; block < space->count; block = bitmap_find(space->noted, block, space->count, true)) {
            bitmap_clear(space->noted, block);
            promote_from_bits(young, blocks_map_of(space, space->second_map, block),
                              blocks_map_words_each(space),
                              (mdn_value *)blocks_start(space, block));
        }
        promote_batch(young);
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
    mdn_gc_visit_roots(space->store, MDN_SCOPE_RECENT, add_to_batch, young);
    mdn_gc_finish_tracing(space->store, MDN_SCOPE_RECENT,
                          &(mdn_tracer){young, visit_now, drain_remembered, survivor});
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
