#include "runtime/experiment/comparison.h"

#include "runtime/experiment/progress.h"
#include "runtime/output/program.h"

#include <math.h>
#include <stdlib.h>

void comparison_add_heap(comparison *self, size_t heap_bytes) {
    for (size_t index = 0; index < self->cell_count; index++) {
        if (self->cells[index].heap_bytes == heap_bytes) {
            return;
        }
    }
    for (size_t index = 0; index < self->target->collectors.count; index++) {
        self->cells[self->cell_count++] = (cell){.collector = self->target->collectors.names[index],
                                                 .heap_bytes = heap_bytes,
                                                 .runs = format_json("[]")};
    }
}

static bool finished(const cell *entry) {
    return entry->first.status == TRIAL_OK;
}

static uint64_t run_cell(comparison *self, cell *entry) {
    trial result = experiment_run(self->target, (trial_plan){.collector = entry->collector,
                                                             .heap_bytes = entry->heap_bytes,
                                                             .with_history = self->rounds == 0});
    uint64_t elapsed_ns = result.status == TRIAL_OK ? result.elapsed_ns : 0;
    if (result.status == TRIAL_OK) {
        json_array_append(entry->runs, result.statistics);
    }
    if (self->rounds == 0 || result.status != TRIAL_OK) {
        trial_destroy(&entry->first);
        entry->first = result;
    } else {
        entry->output_varies |= result.output_digest != entry->first.output_digest;
        trial_destroy(&result);
    }
    return elapsed_ns;
}

uint64_t comparison_run_round(comparison *self, size_t planned_rounds) {
    uint64_t elapsed_ns = 0;
    for (size_t step = 0; step < self->cell_count; step++) {
        /* Rounds go back and forth, so that a drift of the machine favours no cell. */
        cell *entry = &self->cells[self->rounds % 2 ? self->cell_count - 1 - step : step];
        if (finished(entry)) {
            progress_show("round %zu of %zu, run %zu of %zu: %s, heap %s", self->rounds + 1,
                          planned_rounds, step + 1, self->cell_count, entry->collector,
                          table_heap_label((double)entry->heap_bytes).text);
            elapsed_ns += run_cell(self, entry);
        }
    }
    progress_clear();
    self->rounds++;
    return elapsed_ns;
}

void comparison_destroy(comparison *self) {
    for (size_t index = 0; index < self->cell_count; index++) {
        trial_destroy(&self->cells[index].first);
        json_decref(self->cells[index].runs);
    }
}

static int ascending(const void *left, const void *right) {
    return (*(const double *)left > *(const double *)right) -
           (*(const double *)left < *(const double *)right);
}

typedef struct spread {
    double median;
    double min;
    double upper_quartile;
    double max;
} spread;

static spread spread_of(const json_t *runs, const char *path) {
    size_t count = json_array_size(runs);
    double *values = program_require(calloc(count, sizeof *values));
    for (size_t index = 0; index < count; index++) {
        values[index] = format_lookup(json_array_get(runs, index), path);
    }
    qsort(values, count, sizeof *values, ascending);
    spread found = {(values[(count - 1) / 2] + values[count / 2]) / 2, values[0],
                    values[count - 1 - count / 4], values[count - 1]};
    free(values);
    return found;
}

/* Adds the spread of one whole-numbered statistic over the runs, and returns its median. */
static double add_spread(json_t *result, const char *key, const json_t *runs, const char *path) {
    spread found = spread_of(runs, path);
    json_object_set_new(result, key,
                        format_json("{sI sI sI sI}", "median", llround(found.median), "min",
                                    llround(found.min), "upper_quartile",
                                    llround(found.upper_quartile), "max", llround(found.max)));
    return found.median;
}

/* The run whose longest pause is nearest to the median, so that its curves match the table. */
static json_t *typical_run(const json_t *runs, double median_ns) {
    json_t *nearest = json_array_get(runs, 0);
    for (size_t index = 1; index < json_array_size(runs); index++) {
        json_t *run = json_array_get(runs, index);
        if (fabs(format_lookup(run, "pauses.max_ns") - median_ns) <
            fabs(format_lookup(nearest, "pauses.max_ns") - median_ns)) {
            nearest = run;
        }
    }
    return nearest;
}

static double mean_fragmentation(const json_t *history) {
    const json_t *rows = json_object_get(history, "map");
    double mean = 0;
    for (size_t index = 0; index < json_array_size(rows); index++) {
        mean += format_lookup(json_array_get(rows, index), "ratio") / (double)json_array_size(rows);
    }
    return mean;
}

static double cheapest_mutator_ns(const comparison *self) {
    double cheapest = 0;
    for (const cell *entry = self->cells; entry < self->cells + self->cell_count; entry++) {
        for (size_t index = 0; index < json_array_size(entry->runs); index++) {
            const json_t *run = json_array_get(entry->runs, index);
            double mutator_ns = format_lookup(run, "wall_ns") - format_lookup(run, "gc_ns");
            cheapest = cheapest == 0 || mutator_ns < cheapest ? mutator_ns : cheapest;
        }
    }
    return cheapest;
}

/* The output that most cells gave; of equals, the first. */
static uint64_t usual_digest(const comparison *self) {
    uint64_t usual = 0;
    size_t most_votes = 0;
    const cell *end = self->cells + self->cell_count;
    for (const cell *entry = self->cells; entry < end; entry++) {
        size_t votes = 0;
        for (const cell *voter = self->cells; voter < end; voter++) {
            votes += finished(voter) && voter->first.output_digest == entry->first.output_digest;
        }
        if (votes > most_votes) {
            most_votes = votes;
            usual = entry->first.output_digest;
        }
    }
    return usual;
}

/* Collectors are ranked in one heap: where most of them finish, and of those the middle one. */
static size_t reference_heap(const comparison *self) {
    size_t width = self->target->collectors.count;
    size_t candidates[EXPERIMENT_LIST_MAX] = {0};
    size_t count = 1;
    size_t most = 0;
    for (size_t start = 0; start < self->cell_count; start += width) {
        size_t finishers = 0;
        for (size_t index = start; index < start + width; index++) {
            finishers += finished(&self->cells[index]);
        }
        count = finishers > most || start == 0 ? 0 : count;
        if (finishers >= most) {
            most = finishers;
            candidates[count++] = self->cells[start].heap_bytes;
        }
    }
    return candidates[(count - 1) / 2];
}

static json_t *describe_cell(const cell *entry, double mutator_ns, uint64_t digest) {
    json_t *result = format_json("{so so ss}", "collector", format_string(entry->collector),
                                 "heap_bytes", format_integer(entry->heap_bytes), "status",
                                 trial_status_name(entry->first.status));
    if (!finished(entry)) {
        json_object_set_new(result, "message", format_string(entry->first.message));
        return result;
    }
    json_object_set_new(result, "runs", format_integer(json_array_size(entry->runs)));
    double wall_ns = add_spread(result, "wall_ns", entry->runs, "wall_ns");
    add_spread(result, "pause_count", entry->runs, "pauses.count");
    add_spread(result, "p99_pause_ns", entry->runs, "pauses.p99_ns");
    double max_pause_ns = add_spread(result, "max_pause_ns", entry->runs, "pauses.max_ns");
    static const char *const same_names[] = {
        "gc_ns",           "stall_ns",       "helper_cpu_ns",    "stop_wait_ns",  "fallbacks",
        "peak_heap_bytes", "peak_rss_bytes", "side_table_bytes", "external_bytes"};
    for (size_t index = 0; index < sizeof same_names / sizeof *same_names; index++) {
        add_spread(result, same_names[index], entry->runs, same_names[index]);
    }
    json_object_set_new(result, "mmu_10ms", json_real(spread_of(entry->runs, "mmu_10ms").median));
    const char *output = entry->output_varies                   ? "varies"
                         : entry->first.output_digest == digest ? "same"
                                                                : "differs";
    json_object_update_new(
        result,
        format_json("{sf sf ss sO}", "overhead", mutator_ns > 0 ? wall_ns / mutator_ns - 1 : 0.0,
                    "fragmentation", mean_fragmentation(entry->first.history), "output", output,
                    "statistics", typical_run(entry->runs, max_pause_ns)));
    return result;
}

json_t *comparison_describe(const comparison *self, bool histories) {
    double mutator_ns = cheapest_mutator_ns(self);
    uint64_t digest = usual_digest(self);
    size_t reference = reference_heap(self);
    json_t *results = format_json("[]");
    for (const cell *entry = self->cells; entry < self->cells + self->cell_count; entry++) {
        json_t *result = describe_cell(entry, mutator_ns, digest);
        if (histories && entry->heap_bytes == reference && entry->first.history) {
            json_object_set(result, "history", entry->first.history);
        }
        json_array_append_new(results, result);
    }
    json_t *data = format_json(
        "{si so so so so sI so}", "format", FORMAT_VERSION, "target",
        format_string(self->target->operands[0]), "runs", format_integer(self->rounds),
        "base_heap_bytes", format_integer(self->base_bytes), "reference_heap_bytes",
        format_integer(reference), "mutator_ns", llround(mutator_ns), "results", results);
    verdict_add(data);
    return data;
}
