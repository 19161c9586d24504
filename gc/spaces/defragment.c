#include "gc/spaces/defragment.h"

#include "gc/spaces/slide.h"
#include "gc/spaces/small_object.h"

static size_t occupied_words(const block_space *space, size_t block) {
    return bitmap_count_words(blocks_map_of(space, space->occupied.bits, block),
                              blocks_map_words_each(space));
}

static void note_pinned(void *context, mdn_value *slot) {
    block_space *space = context;
    if (mark_map_covers(&space->occupied, mdn_header(*slot))) {
        bitmap_set(space->noted, blocks_index(space, mdn_header(*slot)));
    }
}

/* Where to cut a block so that the objects before the cut take at most `room` words. The cut is at
 * the first object that starts in its word of the map, as sliding requires. */
static size_t find_cut(const block_space *space, size_t from, size_t to, size_t room) {
    size_t cut = from;
    size_t taken = 0;
    for (size_t index = from; taken <= room;) {
        index = bitmap_find(space->occupied.bits, index, to, true);
        cut = index / 64 > cut / 64 ? index : cut;
        size_t words = header_words(*(uint64_t *)mark_map_address(&space->occupied, index));
        taken += words;
        index += words;
    }
    return cut;
}

static void append(block_space *space, const slider *slide, size_t block, size_t from, size_t to) {
    char *start = blocks_start(space, block);
    char *end = slide_range(slide, from, to, start + space->fills[block] * WORD_BYTES);
    space->fills[block] = (uint16_t)((size_t)(end - start) / WORD_BYTES);
}

static void slide_chosen_blocks(block_space *space, const slider *slide, bool sparse_only) {
    size_t destination = NO_BLOCK;
    for (size_t block = 0; block < space->count; block++) {
        size_t words = space->states[block] > BLOCK_EMPTY ? occupied_words(space, block) : 0;
        if (words == 0 || words == blocks_words_each(space) || bitmap_test(space->noted, block) ||
            (sparse_only && !blocks_is_sparse(space, words))) {
            continue;
        }
        space->states[block] = BLOCK_SLIDING;
        space->fills[block] = 0;
        mdn_gc_unpoison(blocks_start(space, block), space->block_bytes);
        destination = size_min(destination, block);
        size_t from = block * blocks_words_each(space);
        size_t to = from + blocks_words_each(space);
        size_t room = blocks_words_each(space) - space->fills[destination];
        if (words > room) {
            size_t cut = find_cut(space, from, to, room);
            append(space, slide, destination, from, cut);
            from = cut;
            do {
                destination++;
            } while (space->states[destination] != BLOCK_SLIDING);
        }
        append(space, slide, destination, from, to);
    }
}

static void fix_block(const block_space *space, slider *slide, size_t block) {
    const char *base = blocks_start(space, block);
    if (space->states[block] == BLOCK_SLIDING) {
        slide_fix_objects(slide, base, base + space->fills[block] * WORD_BYTES);
        return;
    }
    size_t end = (block + 1) * blocks_words_each(space);
    for (size_t stop = block * blocks_words_each(space); stop < end;) {
        size_t start = bitmap_find(space->occupied.bits, stop, end, true);
        stop = bitmap_find(space->occupied.bits, start, end, false);
        slide_fix_objects(slide, mark_map_address(&space->occupied, start),
                          mark_map_address(&space->occupied, stop));
    }
}

static void remark_block(block_space *space, size_t block) {
    blocks_clear_map(space, space->occupied.bits, block, block + 1);
    blocks_clear_map(space, space->remembered, block, block + 1);
    if (space->fills[block] == 0) {
        blocks_set_empty(space, block);
    } else {
        mark_map_mark(space->occupied.bits, block * blocks_words_each(space), space->fills[block]);
        space->states[block] = BLOCK_UNSWEPT;
    }
    space->fills[block] = 0;
    blocks_whiten(space, block);
}

void defragment(block_space *space, size_t live_bytes, bool sparse_only) {
    slider slide = {space->occupied, space->remembered};
    mdn_gc_visit_ambiguous(space->store, MDN_SCOPE_ALL, note_pinned, space);
    slide_chosen_blocks(space, &slide, sparse_only);
    memset(space->noted, 0, divide_up(space->count, BITMAP_WORD_BITS) * sizeof(uint64_t));
    slide_fix_store(&slide, space->store);
    for (size_t block = 0; block < space->count; block++) {
        if (space->states[block] > BLOCK_EMPTY) {
            fix_block(space, &slide, block);
        }
    }
    for (size_t block = 0; block < space->count; block++) {
        if (space->states[block] == BLOCK_SLIDING) {
            remark_block(space, block);
        }
    }
    blocks_begin_sweep(space, live_bytes, BLOCK_UNSWEPT);
}
