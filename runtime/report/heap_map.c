#include "runtime/report/heap_map.h"

#include "runtime/output/format.h"

#include <math.h>
#include <midden/inspect.h>
#include <midden/measure.h>

enum { CELLS = 256, CELL_STEPS = 40 };

typedef enum cell_part {
    PART_LIVE,
    PART_WASTE,
    PART_SMALL_HOLES,
    PART_FREE,
    PART_REST,
    PART_COUNT
} cell_part;

/* Spans are laid end to end in the survey's order, and measured in cells. */
typedef struct canvas {
    double cells_per_byte;
    double position;
    double shares[CELLS][PART_COUNT];
} canvas;

static cell_part part_of(const mdn_span *span) {
    switch (span->kind) {
    case MDN_SPAN_OBJECTS:
        return PART_LIVE;
    case MDN_SPAN_WASTE:
        return PART_WASTE;
    case MDN_SPAN_FREE:
        return span->bytes < MDN_SMALL_HOLE_BYTES ? PART_SMALL_HOLES : PART_FREE;
    default:
        return PART_REST;
    }
}

static void paint_span(void *context, const mdn_span *span) {
    canvas *picture = context;
    double end = picture->position + (double)(span->bytes * span->count) * picture->cells_per_byte;
    for (size_t cell = (size_t)picture->position; cell < CELLS && picture->position < end; cell++) {
        double stop = end < (double)(cell + 1) ? end : (double)(cell + 1);
        picture->shares[cell][part_of(span)] += stop - picture->position;
        picture->position = stop;
    }
}

static json_t *encode_cells(const canvas *picture) {
    char text[CELLS * PART_COUNT];
    for (size_t cell = 0; cell < CELLS; cell++) {
        /* Rounding the running sum keeps each cell's parts adding up. */
        double sum = 0;
        for (size_t part = 0; part < PART_COUNT; part++) {
            long before = lround(sum * CELL_STEPS);
            sum += picture->shares[cell][part];
            text[cell * PART_COUNT + part] = (char)('0' + lround(sum * CELL_STEPS) - before);
        }
    }
    return json_stringn(text, sizeof text);
}

bool heap_map_is_due(heap_map *self) {
    return self->collections++ % ((uint64_t)1 << self->stride_bits) == 0;
}

static void thin_out(heap_map *self) {
    for (size_t row = 0; row < HEAP_MAP_ROWS; row += 2) {
        json_decref(self->rows[row + 1]);
        self->rows[row / 2] = self->rows[row];
    }
    self->row_count /= 2;
    self->stride_bits++;
}

void heap_map_add(heap_map *self, mdn_store *store, uint64_t time_ns) {
    mdn_fragmentation sums = mdn_store_fragmentation(store);
    if (sums.committed_bytes == 0) {
        return;
    }
    if (self->row_count == HEAP_MAP_ROWS) {
        thin_out(self);
    }
    canvas picture = {.cells_per_byte = CELLS / (double)sums.committed_bytes};
    mdn_store_survey(store, paint_span, &picture);
    self->rows[self->row_count++] = format_json(
        "{so so sf so}", "time_ns", format_integer(time_ns), "committed_bytes",
        format_integer(sums.committed_bytes), "ratio", sums.ratio, "cells", encode_cells(&picture));
}

json_t *heap_map_take(heap_map *self) {
    json_t *rows = format_json("[]");
    for (size_t row = 0; row < self->row_count; row++) {
        json_array_append_new(rows, self->rows[row]);
    }
    self->row_count = 0;
    return rows;
}
