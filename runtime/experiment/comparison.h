/* The runs of each collector in each heap, and what follows from them. */
#ifndef RUNTIME_EXPERIMENT_COMPARISON_H
#define RUNTIME_EXPERIMENT_COMPARISON_H

#include "runtime/experiment/experiment.h"

/* One collector in one heap. */
typedef struct cell {
    const char *collector;
    size_t heap_bytes; /* 0: no limit */
    trial first;       /* the first run, or the one that failed */
    json_t *runs;      /* the statistics of each run that finished */
    bool output_varies;
} cell;

typedef struct comparison {
    experiment *target;
    size_t base_bytes; /* what the heaps are multiples of; 0 if they were given */
    const char *base_meaning;
    size_t rounds;
    size_t cell_count; /* heap by heap, each with all the collectors */
    cell cells[EXPERIMENT_LIST_MAX * EXPERIMENT_LIST_MAX];
} comparison;

void comparison_add_heap(comparison *self, size_t heap_bytes);

/* Runs each cell that has not failed once more, and returns how long those that finished took. */
uint64_t comparison_run_round(comparison *self, size_t planned_rounds);

void comparison_destroy(comparison *self);

/* The results as --json holds them. With `histories`, those of one heap are added for the page. */
json_t *comparison_describe(const comparison *self, bool histories);

/* These work on a description. */

/* Adds "best" and "verdict". */
void verdict_add(json_t *data);
void table_print(FILE *stream, const json_t *data, int name_width);
bool table_save_csv(const json_t *data, const char *path);

/* Such as "12.0 MiB", or "auto" for 0. */
short_text table_heap_label(double heap_bytes);

#endif
