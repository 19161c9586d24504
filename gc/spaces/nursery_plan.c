#include "gc/spaces/nursery_plan.h"

#include "gc/spaces/strictness.h"

enum { WORK_PER_ROOT = 8, WORK_PER_REMEMBERED_SLOT = 16, STREAK_MAX = 32 };

void plan_init(nursery_plan *plan, mdn_store *store) {
    *plan = (nursery_plan){.store = store,
                           .now = mdn_gc_conditions(store),
                           .bytes = NURSERY_BYTES_MIN,
                           .ns_per_work = pauses_are_strict(store) ? 2 : 1};
}

/* The work that fits into so many tenths of the pause target. */
static size_t work_within(const nursery_plan *plan, size_t tenths) {
    double target = (double)size_min(plan->now->pause_target_ns, (size_t)1 << 40);
    return (size_t)(target * (double)tenths / 10 / plan->ns_per_work);
}

/* Even if all of it survives, unforeseen, the pause should not be much over the target. */
static size_t largest_size(const nursery_plan *plan) {
    double work_per_byte = plan->work_per_byte < 8 ? plan->work_per_byte + 0.01 : 8;
    size_t expected = (size_t)((double)work_within(plan, 5) / work_per_byte);
    size_t most = NURSERY_BYTES_MAX * size_min(plan->now->threads, 2);
    return size_clamp(size_min(work_within(plan, 20), expected), 32 * KIB, most);
}

size_t plan_size(const nursery_plan *plan) {
    /* Stopping threads and searching their stacks cost the same however small the nursery is. */
    size_t threads = plan->now->threads;
    size_t least = threads > 1 ? 2 * MIB * threads : plan->now->conservative ? MIB : 0;
    size_t bytes = plan_promotes_whole(plan) ? 2 * NURSERY_BYTES_MIN : plan->bytes;
    return size_min(size_max(bytes, least), largest_size(plan));
}

uint64_t plan_predict_ns(const nursery_plan *plan, size_t nursery_bytes) {
    return (uint64_t)((double)nursery_bytes * plan->work_per_byte * plan->ns_per_work);
}

static void learn_rate(nursery_plan *plan, size_t work, uint64_t took_ns) {
    if (work >= 64 * KIB) {
        /* One pause in which the system ran something else says little. */
        double rate = (double)took_ns / (double)work;
        rate = rate > 2 * plan->ns_per_work ? 2 * plan->ns_per_work : rate;
        plan->ns_per_work += (rate - plan->ns_per_work) / (rate > plan->ns_per_work ? 4 : 16);
    }
}

static void adapt(nursery_plan *plan, size_t used, size_t promoted, size_t work,
                  bool takes_too_long, size_t old_bytes) {
    plan->work_per_byte = (double)work / (double)used;
    size_t largest = largest_size(plan);
    bool can_grow = plan->bytes < largest - largest / 4;
    if (work > used / 32) {
        plan->bytes *= 2;
    } else if (work < used / 256) {
        plan->bytes = plan->bytes / 4 * 3;
    }
    plan->bytes =
        size_clamp(plan->bytes, NURSERY_BYTES_MIN, NURSERY_BYTES_MAX * plan->now->threads);
    if (promoted > used / 8 * 7 || (!can_grow && (promoted > used / 2 || takes_too_long))) {
        plan->streak = size_clamp(2 * plan->streak, 1, STREAK_MAX);
        /* What dies meanwhile lies in the old space until the next cycle. */
        plan->whole_bytes = size_min(plan->streak * used, size_max(old_bytes / 2, used));
    } else {
        plan->streak = 0;
    }
}

static bool has_too_many_roots(const nursery_plan *plan, const nursery *young) {
    if (plan->now->pause_target_ns == MDN_PAUSE_TARGET_OFF) {
        return false;
    }
    size_t most = size_max(work_within(plan, 8), 16 * KIB);
    size_t work = young->remembered.count * WORK_PER_REMEMBERED_SLOT;
    return work > most ||
           mdn_gc_count_recent(plan->store, most / WORK_PER_ROOT) * WORK_PER_ROOT > most - work;
}

void plan_collect(nursery_plan *plan, nursery *young, bool may_be_lazy, size_t old_bytes) {
    size_t used = young->bytes;
    if (may_be_lazy && (plan_promotes_whole(plan) || has_too_many_roots(plan, young))) {
        plan->work_per_byte *= plan_promotes_whole(plan) ? 1 : 1.5;
        plan->whole_bytes = size_excess(plan->whole_bytes, used);
        nursery_promote_whole(young);
        plan->resumed_ns = mdn_gc_clock(plan->store);
        return;
    }
    bool is_typical =
        used >= size_min(plan_size(plan), plan->bytes) / 4 && !plan_promotes_whole(plan);
    size_t work = young->remembered.count * WORK_PER_REMEMBERED_SLOT;
    uint64_t start = mdn_gc_clock(plan->store);
    uint64_t program_ns = start - plan->resumed_ns;
    uint64_t target = plan->now->pause_target_ns;
    bool is_hurried = may_be_lazy && target != MDN_PAUSE_TARGET_OFF;
    nursery_collect(young, is_hurried ? start + target / 5 * 3 : UINT64_MAX);
    plan->resumed_ns = mdn_gc_clock(plan->store);
    uint64_t took_ns = plan->resumed_ns - start;
    work += young->promoted_bytes + plan->now->root_count * WORK_PER_ROOT +
            young->remembered.bytes_read / 4;
    learn_rate(plan, work, took_ns);
    if (is_typical) {
        bool takes_too_long = pauses_are_strict(plan->store) && took_ns > program_ns / 2;
        adapt(plan, used, young->promoted_bytes, work, takes_too_long, old_bytes);
    }
}
