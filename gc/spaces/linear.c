#include "gc/spaces/linear.h"

#include "base/units.h"

/* A buffer cannot be released, so it is kept small beside the heap. */
#define BUFFER_BYTES_MAX (256 * KIB)

bool linear_create(linear_space *space, mdn_store *store, size_t page_cost) {
    *space = (linear_space){.store = store, .page_cost = page_cost};
    if (!region_reserve(&space->memory, mdn_gc_conditions(store)->limit / page_cost * PAGE_BYTES)) {
        return false;
    }
    region_prefer_huge_pages(&space->memory);
    return true;
}

void linear_destroy(linear_space *space) {
    mdn_gc_unpoison(space->memory.base, space->touched);
    region_destroy(&space->memory);
}

void linear_retire(linear_space *space, mdn_buffer unused) {
    space->top -= (uintptr_t)unused.limit - (uintptr_t)unused.cursor;
}

static bool commit_up_to(linear_space *space, size_t end) {
    size_t pages = divide_up(size_excess(end, space->committed), PAGE_BYTES);
    if (!mdn_gc_commit(space->store, pages * space->page_cost)) {
        return false;
    }
    space->committed += pages * PAGE_BYTES;
    space->touched = size_max(space->touched, space->committed);
    return true;
}

void *linear_allocate(void *self, mdn_buffer *buffer, size_t bytes) {
    linear_space *space = self;
    linear_retire(space, *buffer);
    *buffer = (mdn_buffer){0};
    size_t start = space->top;
    size_t spare = size_min(BUFFER_BYTES_MAX, mdn_gc_conditions(space->store)->target / 128);
    if (!commit_up_to(space, start + bytes + spare) && !commit_up_to(space, start + bytes)) {
        return NULL;
    }
    space->top = size_min(space->committed, round_up(start + bytes + spare, PAGE_BYTES));
    *buffer = (mdn_buffer){space->memory.base + start + bytes, space->memory.base + space->top};
    return space->memory.base + start;
}

size_t linear_release(linear_space *space, size_t bytes) {
    size_t idle_pages = (space->committed - space->top) / PAGE_BYTES;
    size_t pages = size_min(divide_up(bytes, space->page_cost), idle_pages);
    space->committed -= pages * PAGE_BYTES;
    region_release(&space->memory, space->committed, pages * PAGE_BYTES);
    mdn_gc_uncommit(space->store, pages * space->page_cost);
    return pages * PAGE_BYTES;
}

bool linear_owns(void *self, mdn_value object) {
    const linear_space *space = self;
    return (uintptr_t)mdn_header(object) - (uintptr_t)space->memory.base < space->top;
}

void linear_survey(const linear_space *space, mdn_buffer unused, mdn_span_kind overhead,
                   span_sink sink) {
    size_t used = space->top - ((uintptr_t)unused.limit - (uintptr_t)unused.cursor);
    span_report(sink, MDN_SPAN_OBJECTS, space->memory.base, used);
    span_report(sink, MDN_SPAN_FREE, space->memory.base + used, space->committed - used);
    span_report(sink, overhead, NULL,
                space->committed / PAGE_BYTES * (space->page_cost - PAGE_BYTES));
}
