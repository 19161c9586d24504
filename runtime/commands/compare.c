/* midden compare */
#include "runtime/experiment/comparison.h"
#include "runtime/experiment/progress.h"
#include "runtime/experiment/search.h"
#include "runtime/output/file.h"
#include "runtime/output/program.h"
#include "runtime/report/page.h"

#include <math.h>
#include <midden/collector.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* Options that are left out are chosen so that the answer comes in about this time. */
static const uint64_t budget_ns = 24 * SECOND_NS;
static const uint64_t least_search_timeout_ns = SECOND_NS;

/* It needs the least memory, so its smallest heap is close to the peak live size. */
static const char base_collector[] = "mark-compact";

enum { DEFAULT_RUNS = 5, LEAST_BASE_BYTES = 256 * 1024, SEARCH_TIMEOUT_FACTOR = 5 };

typedef struct number_list {
    size_t count;
    double items[EXPERIMENT_LIST_MAX];
} number_list;

typedef struct compare_settings {
    experiment_settings experiment;
    number_list heaps;
    number_list factors;
    size_t runs;
    const char *csv;
    const char *html;
} compare_settings;

static const char *read_heap(const option *self, const char *text, void *field) {
    size_t bytes = 0;
    const char *expected = strcmp(text, "auto") == 0 ? NULL : option_size(self, text, &bytes);
    *(double *)field = (double)bytes;
    return expected;
}

static const char *read_list(const option *self, const char *text, number_list *list,
                             option_reader *read_item) {
    char *copy = program_format("%s", text);
    const char *expected = NULL;
    for (char *rest = copy; rest && !expected;) {
        expected = list->count == EXPERIMENT_LIST_MAX
                       ? "at most 16 values"
                       : read_item(self, strsep(&rest, ","), &list->items[list->count++]);
    }
    free(copy);
    return expected;
}

static const char *read_heaps(const option *self, const char *text, void *field) {
    return read_list(self, text, field, read_heap);
}

static const char *read_factors(const option *self, const char *text, void *field) {
    return read_list(self, text, field, option_factor);
}

#define FIELD(name) .offset = offsetof(compare_settings, name)

static const option plan_options[] = {
    {"heap", "SIZE,...", "the heap limits to try; auto stands for no limit", read_heaps,
     FIELD(heaps)},
    {"heap-factor", "N,...",
     "the heap limits as multiples of what the target needs (default 1.5,3,6; fewer for a slow "
     "target)",
     read_factors, FIELD(factors)},
    {"runs", "N", "runs of each collector in each heap (default 5; fewer for a slow target)",
     option_count, FIELD(runs)},
    {0},
};

static const option file_options[] = {
    {"csv", "FILE", "write the table as CSV", option_text, FIELD(csv)},
    {"html", "FILE", "write a page with the table and charts", option_text, FIELD(html)},
    {0},
};

static int run(char **arguments);

const command compare_command = {
    .name = "compare",
    .operands = "TARGET [ARG...]",
    .summary = "compare collectors on a program or a workload",
    .details = "Runs TARGET under several collectors and heap sizes, and names the best for "
               "throughput, pauses and space. TARGET is a program file or a workload from 'midden "
               "stress'. Each run is a fresh process with the same standard input and arguments. "
               "Arguments that start with a dash reach the program after --.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .groups = {{"Comparison", plan_options, 0},
               {NULL, experiment_options, offsetof(compare_settings, experiment)},
               {NULL, file_options, 0},
               EXPERIMENT_GROUPS(offsetof(compare_settings, experiment))},
    .run = run,
};

/* Sets the size that the factors multiply, from a run without a limit. */
static void find_base(comparison *self, const trial *probe) {
    if (self->target->workload) {
        self->base_bytes = experiment_peak_live_bytes(self->target);
        self->base_meaning = "its peak live size";
    } else {
        size_t peak_bytes = (size_t)format_lookup(probe->statistics, "peak_heap_bytes");
        heap_search search = {
            .collector = base_collector,
            .floor = LEAST_BASE_BYTES,
            .guess = (size_t)(1.25 * format_lookup(probe->statistics, "live_bytes")),
            .ceiling = MAX(peak_bytes, LEAST_BASE_BYTES),
            .tolerance = 0.1,
            .timeout_ns = MAX(SEARCH_TIMEOUT_FACTOR * probe->elapsed_ns, least_search_timeout_ns),
            .finished_in = search_round_up(peak_bytes),
        };
        search_run(self->target, &search);
        trial_destroy(&search.failure);
        self->base_bytes = search.finished_in;
        self->base_meaning = "about the smallest heap in which it runs well";
    }
    if (self->base_bytes <= LEAST_BASE_BYTES) {
        self->base_bytes = LEAST_BASE_BYTES;
        self->base_meaning = "which is at least what it needs";
    }
}

static void add_factors(comparison *self, number_list factors, uint64_t probe_ns) {
    if (factors.count == 0) {
        /* Three rounds, at about 1.7 times the probe for the average collector. */
        uint64_t heap_ns = 5 * probe_ns * self->target->collectors.count;
        factors = 3 * heap_ns <= budget_ns   ? (number_list){3, {1.5, 3, 6}}
                  : 2 * heap_ns <= budget_ns ? (number_list){2, {1.5, 3}}
                                             : (number_list){1, {3}};
    }
    for (size_t index = 0; index < factors.count; index++) {
        double bytes = fmin(factors.items[index] * (double)self->base_bytes, 0x1p60);
        comparison_add_heap(self, search_round_up((size_t)bytes));
    }
}

/* Returns 0, or says what went wrong and returns the exit code. */
static int choose_heaps(comparison *self, const compare_settings *settings) {
    for (size_t index = 0; index < settings->heaps.count; index++) {
        comparison_add_heap(self, (size_t)settings->heaps.items[index]);
    }
    if (self->cell_count > 0) {
        return MDN_OK;
    }
    progress_show("a first run, to size the heaps");
    /* A workload knows its own size, so its first run is only timed. */
    const char *collector = self->target->workload ? mdn_collector_at(0)->name : base_collector;
    trial probe = experiment_run(self->target, (trial_plan){.collector = collector});
    progress_clear();
    int code = MDN_OK;
    if (probe.status == TRIAL_OK || self->target->workload) {
        find_base(self, &probe);
        add_factors(self, settings->factors, probe.elapsed_ns);
    } else if (probe.status == TRIAL_TIMEOUT) {
        comparison_add_heap(self, 0);
    } else {
        code = trial_report(&probe);
    }
    trial_destroy(&probe);
    return code;
}

static void run_rounds(comparison *self, size_t runs, uint64_t start_ns) {
    size_t planned = runs ? runs : DEFAULT_RUNS;
    while (self->rounds < planned) {
        uint64_t round_ns = comparison_run_round(self, planned);
        if (round_ns == 0 || (runs == 0 && self->rounds >= 2 &&
                              child_clock_ns() + round_ns > start_ns + budget_ns)) {
            return;
        }
    }
}

/* A program that fails in every run has an error of its own, and there is nothing to compare. */
static const trial *common_error(const comparison *self) {
    const trial *error = NULL;
    for (size_t index = 0; !self->target->fastest_ns && !error && index < self->cell_count;
         index++) {
        error = self->cells[index].first.status == TRIAL_ERROR ? &self->cells[index].first : NULL;
    }
    return error;
}

static int report(FILE *stream, const comparison *self, const compare_settings *settings) {
    json_t *data = comparison_describe(self, false);
    const char *json = settings->experiment.json;
    fprintf(stream, "%s: medians of %zu run%s", self->target->operands[0], self->rounds,
            self->rounds == 1 ? "" : "s");
    if (self->base_bytes > 0) {
        fprintf(stream, "; heaps are multiples of %s, %s",
                format_bytes((double)self->base_bytes).text, self->base_meaning);
    }
    fputc('\n', stream);
    table_print(stream, data, experiment_name_width(self->target));
    bool saved = !json || format_save_json(data, json);
    saved &= !settings->csv || table_save_csv(data, settings->csv);
    json_decref(data);
    if (settings->html) {
        data = comparison_describe(self, true);
        saved &= page_save(data, settings->html);
        json_decref(data);
    }
    return saved ? MDN_OK : MDN_ERROR_USAGE;
}

static int run(char **arguments) {
    uint64_t start_ns = child_clock_ns();
    compare_settings settings = {0};
    command_parse(&compare_command, arguments, &settings);
    if (settings.heaps.count > 0 && settings.factors.count > 0) {
        command_refuse(&compare_command, "give --heap or --heap-factor, not both");
    }
    const char *paths[] = {settings.experiment.json, settings.csv, settings.html};
    size_t path_count = sizeof paths / sizeof *paths;
    if (!output_check(paths, path_count, arguments[0])) {
        return MDN_ERROR_USAGE;
    }
    experiment target;
    experiment_open(&target, &compare_command, &settings.experiment, arguments);
    comparison results = {.target = &target};
    int code = choose_heaps(&results, &settings);
    if (code == MDN_OK) {
        run_rounds(&results, settings.runs, start_ns);
        const trial *error = common_error(&results);
        code = error ? trial_report(error)
                     : report(output_for_text(paths, path_count), &results, &settings);
    }
    comparison_destroy(&results);
    experiment_close(&target);
    return code;
}
