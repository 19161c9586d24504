#include "gc/spaces/slide.h"

#include "gc/spaces/small_object.h"

char *slide_range(const slider *slide, size_t from, size_t to, char *destination) {
    const uint64_t *bits = slide->marks.bits;
    uintptr_t target = (uintptr_t)destination - bitmap_rank_in_word(bits, from) * WORD_BYTES;
    for (size_t word = from / 64; word < divide_up(to, 64); word++) {
        slide->targets[word] = target;
        target += bitmap_count_words(&bits[word], 1) * WORD_BYTES;
    }
    for (size_t stop = from; stop < to;) {
        size_t start = bitmap_find(bits, stop, to, true);
        stop = bitmap_find(bits, start, to, false);
        char *source = mark_map_address(&slide->marks, start);
        if (source != destination) {
            memmove(destination, source, (stop - start) * WORD_BYTES);
        }
        destination += (stop - start) * WORD_BYTES;
    }
    return destination;
}

static inline void fix_slot(void *context, mdn_value *slot) {
    const slider *slide = context;
    if (mark_map_covers(&slide->marks, mdn_header(*slot))) {
        size_t index = mark_map_index(&slide->marks, mdn_header(*slot));
        uintptr_t target = slide->targets[index / 64];
        if (target != 0) {
            target += bitmap_rank_in_word(slide->marks.bits, index) * WORD_BYTES;
            *slot = mdn_object_at((void *)target);
        }
    }
}

void slide_fix_objects(slider *slide, const char *start, const char *end) {
    slider local = *slide; /* which the writes to slots cannot alias */
    small_objects_visit(start, end, fix_slot, &local);
}

void slide_fix_store(slider *slide, mdn_store *store) {
    mdn_gc_visit_roots(store, MDN_SCOPE_ALL, fix_slot, slide);
    mdn_gc_visit_outside(store, fix_slot, slide);
}
