#include "gc/spaces/pages.h"

#include "base/bitmap.h"
#include "base/units.h"
#include "gc/spaces/strictness.h"

#define GRANULES_PER_PAGE (PAGE_BYTES / PAGE_GRANULE_BYTES)
#define PAGE_COST (PAGE_BYTES + 2 * sizeof(uint64_t))

/* Cells never move, so addresses fragment; the slack keeps that from ever being the limit. */
static bool reserve(page_space *space, size_t needed) {
    size_t bytes = 4 * space->limit;
    while (!region_reserve(&space->memory, bytes)) {
        bytes /= 2;
        if (bytes < size_max(needed, space->limit / 2)) {
            return false;
        }
    }
    size_t pages = space->memory.bytes / PAGE_BYTES;
    if (!region_reserve(&space->tables, (2 * pages + divide_up(pages, 64)) * sizeof(uint64_t))) {
        region_destroy(&space->memory);
        return false;
    }
    space->used = (uint64_t *)space->tables.base;
    space->starts = space->used + pages;
    space->committed = space->starts + pages;
    if (space->is_measured && !pauses_are_strict(space->store)) {
        region_prefer_huge_pages(&space->memory);
    }
    return true;
}

/* The first run of `count` free granules from `from` on; it may reach past the region's end. */
static size_t find_run(const page_space *space, size_t from, size_t count) {
    size_t end = space->page_count * GRANULES_PER_PAGE;
    for (;;) {
        size_t start = bitmap_find(space->used, from, end, false);
        size_t stop = size_min(start + count, end);
        from = bitmap_find(space->used, start, stop, true);
        if (from == stop) {
            return start;
        }
    }
}

static size_t *cursor_for(page_space *space, size_t count) {
    if (space->lowest_freed != SIZE_MAX) {
        for (size_t size_class = 0; size_class < PAGE_SIZE_CLASSES; size_class++) {
            space->cursors[size_class] = size_min(space->cursors[size_class], space->lowest_freed);
        }
        space->lowest_freed = SIZE_MAX;
    }
    return &space->cursors[__builtin_clzll(count)];
}

static bool is_idle(const page_space *space, size_t page) {
    return space->used[page] == 0 && bitmap_test(space->committed, page);
}

static void set_used(page_space *space, size_t start, size_t count, bool used) {
    size_t first = start / GRANULES_PER_PAGE;
    size_t end = divide_up(start + count, GRANULES_PER_PAGE);
    for (size_t page = first; page < end; page++) {
        space->idle_pages -= is_idle(space, page);
    }
    bitmap_fill(space->used, start, start + count, used);
    for (size_t page = first; page < end; page++) {
        space->idle_pages += is_idle(space, page);
    }
}

static bool claim(page_space *space, size_t start, size_t count) {
    if (start + count > space->memory.bytes / PAGE_GRANULE_BYTES) {
        return false;
    }
    size_t first = start / GRANULES_PER_PAGE;
    size_t end = divide_up(start + count, GRANULES_PER_PAGE);
    /* Used first, so that making room for the missing pages does not release the present ones. */
    set_used(space, start, count, true);
    size_t missing = 0;
    for (size_t page = first; page < end; page++) {
        missing += !bitmap_test(space->committed, page);
    }
    if (space->is_measured && !mdn_gc_commit(space->store, missing * PAGE_COST)) {
        set_used(space, start, count, false);
        return false;
    }
    bitmap_fill(space->committed, first, end, true);
    space->committed_pages += missing;
    space->page_count = size_max(space->page_count, end);
    return true;
}

void *pages_allocate(page_space *space, size_t bytes) {
    if (!space->memory.base && !reserve(space, bytes)) {
        return NULL;
    }
    size_t count = bytes / PAGE_GRANULE_BYTES;
    size_t *cursor = cursor_for(space, count);
    size_t start = find_run(space, *cursor, count);
    if (!claim(space, start, count)) {
        /* A larger request of this class may have passed over a hole that fits. */
        size_t earlier = find_run(space, 0, count);
        if (earlier == start || !claim(space, earlier, count)) {
            return NULL;
        }
        start = earlier;
    }
    *cursor = start + count;
    bitmap_set(space->starts, start);
    char *cell = space->memory.base + start * PAGE_GRANULE_BYTES;
    mdn_gc_unpoison(cell, bytes);
    return cell;
}

void pages_free(page_space *space, void *cell, size_t bytes) {
    size_t start = (size_t)((char *)cell - space->memory.base) / PAGE_GRANULE_BYTES;
    set_used(space, start, bytes / PAGE_GRANULE_BYTES, false);
    bitmap_clear(space->starts, start);
    /* The hole may have merged with one before it. */
    size_t page = start / GRANULES_PER_PAGE;
    space->lowest_freed = size_min(space->lowest_freed, size_excess(page, 16) * GRANULES_PER_PAGE);
    mdn_gc_poison(space->store, cell, bytes);
}

void pages_release(page_space *space, size_t bytes) {
    size_t wanted = size_min(divide_up(bytes, PAGE_COST), space->idle_pages);
    for (size_t end = space->page_count; wanted > 0;) {
        size_t first = end;
        while (end - first < wanted && is_idle(space, first - 1)) {
            first--;
        }
        size_t count = end - first;
        if (count > 0) {
            region_release(&space->memory, first * PAGE_BYTES, count * PAGE_BYTES);
            bitmap_fill(space->committed, first, end, false);
            mdn_gc_uncommit(space->store, space->is_measured ? count * PAGE_COST : 0);
            space->committed_pages -= count;
            space->idle_pages -= count;
            wanted -= count;
        }
        end = first - (count == 0);
    }
}

bool pages_own(const page_space *space, const void *address) {
    size_t offset = (uintptr_t)address - (uintptr_t)space->memory.base;
    return offset < space->page_count * PAGE_BYTES &&
           bitmap_test(space->used, offset / PAGE_GRANULE_BYTES);
}

void *pages_find(const page_space *space, const void *address) {
    if (!pages_own(space, address)) {
        return NULL;
    }
    size_t granule = (size_t)((const char *)address - space->memory.base) / PAGE_GRANULE_BYTES;
    return space->memory.base +
           (bitmap_find_back(space->starts, 0, granule + 1, true) - 1) * PAGE_GRANULE_BYTES;
}

void pages_survey(const page_space *space, span_sink sink) {
    size_t page = bitmap_find(space->committed, 0, space->page_count, true);
    while (page < space->page_count) {
        size_t end_page = bitmap_find(space->committed, page, space->page_count, false);
        size_t end = end_page * GRANULES_PER_PAGE;
        for (size_t stop = page * GRANULES_PER_PAGE; stop < end;) {
            size_t start = bitmap_find(space->used, stop, end, false);
            stop = bitmap_find(space->used, start, end, true);
            span_report(sink, MDN_SPAN_FREE, space->memory.base + start * PAGE_GRANULE_BYTES,
                        (stop - start) * PAGE_GRANULE_BYTES);
        }
        page = bitmap_find(space->committed, end_page, space->page_count, true);
    }
    span_report(sink, MDN_SPAN_METADATA, NULL, space->committed_pages * (PAGE_COST - PAGE_BYTES));
}

void pages_destroy(page_space *space) {
    mdn_gc_unpoison(space->memory.base, space->page_count * PAGE_BYTES);
    region_destroy(&space->memory);
    region_destroy(&space->tables);
}
