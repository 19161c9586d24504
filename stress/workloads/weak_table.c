/* A weak table that attaches data to objects, some of which die and are replaced. Between its
 * lookups the program makes garbage, so most collections have no reason to look at the table. */
#include "stress/workloads/list.h"

enum { ENTRIES = 1000000, STEPS_PER_ENTRY = 2, DROP_ONE_IN = 8, SCRATCH = 8, ENTRY_BYTES = 32 };

/* The program holds its objects in one vector, and the table their entries in another. */
enum { KEYS, TABLE, TABLES };

static size_t peak_live_bytes(double scale) {
    size_t entries = mutator_scaled(scale, ENTRIES);
    size_t pair = mdn_shape_size(MUTATOR_PAIR);
    return 2 * mdn_shape_size(mutator_table_shape(entries)) +
           (entries + 1) * (ENTRY_BYTES + 2 * pair) + SCRATCH * pair;
}

static void add_entry(mutator *self, heap_frame *roots, const mdn_value *tables, size_t slot) {
    mdn_value key = list_make(self, roots, slot, 1);
    heap_set(self->store, tables[KEYS], slot, key);
    mdn_value value = list_make(self, roots, slot + 1, 1);
    mdn_value entry = heap_try_new_weak(self->store, mutator_shown(self, roots),
                                        WORKLOAD_WEAK_ENTRY, heap_get(tables[KEYS], slot), value);
    if (!heap_is_object(entry)) {
        mutator_fail_allocation(self);
    }
    heap_set(self->store, tables[TABLE], slot, entry);
}

static mdn_value look_up(mutator *self, const mdn_value *tables, size_t slot) {
    mdn_value value =
        heap_look_up(self->store, heap_get(tables[TABLE], slot), heap_get(tables[KEYS], slot));
    list_check(self, value, slot + 1, 1);
    return value;
}

static void use_entry(mutator *self, const mdn_value *tables, size_t slot) {
    mdn_value value = look_up(self, tables, slot);
    if (mutator_random(self, DROP_ONE_IN) == 0) {
        heap_free(value);
        heap_free(heap_get(tables[TABLE], slot));
        heap_free(heap_get(tables[KEYS], slot));
        heap_set(self->store, tables[KEYS], slot, MDN_NONE);
    }
}

static void run(mutator *self) {
    size_t entries = mutator_scaled(self->scale, ENTRIES);
    mdn_value tables[TABLES] = {MDN_NONE, MDN_NONE};
    heap_frame *roots = HEAP_ROOTS(NULL, tables);
    for (size_t index = 0; index < TABLES; index++) {
        tables[index] = mutator_new(self, roots, mutator_table_shape(entries), NULL);
    }
    mutator_start_clock(self);
    for (size_t step = 0; step < (1 + STEPS_PER_ENTRY) * entries; step++) {
        size_t slot = step < entries ? step : mutator_random(self, entries);
        if (heap_is_object(heap_get(tables[KEYS], slot))) {
            use_entry(self, tables, slot);
        } else {
            add_entry(self, roots, tables, slot);
        }
        list_churn(self, roots, SCRATCH);
    }
    size_t kept = 0;
    for (size_t slot = 0; slot < entries; slot++) {
        mutator_poll(self, roots);
        if (heap_is_object(heap_get(tables[KEYS], slot))) {
            look_up(self, tables, slot);
            kept++;
        }
    }
    fprintf(self->out, "%zu of %zu entries still have their key\n", kept, entries);
}

const workload weak_table_workload = {
    .name = "weak-table",
    .summary = "a weak table of a million entries",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
