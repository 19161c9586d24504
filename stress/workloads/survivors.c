/* A program that loads its data, works on them and starts again. While it loads nearly everything
 * survives, and while it works nearly nothing. */
#include "stress/workloads/list.h"

enum { ROWS = 50000, COLUMNS = 64, LOADS = 3, SCRATCH_WHILE_LOADING = 8, SCRATCH_PER_ROW = 64 };

/* A grid: each record points to the next in its row, to the one above, and to a label. */
enum { NUMBER, NEXT, ABOVE, LABEL, RECORD_SLOTS };
#define RECORD mdn_shape_of(WORKLOAD_RECORD, RECORD_SLOTS, 0)

static size_t peak_live_bytes(double scale) {
    size_t pair = mdn_shape_size(MUTATOR_PAIR);
    return mutator_scaled(scale, ROWS) * COLUMNS * (mdn_shape_size(RECORD) + pair) +
           SCRATCH_PER_ROW * pair;
}

/* Rows are built from their end, so the record above is that of the mirrored column. */
static mdn_value add_row(mutator *self, heap_frame *parent, mdn_value last_row, size_t number) {
    enum { ROW, OVERHEAD };
    mdn_value places[] = {[ROW] = MDN_NONE, [OVERHEAD] = last_row};
    heap_frame *roots = HEAP_ROOTS(parent, places);
    for (size_t column = 0; column < COLUMNS; column++) {
        mdn_value label = list_make(self, roots, number + column, 1);
        mdn_value fields[] = {[NUMBER] = mdn_from_int((intptr_t)(number + column)),
                              [NEXT] = places[ROW],
                              [ABOVE] = places[OVERHEAD],
                              [LABEL] = label};
        places[ROW] = mutator_new(self, roots, RECORD, fields);
        if (heap_is_object(places[OVERHEAD])) {
            places[OVERHEAD] = heap_get(places[OVERHEAD], NEXT);
        }
    }
    return places[ROW];
}

/* Checks and frees a row, and returns the one above, at whose start its last record points. */
static mdn_value unload_row(mutator *self, mdn_value record, size_t number) {
    mdn_value above = MDN_NONE;
    for (size_t column = COLUMNS; column-- > 0;) {
        mutator_check(self, mutator_number(record, NUMBER) == number + column,
                      "a record keeps its number");
        list_check(self, heap_get(record, LABEL), number + column, 1);
        mdn_value next = heap_get(record, NEXT);
        above = heap_get(record, ABOVE);
        heap_free(heap_get(record, LABEL));
        heap_free(record);
        record = next;
    }
    return above;
}

/* Out of line, so that a conservative collector finds no stale pointer to the grid afterwards. */
__attribute__((noinline)) static void load_and_work(mutator *self, size_t rows) {
    mdn_value grid[] = {MDN_NONE};
    heap_frame *roots = HEAP_ROOTS(NULL, grid);
    for (size_t row = 0; row < rows; row++) {
        grid[0] = add_row(self, roots, grid[0], row * COLUMNS);
        list_churn(self, roots, SCRATCH_WHILE_LOADING);
    }
    for (size_t task = 0; task < 2 * rows; task++) {
        list_churn(self, roots, SCRATCH_PER_ROW);
    }
    for (size_t row = rows; row-- > 0;) {
        mutator_poll(self, roots);
        grid[0] = unload_row(self, grid[0], row * COLUMNS);
    }
}

static void run(mutator *self) {
    size_t rows = mutator_scaled(self->scale, ROWS);
    mutator_start_clock(self);
    for (size_t load = 0; load < LOADS; load++) {
        load_and_work(self, rows);
    }
    fprintf(self->out, "loaded %zu records %d times\n", rows * COLUMNS, LOADS);
}

const workload survivors_workload = {
    .name = "survivors",
    .summary = "phases in which nearly everything survives, and then nearly nothing",
    .peak_live_bytes = peak_live_bytes,
    .run = run,
};
