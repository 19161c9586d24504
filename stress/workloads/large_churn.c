/* Buffers of 8 KiB to 1 MiB come and go at random under a fixed budget, which breaks up the
 * address space or, if each is mapped afresh, spends the time in the kernel. */
#include "stress/workloads/mutator.h"

enum { BUDGET = 64 << 20, SMALLEST = 8 << 10, SIZE_CLASSES = 7, TURNOVERS = 20 };

static size_t budget(double scale) {
    size_t bytes = mutator_scaled(scale, BUDGET);
    return bytes > 16 * SMALLEST ? bytes : 16 * SMALLEST;
}

/* Enough for the budget, not the table, to be what limits the live size. */
static size_t places(double scale) {
    return budget(scale) / (8 * SMALLEST) + 16;
}

static size_t peak_live_bytes(double scale) {
    return budget(scale) + mdn_shape_size(mutator_table_shape(2 * places(scale)));
}

static mdn_shape random_shape(mutator *self) {
    size_t least = (size_t)SMALLEST << mutator_random(self, SIZE_CLASSES);
    while (8 * least > budget(self->scale)) {
        least /= 2;
    }
    return mdn_shape_of(WORKLOAD_BUFFER, 0, least + mutator_random(self, least));
}

/* Empties a place, which is two slots: a buffer and its length. Returns the bytes let go. */
static size_t evict(mutator *self, mdn_value table, size_t place) {
    mdn_value buffer = heap_get(table, 2 * place);
    if (!heap_is_object(buffer)) {
        return 0;
    }
    size_t length = (size_t)mdn_to_int(heap_get(table, 2 * place + 1));
    mutator_check(self, mutator_is_stamped(heap_bytes(buffer, 0), length, length + place),
                  "a buffer keeps its bytes");
    heap_set(self->store, table, 2 * place, MDN_NONE);
    heap_free(buffer);
    return mdn_shape_size(mdn_shape_of(WORKLOAD_BUFFER, 0, length));
}

static void run(mutator *self) {
    size_t count = places(self->scale);
    size_t limit = budget(self->scale);
    mdn_value table[] = {mutator_new(self, NULL, mutator_table_shape(2 * count), NULL)};
    heap_frame *roots = HEAP_ROOTS(NULL, table);
    size_t live = 0;
    size_t buffers = 0;
    for (size_t made = 0; made < TURNOVERS * limit; buffers++) {
        mdn_shape shape = random_shape(self);
        size_t place = 0;
        do {
            place = mutator_random(self, count);
            live -= evict(self, table[0], place);
        } while (live + mdn_shape_size(shape) > limit);
        mdn_value buffer = mutator_new(self, roots, shape, NULL);
        mutator_stamp(heap_bytes(buffer, 0), shape.bytes, shape.bytes + place);
        heap_set(self->store, table[0], 2 * place, buffer);
        heap_set(self->store, table[0], 2 * place + 1, mdn_from_int((intptr_t)shape.bytes));
        live += mdn_shape_size(shape);
        made += mdn_shape_size(shape);
    }
    for (size_t place = 0; place < count; place++) {
        live -= evict(self, table[0], place);
    }
    mutator_check(self, live == 0, "the table keeps every buffer");
    fprintf(self->out, "made %zu buffers within %zu KiB\n", buffers, limit >> 10);
}

const workload large_churn_workload = {
    .name = "large-churn",
    .summary = "buffers of 8 KiB to 1 MiB that come and go at random",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
