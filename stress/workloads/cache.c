/* Random replacement in a large table of entries of mixed sizes. An entry's age says nothing about
 * when it dies, so the dead lie scattered among the living. */
#include "stress/workloads/mutator.h"

#include <math.h>

enum { TABLE_SLOTS = 100000, REPLACEMENTS_PER_SLOT = 20, SIZE_CLASSES = 6, SMALLEST_BYTES = 16 };

/* An entry points to a buffer. */
enum { KEY, STAMP, LENGTH, BUFFER, ENTRY_SLOTS };
#define ENTRY mdn_shape_of(WORKLOAD_ENTRY, ENTRY_SLOTS, 0)

/* From 16 bytes up to 1 KiB, each doubling as likely as the next. */
static size_t random_length(mutator *self) {
    size_t least = (size_t)SMALLEST_BYTES << mutator_random(self, SIZE_CLASSES);
    return least + 8 * mutator_random(self, least / 8);
}

/* The lengths are random, so this is their mean and four standard deviations. */
static size_t peak_live_bytes(double scale) {
    enum { MEAN_LENGTH = 248, LENGTH_DEVIATION = 264 };
    size_t slots = mutator_scaled(scale, TABLE_SLOTS);
    size_t entry_bytes =
        mdn_shape_size(ENTRY) + mdn_shape_size(mdn_shape_of(WORKLOAD_BUFFER, 0, MEAN_LENGTH));
    return mdn_shape_size(mutator_table_shape(slots)) + (slots + 1) * entry_bytes +
           (size_t)(4 * LENGTH_DEVIATION * sqrt((double)slots + 1));
}

MDN_INLINE mdn_value make_entry(mutator *self, heap_frame *roots, size_t key, size_t stamp) {
    size_t length = random_length(self);
    mdn_value buffer = mutator_new(self, roots, mdn_shape_of(WORKLOAD_BUFFER, 0, length), NULL);
    mutator_stamp(heap_bytes(buffer, 0), length, stamp);
    mdn_value fields[] = {[KEY] = mdn_from_int((intptr_t)key),
                          [STAMP] = mdn_from_int((intptr_t)stamp),
                          [LENGTH] = mdn_from_int((intptr_t)length),
                          [BUFFER] = buffer};
    return mutator_new(self, roots, ENTRY, fields);
}

static void check_entry(mutator *self, mdn_value entry, size_t key) {
    mutator_check(self,
                  mutator_number(entry, KEY) == key &&
                      mutator_is_stamped(heap_bytes(heap_get(entry, BUFFER), 0),
                                         mutator_number(entry, LENGTH),
                                         mutator_number(entry, STAMP)),
                  "an entry keeps its key and its bytes");
}

static void run(mutator *self) {
    size_t slots = mutator_scaled(self->scale, TABLE_SLOTS);
    size_t entries = slots * (1 + REPLACEMENTS_PER_SLOT);
    mdn_value table[] = {mutator_new(self, NULL, mutator_table_shape(slots), NULL)};
    heap_frame *roots = HEAP_ROOTS(NULL, table);
    size_t stamps_seen = 0;
    for (size_t stamp = 0; stamp < entries; stamp++) {
        size_t key = stamp < slots ? stamp : mutator_random(self, slots);
        mdn_value entry = make_entry(self, roots, key, stamp);
        mdn_value evicted = heap_get(table[0], key);
        heap_set(self->store, table[0], key, entry);
        if (stamp >= slots) {
            stamps_seen += mutator_number(evicted, STAMP);
            heap_free(heap_get(evicted, BUFFER));
            heap_free(evicted);
        }
    }
    for (size_t key = 0; key < slots; key++) {
        mutator_poll(self, roots);
        check_entry(self, heap_get(table[0], key), key);
        stamps_seen += mutator_number(heap_get(table[0], key), STAMP);
    }
    /* Halving the even factor first keeps the sum right when it wraps. */
    size_t all_stamps = entries % 2 ? (entries - 1) / 2 * entries : entries / 2 * (entries - 1);
    mutator_check(self, stamps_seen == all_stamps, "each entry is either evicted or kept");
    fprintf(self->out, "put %zu entries into a table of %zu\n", entries, slots);
}

const workload cache_workload = {
    .name = "cache",
    .summary = "random replacement in a large table of mixed sizes",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
