#include "gc/spaces/remembered.h"

enum { CARD_WORDS = CARD_SLOTS / BITMAP_WORD_BITS };

size_t remembered_trailer_bytes(void *self, size_t slots) {
    (void)self;
    size_t words = divide_up(slots, BITMAP_WORD_BITS);
    size_t card_words = divide_up(words, (size_t)CARD_WORDS * BITMAP_WORD_BITS);
    return slots > 0 ? sizeof(slot_trailer) + (words + card_words) * sizeof(uint64_t) : 0;
}

void remembered_add_range(remembered_set *set, mdn_value object, size_t first, size_t count) {
    block_space *space = set->space;
    set->count += count;
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        bitmap_fill(remembered_list(set, object)->slots, first, first + count, true);
        bitmap_fill(cards_of(object), first / CARD_SLOTS, divide_up(first + count, CARD_SLOTS),
                    true);
    } else {
        size_t index = mark_map_index(&space->occupied, &mdn_slots(object)[first]);
        bitmap_fill(space->remembered, index, index + count, true);
        bitmap_set(space->noted, blocks_index(space, mdn_header(object)));
    }
}

static void set_racing(uint64_t *map, size_t bit) {
    __atomic_fetch_or(&map[bit / 64], (uint64_t)1 << bit % 64, __ATOMIC_ACQ_REL);
}

void remembered_add_racing(remembered_set *set, mdn_value object) {
    block_space *space = set->space;
    for (size_t slot = 0; slot < mdn_slot_count(object); slot++) {
        set_racing(space->remembered, mark_map_index(&space->occupied, &mdn_slots(object)[slot]));
    }
    set_racing(space->noted, blocks_index(space, mdn_header(object)));
}

bool remembered_has(const remembered_set *set, mdn_value object, size_t slot) {
    const block_space *space = set->space;
    if (*mdn_header(object) & MDN_HEADER_FIXED) {
        return mdn_is_ref(trailer_of(object)->next) &&
               bitmap_test(trailer_of(object)->slots, slot) &&
               bitmap_test(cards_of(object), slot / CARD_SLOTS);
    }
    return bitmap_test(space->noted, blocks_index(space, mdn_header(object))) &&
           bitmap_test(space->remembered,
                       mark_map_index(&space->occupied, &mdn_slots(object)[slot]));
}

typedef struct drainer {
    remembered_set *set;
    remembered_visitor *visit;
    void *context;
} drainer;

static uint64_t take_racing(uint64_t *word) {
    return __atomic_load_n(word, __ATOMIC_RELAXED) ? __atomic_exchange_n(word, 0, __ATOMIC_ACQ_REL)
                                                   : 0;
}

MDN_INLINE void drain_words(const drainer *self, uint64_t *bits, size_t count, mdn_value *slots,
                            bool racing) {
    self->set->bytes_read += count * sizeof *bits;
    if (!self->visit) {
        memset(bits, 0, count * sizeof *bits);
        return;
    }
    for (size_t word = 0; word < count; word++) {
        uint64_t pending = racing ? take_racing(&bits[word]) : bits[word];
        if (pending != 0) {
            if (!racing) {
                bits[word] = 0;
            }
            self->visit(self->context, slots + word * BITMAP_WORD_BITS, pending);
        }
    }
}

static void drain_cards(const drainer *self, mdn_value object) {
    uint64_t *cards = cards_of(object);
    size_t words = divide_up(mdn_slot_count(object), BITMAP_WORD_BITS);
    size_t count = divide_up(words, CARD_WORDS);
    for (size_t card = 0; (card = bitmap_find(cards, card, count, true)) < count;) {
        bitmap_clear(cards, card);
        drain_words(self, trailer_of(object)->slots + card * CARD_WORDS,
                    size_min(CARD_WORDS, words - card * CARD_WORDS),
                    mdn_gc_slots(object) + card * CARD_SLOTS, false);
    }
}

bool remembered_drain(remembered_set *set, size_t block_count, remembered_visitor *visit,
                      void *context) {
    drainer self = {set, visit, context};
    block_space *space = set->space;
    bool found = mdn_is_ref(set->fixed);
    while (mdn_is_ref(set->fixed)) {
        mdn_value object = set->fixed;
        slot_trailer *trailer = trailer_of(object);
        set->fixed = mdn_same(trailer->next, object) ? MDN_NONE : trailer->next;
        trailer->next = MDN_NONE;
        drain_cards(&self, object);
    }
    for (size_t word = 0; word < divide_up(block_count, BITMAP_WORD_BITS); word++) {
        for (uint64_t bits = take_racing(&space->noted[word]); bits != 0; bits &= bits - 1) {
            size_t block = word * BITMAP_WORD_BITS + (size_t)__builtin_ctzll(bits);
            drain_words(&self, blocks_map_of(space, space->remembered, block),
                        blocks_map_words_each(space), (mdn_value *)blocks_start(space, block),
                        true);
            found = true;
        }
    }
    set->count = 0;
    return found;
}
