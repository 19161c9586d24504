#include "gc/spaces/page_index.h"

#include "base/bitmap.h"
#include "base/units.h"

#define LEAF_GRANULES ((size_t)PAGES_PER_LEAF * GRANULES_PER_PAGE)

static size_t leaves_for(size_t pages) {
    size_t leaves = BITMAP_WORD_BITS / PAGES_PER_LEAF;
    while (leaves * PAGES_PER_LEAF < pages) {
        leaves *= 2;
    }
    return leaves;
}

size_t page_index_bytes(size_t pages) {
    size_t leaves = leaves_for(pages);
    return leaves * (2 * sizeof(page_summary) + PAGES_PER_LEAF * sizeof(uint64_t) + 1);
}

page_index page_index_at(void *memory, size_t pages) {
    size_t leaves = leaves_for(pages);
    uint64_t *used = (uint64_t *)((page_summary *)memory + 2 * leaves);
    return (page_index){.nodes = memory, .used = used, .committed = used + leaves * PAGES_PER_LEAF};
}

static page_summary *node_at(const page_index *index, unsigned level, size_t position) {
    return &index->nodes[((2 * position + 1) << level) - 1];
}

static page_summary summarise_leaf(const page_index *index, size_t leaf) {
    const uint64_t *used = index->used + leaf * PAGES_PER_LEAF;
    size_t first = bitmap_find(used, 0, LEAF_GRANULES, true);
    size_t longest = first;
    for (size_t stop = first; stop + longest < LEAF_GRANULES;) {
        size_t start = bitmap_find(used, stop, LEAF_GRANULES, false);
        stop = bitmap_find(used, start, LEAF_GRANULES, true);
        longest = size_max(longest, stop - start);
    }
    page_summary summary = {.first = LEAF_GRANULES - first,
                            .last = bitmap_find_back(used, 0, LEAF_GRANULES, true),
                            .longest = LEAF_GRANULES - longest};
    for (size_t page = 0; page < PAGES_PER_LEAF; page++) {
        summary.has_idle_page |= page_is_idle(index, leaf * PAGES_PER_LEAF + page);
    }
    return summary;
}

/* Each of the two covers `half` granules. */
static page_summary join(const page_summary *low, const page_summary *high, size_t half) {
    return (page_summary){
        .first = low->first == 0 ? high->first : low->first + half,
        .last = high->last == 0 ? low->last : high->last + half,
        .longest = size_min(size_min(low->longest, high->longest) + half, low->last + high->first),
        .has_idle_page = low->has_idle_page || high->has_idle_page};
}

void page_index_update(page_index *index, size_t first_page, size_t end_page) {
    size_t first = first_page / PAGES_PER_LEAF;
    size_t last = (end_page - 1) / PAGES_PER_LEAF;
    while (last >> index->height > 0) {
        index->height++;
    }
    for (size_t leaf = first; leaf <= last; leaf++) {
        *node_at(index, 0, leaf) = summarise_leaf(index, leaf);
    }
    for (unsigned level = 0; level < index->height; level++) {
        first /= 2;
        last /= 2;
        for (size_t parent = first; parent <= last; parent++) {
            *node_at(index, level + 1, parent) =
                join(node_at(index, level, 2 * parent), node_at(index, level, 2 * parent + 1),
                     LEAF_GRANULES << level);
        }
    }
}

size_t page_index_find_run(const page_index *index, size_t count) {
    const page_summary *root = node_at(index, index->height, 0);
    if (root->longest + count > LEAF_GRANULES << index->height) {
        return root->last;
    }
    size_t position = 0;
    for (unsigned level = index->height; level-- > 0;) {
        size_t half = LEAF_GRANULES << level;
        position *= 2;
        const page_summary *low = node_at(index, level, position);
        if (low->longest + count <= half) {
            continue;
        }
        if (low->last + node_at(index, level, position + 1)->first + count <= 2 * half) {
            return position * half + low->last;
        }
        position++;
    }
    size_t end = (position + 1) * LEAF_GRANULES;
    for (size_t stop = end - LEAF_GRANULES;;) {
        size_t start = bitmap_find(index->used, stop, end, false);
        stop = bitmap_find(index->used, start, start + count, true);
        if (stop == start + count) {
            return start;
        }
    }
}

size_t page_index_last_idle(const page_index *index) {
    size_t position = 0;
    for (unsigned level = index->height; level-- > 0;) {
        position = 2 * position + node_at(index, level, 2 * position + 1)->has_idle_page;
    }
    size_t page = (position + 1) * PAGES_PER_LEAF - 1;
    while (!page_is_idle(index, page)) {
        page--;
    }
    return page;
}
