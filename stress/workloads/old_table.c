/* A large old table whose slots are overwritten at random with young lists. With long lists it
 * tries promotion and the old space; with ten million single pairs, the write barrier. */
#include "stress/workloads/list.h"

typedef struct table_plan {
    size_t slots;
    size_t lengths; /* the list in a slot has 1 + slot % lengths pairs */
    size_t writes_per_slot;
} table_plan;

static const table_plan of_lists = {.slots = 500000, .lengths = 32, .writes_per_slot = 3};
static const table_plan of_pairs = {.slots = 10000000, .lengths = 1, .writes_per_slot = 1};

static size_t peak_of(table_plan plan, double scale) {
    size_t slots = mutator_scaled(scale, plan.slots);
    size_t rest = slots % plan.lengths;
    size_t pairs = ((slots - rest) * (plan.lengths + 1) + rest * (rest + 1)) / 2 + plan.lengths;
    return mdn_shape_size(mutator_table_shape(slots)) + pairs * mdn_shape_size(MUTATOR_PAIR);
}

MDN_INLINE void run_plan(mutator *self, table_plan plan) {
    size_t slots = mutator_scaled(self->scale, plan.slots);
    size_t writes = slots * (1 + plan.writes_per_slot);
    mdn_value table[] = {mutator_new(self, NULL, mutator_table_shape(slots), NULL)};
    heap_frame *roots = HEAP_ROOTS(NULL, table);
    mutator_start_clock(self);
    for (size_t write = 0; write < writes; write++) {
        size_t slot = write < slots ? write : mutator_random(self, slots);
        mdn_value list = list_make(self, roots, slot, 1 + slot % plan.lengths);
        list_drop(self, heap_get(table[0], slot));
        heap_set(self->store, table[0], slot, list);
    }
    for (size_t slot = 0; slot < slots; slot++) {
        mutator_poll(self, roots);
        list_check(self, heap_get(table[0], slot), slot, 1 + slot % plan.lengths);
    }
    fprintf(self->out, "wrote %zu times into %zu slots\n", writes, slots);
}

static size_t peak_of_lists(double scale) {
    return peak_of(of_lists, scale);
}

static void run_with_lists(mutator *self) {
    run_plan(self, of_lists);
}

static size_t peak_of_pairs(double scale) {
    return peak_of(of_pairs, scale);
}

static void run_with_pairs(mutator *self) {
    run_plan(self, of_pairs);
}

const workload old_table_workload = {
    .name = "old-table",
    .summary = "an old table that keeps receiving young lists",
    .peak_live_bytes = peak_of_lists,
    .run = run_with_lists,
};

const workload big_vector_workload = {
    .name = "big-vector",
    .summary = "a vector of ten million slots written at random",
    .peak_live_bytes = peak_of_pairs,
    .run = run_with_pairs,
};
