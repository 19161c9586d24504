#include "gc/spaces/pages.h"

#include "base/bitmap.h"
#include "base/units.h"
#include "gc/spaces/strictness.h"

#define PAGE_COST (PAGE_BYTES + 2 * sizeof(uint64_t))

/* The largest page that a system may have, in ours. */
enum { SYSTEM_PAGE_PAGES_MAX = 16 };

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
    if (!region_reserve(&space->tables, pages * sizeof(uint64_t) + page_index_bytes(pages))) {
        region_destroy(&space->memory);
        return false;
    }
    space->starts = (uint64_t *)space->tables.base;
    space->index = page_index_at(space->starts + pages, pages);
    if (space->is_measured && !pauses_are_strict(space->store)) {
        region_prefer_huge_pages(&space->memory);
    }
    return true;
}

static void set_used(page_space *space, size_t start, size_t count, bool used) {
    size_t first = start / GRANULES_PER_PAGE;
    size_t end = divide_up(start + count, GRANULES_PER_PAGE);
    for (size_t page = first; page < end; page++) {
        space->idle_pages -= page_is_idle(&space->index, page);
    }
    bitmap_fill(space->index.used, start, start + count, used);
    for (size_t page = first; page < end; page++) {
        space->idle_pages += page_is_idle(&space->index, page);
    }
    page_index_update(&space->index, first, end);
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
        missing += !bitmap_test(space->index.committed, page);
    }
    if (space->is_measured && !mdn_gc_commit(space->store, missing * PAGE_COST)) {
        set_used(space, start, count, false);
        return false;
    }
    bitmap_fill(space->index.committed, first, end, true);
    space->committed_pages += missing;
    space->page_count = size_max(space->page_count, end);
    return true;
}

void *pages_allocate(page_space *space, size_t bytes) {
    if (!space->memory.base && !reserve(space, bytes)) {
        return NULL;
    }
    size_t count = bytes / PAGE_GRANULE_BYTES;
    size_t start = page_index_find_run(&space->index, count);
    if (!claim(space, start, count)) {
        return NULL;
    }
    bitmap_set(space->starts, start);
    char *cell = space->memory.base + start * PAGE_GRANULE_BYTES;
    mdn_gc_unpoison(cell, bytes);
    return cell;
}

void pages_free(page_space *space, void *cell, size_t bytes) {
    size_t start = (size_t)((char *)cell - space->memory.base) / PAGE_GRANULE_BYTES;
    set_used(space, start, bytes / PAGE_GRANULE_BYTES, false);
    bitmap_clear(space->starts, start);
    mdn_gc_poison(space->store, cell, bytes);
}

/* A larger page of the system goes back with the last of ours that lie in it. */
static void return_to_system(const page_space *space, size_t first, size_t end) {
    size_t floor = first - first % SYSTEM_PAGE_PAGES_MAX;
    first = bitmap_find_back(space->index.committed, floor, first, true);
    end = bitmap_find(space->index.committed, end, round_up(end, SYSTEM_PAGE_PAGES_MAX), true);
    region_release(&space->memory, first * PAGE_BYTES,
                   size_min(end * PAGE_BYTES, space->memory.bytes) - first * PAGE_BYTES);
}

void pages_release(page_space *space, size_t bytes) {
    size_t wanted = size_min(divide_up(bytes, PAGE_COST), space->idle_pages);
    while (wanted > 0) {
        size_t end = page_index_last_idle(&space->index) + 1;
        size_t first = end - 1;
        while (first > 0 && end - first < wanted && page_is_idle(&space->index, first - 1)) {
            first--;
        }
        size_t count = end - first;
        return_to_system(space, first, end);
        bitmap_fill(space->index.committed, first, end, false);
        page_index_update(&space->index, first, end);
        mdn_gc_uncommit(space->store, space->is_measured ? count * PAGE_COST : 0);
        space->committed_pages -= count;
        space->idle_pages -= count;
        wanted -= count;
    }
}

bool pages_own(const page_space *space, const void *address) {
    size_t offset = (uintptr_t)address - (uintptr_t)space->memory.base;
    return offset < space->page_count * PAGE_BYTES &&
           bitmap_test(space->index.used, offset / PAGE_GRANULE_BYTES);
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
    size_t page = bitmap_find(space->index.committed, 0, space->page_count, true);
    while (page < space->page_count) {
        size_t end_page = bitmap_find(space->index.committed, page, space->page_count, false);
        size_t end = end_page * GRANULES_PER_PAGE;
        for (size_t stop = page * GRANULES_PER_PAGE; stop < end;) {
            size_t start = bitmap_find(space->index.used, stop, end, false);
            stop = bitmap_find(space->index.used, start, end, true);
            span_report(sink, MDN_SPAN_FREE, space->memory.base + start * PAGE_GRANULE_BYTES,
                        (stop - start) * PAGE_GRANULE_BYTES);
        }
        page = bitmap_find(space->index.committed, end_page, space->page_count, true);
    }
    span_report(sink, MDN_SPAN_METADATA, NULL, space->committed_pages * (PAGE_COST - PAGE_BYTES));
}

void pages_destroy(page_space *space) {
    mdn_gc_unpoison(space->memory.base, space->page_count * PAGE_BYTES);
    region_destroy(&space->memory);
    region_destroy(&space->tables);
}
