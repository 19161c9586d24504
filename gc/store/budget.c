/* How much memory the heap may commit. */
#include "base/poison.h"
#include "gc/store/heap.h"
#include "gc/store/system_memory.h"

#define LEAST_SLACK (8 * MIB)

void budget_init(heap *owner) {
    mdn_conditions *now = &owner->conditions;
    now->adapts = owner->options.heap_limit == 0;
    now->limit = now->adapts ? system_default_heap_limit() : owner->options.heap_limit;
    if (owner->collector.heap_limit_max > 0) {
        now->limit = size_min(now->limit, owner->collector.heap_limit_max);
    }
    now->planned = now->target = now->adapts ? size_min(LEAST_SLACK, now->limit) : now->limit;
    now->leeway = LEAST_SLACK;
    outside_reckon(owner);
}

void budget_resize(heap *owner, const mdn_collection *collection) {
    mdn_conditions *now = &owner->conditions;
    heap_budget *budget = &owner->budget;
    size_t used = owner->statistics.live_bytes + collection->reserve_bytes;
    size_t unproven = collection->unproven_bytes + budget->born_bytes;
    size_t gained = now->allocated_bytes - budget->allocated_at_resize;
    /* What waits only for a finalizer takes room now, but is no reason to make more. */
    size_t revived = size_min(budget->revived_bytes, used);
    size_t needed = size_excess(used - revived, unproven);
    budget->allocated_at_resize = now->allocated_bytes;
    budget->revived_bytes = budget->born_bytes = budget->committed_at_snapshot = 0;
    if (!now->adapts) {
        return;
    }
    /* Room in proportion to the work of a collection keeps the cost per allocated byte level. */
    size_t slack = size_max(LEAST_SLACK, needed + needed / 2 + now->root_count * sizeof(mdn_value) +
                                             2 * budget->finalizers_left * sizeof(finalizer_entry));
    /* Room for more finalizers makes the next cycle longer, which would call for more room. */
    now->leeway = size_excess(slack, revived);
    bool came_too_soon = collection->wanted_bytes > 0 && gained < needed / 8 + LEAST_SLACK / 8;
    budget->boost = came_too_soon ? size_excess(now->committed, used) : budget->boost / 2;
    size_t target = used + size_max(size_excess(slack, unproven), slack / 3 * 2) + budget->boost;
    /* Giving back a little only to fault it in again costs more than it saves. */
    size_t kept = size_min(now->committed, now->planned);
    if (kept > target && kept < target + target / 2) {
        target = kept;
    }
    now->target = now->planned = size_min(target, now->limit);
}

static void raise_target(mdn_conditions *now, size_t bytes) {
    now->target = size_min(size_max(now->target, now->committed) + bytes, now->limit);
}

bool budget_grow(heap *owner, size_t bytes) {
    mdn_conditions *now = &owner->conditions;
    if (now->target == now->limit) {
        return false;
    }
    raise_target(now, bytes + size_max(size_max(now->target, now->committed) / 4, LEAST_SLACK / 2));
    return true;
}

bool mdn_gc_grow(mdn_store *store, size_t bytes) {
    mdn_conditions *now = &heap_of(store)->conditions;
    size_t base = size_max(now->planned, heap_of(store)->budget.committed_at_snapshot);
    if (now->target == now->limit || now->target > 3 * base + 4 * LEAST_SLACK + 2 * bytes) {
        return false;
    }
    raise_target(now, bytes);
    return true;
}

/* Gives back at most about `bytes` of the idle memory above the plan; returns whether that is all
 * that it can. */
static bool trim_heap(heap *owner, size_t bytes) {
    mdn_conditions *now = &owner->conditions;
    size_t before = now->committed;
    /* The next cycle may well outgrow the plan as the last one did. */
    size_t kept = now->planned + (bytes < HEAP_BYTES_MAX ? now->leeway : 0);
    size_t goal = size_max(kept, size_excess(before, bytes));
    pages_release(&owner->fixed.pages, size_excess(before, goal));
    if (now->committed > goal && owner->collector.release) {
        owner->collector.release(owner->self, now->committed - goal);
    }
    now->target = size_max(now->planned, size_excess(now->target, before - now->committed));
    return now->committed <= kept || now->committed == before;
}

static bool trim_tables(heap *owner, size_t bytes) {
    page_space *unmeasured = &owner->unmeasured.pages;
    size_t idle = size_excess(unmeasured->idle_pages * PAGE_BYTES, 2 * LEAST_SLACK);
    pages_release(unmeasured, size_min(idle, bytes));
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers
    return idle <= bytes && PAGED_TRIM(owner->parked.chains, owner->parked.chains.count, bytes) &&
           (owner->snapshot.stage != SNAPSHOT_NONE || handles_trim(&owner->handles, bytes)) &&
           table_trim(&owner->ephemerons, bytes) && finalizers_trim(&owner->finalizers, bytes) &&
           table_trim(&owner->identities, bytes) && table_trim(&owner->externals, bytes);
}

bool mdn_gc_tidy(mdn_store *store, size_t steps) {
    enum { STEPS_PER_OBJECT = 16, BYTES_PER_STEP = 256 };
    heap *owner = heap_of(store);
    steps = size_min(steps, HEAP_BYTES_MAX);
    if (owner->fixed.unswept || owner->unmeasured.unswept) {
        mdn_gc_phase(store, MDN_PHASE_SWEEP);
        bool swept = fixed_sweep(&owner->fixed, 1 + steps / STEPS_PER_OBJECT) &&
                     fixed_sweep(&owner->unmeasured, 1 + steps / STEPS_PER_OBJECT);
        owner->conditions.dead_bytes = owner->fixed.dead_bytes;
        if (!swept) {
            return false;
        }
    }
    mdn_gc_phase(store, MDN_PHASE_RELEASE);
    return trim_tables(owner, steps * BYTES_PER_STEP) && trim_heap(owner, steps * BYTES_PER_STEP);
}

const mdn_conditions *mdn_gc_conditions(const mdn_store *store) {
    return &heap_of(store)->conditions;
}

size_t mdn_gc_headroom(const mdn_store *store) {
    const heap *owner = heap_of(store);
    size_t idle = owner->fixed.pages.idle_pages * PAGE_BYTES;
    return size_excess(owner->conditions.target + idle, owner->conditions.committed);
}

bool mdn_gc_commit(mdn_store *store, size_t bytes) {
    heap *owner = heap_of(store);
    mdn_conditions *now = &owner->conditions;
    if (bytes > mdn_gc_headroom(store)) {
        return false;
    }
    if (bytes > 0 && now->committed + bytes > now->target) {
        size_t shortfall = now->committed + bytes - now->target;
        mdn_gc_pause_begin(store, MDN_PAUSE_RELEASE);
        /* A target that has just dropped is reached in the collector's own time. */
        pages_release(&owner->fixed.pages, size_clamp(shortfall, MIB / 2, bytes + MIB / 2));
        mdn_gc_pause_end(store);
    }
    now->committed += bytes;
    owner->statistics.peak_heap_bytes = size_max(owner->statistics.peak_heap_bytes, now->committed);
    return true;
}

void mdn_gc_uncommit(mdn_store *store, size_t bytes) {
    heap_of(store)->conditions.committed -= bytes;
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
        poison_allow(pages, bytes);
        region_destroy(&(region){pages, bytes});
        mdn_gc_uncommit(store, round_up(bytes, PAGE_BYTES));
    }
}

void mdn_gc_poison(mdn_store *store, void *start, size_t bytes) {
    const heap *owner = heap_of(store);
    if (!owner->conditions.poisons || bytes == 0) {
        return;
    }
    if (owner->options.stress > 0) {
        poison_allow(start, bytes);
        memset(start, (int)(POISON_WORD & 0xff), bytes);
    }
    poison_forbid(start, bytes);
}

void mdn_gc_unpoison(void *start, size_t bytes) {
    poison_allow(start, bytes);
}
