#include "gc/store/budget.h"

#include "gc/store/heap.h"
#include "gc/store/system_memory.h"

#define LEAST_SLACK (8 * MIB)

void budget_init(heap_budget *budget, size_t heap_limit) {
    budget->adapts = heap_limit == 0;
    budget->limit = budget->adapts ? system_default_heap_limit() : heap_limit;
    budget->target = budget->adapts ? size_min(LEAST_SLACK, budget->limit) : heap_limit;
    budget->planned = budget->target;
}

void budget_resize(heap *owner, size_t needed, mdn_cause cause) {
    heap_budget *budget = &owner->budget;
    if (!budget->adapts) {
        return;
    }
    /* Room in proportion to the work of a collection keeps the cost per allocated byte level. */
    size_t root_bytes = owner->root_set.slots_visited * sizeof(mdn_value);
    size_t slack = size_max(LEAST_SLACK, needed + needed / 2 + root_bytes);
    size_t gained = owner->statistics.allocated_bytes - budget->allocated_at_resize;
    bool came_too_soon = cause == MDN_CAUSE_ALLOCATION && gained < needed / 8 + LEAST_SLACK / 8;
    budget->boost = came_too_soon ? size_excess(budget->committed, needed) : budget->boost / 2;
    size_t target = needed + slack + budget->boost;
    /* Giving back a little only to fault it in again costs more than it saves. */
    if (budget->committed > target && budget->committed < target + target / 2) {
        target = budget->committed;
    }
    budget->target = budget->planned = size_min(target, budget->limit);
    budget->allocated_at_resize = owner->statistics.allocated_bytes;
}

bool budget_grow(heap_budget *budget, size_t bytes) {
    if (budget->target == budget->limit) {
        return false;
    }
    size_t base = size_max(budget->target, budget->committed);
    budget->target = size_min(base + bytes + size_max(base / 4, LEAST_SLACK / 2), budget->limit);
    return true;
}

void budget_trim(heap *owner, size_t bytes) {
    heap_budget *budget = &owner->budget;
    size_t goal = size_max(budget->target, size_excess(budget->committed, bytes));
    pages_release(&owner->fixed.pages, size_excess(budget->committed, goal));
    if (budget->committed > goal && owner->collector.release) {
        owner->collector.release(owner->self, budget->committed - goal);
    }
}

size_t mdn_gc_headroom(const mdn_store *store) {
    const heap *owner = heap_of(store);
    size_t idle = owner->fixed.pages.idle_pages * PAGE_BYTES;
    return size_excess(owner->budget.target + idle, owner->budget.committed);
}

bool mdn_gc_commit(mdn_store *store, size_t bytes) {
    heap *owner = heap_of(store);
    heap_budget *budget = &owner->budget;
    if (bytes > mdn_gc_headroom(store)) {
        return false;
    }
    if (bytes > 0 && budget->committed + bytes > budget->target) {
        size_t shortfall = budget->committed + bytes - budget->target;
        mdn_gc_pause_begin(store, MDN_PAUSE_RELEASE);
        /* A target that has just dropped is reached in the collector's own time. */
        pages_release(&owner->fixed.pages, size_clamp(shortfall, MIB / 2, bytes + MIB / 2));
        mdn_gc_pause_end(store);
    }
    budget->committed += bytes;
    owner->statistics.peak_heap_bytes =
        size_max(owner->statistics.peak_heap_bytes, budget->committed);
    return true;
}

void mdn_gc_uncommit(mdn_store *store, size_t bytes) {
    heap_of(store)->budget.committed -= bytes;
}

void *mdn_gc_map(mdn_store *store, size_t bytes) {
    region area;
    if (bytes > mdn_gc_headroom(store) || !mdn_gc_commit(store, round_up(bytes, PAGE_BYTES))) {
        return NULL;
    }
    if (!region_reserve(&area, bytes)) {
        mdn_gc_uncommit(store, round_up(bytes, PAGE_BYTES));
        return NULL;
    }
    region_prefer_huge_pages(&area);
    return area.base;
}

void mdn_gc_unmap(mdn_store *store, void *pages, size_t bytes) {
    if (pages) {
        mdn_gc_unpoison(pages, bytes);
        region_destroy(&(region){pages, bytes});
        mdn_gc_uncommit(store, round_up(bytes, PAGE_BYTES));
    }
}
