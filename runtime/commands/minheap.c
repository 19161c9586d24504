/* midden minheap */
#include "runtime/experiment/search.h"
#include "runtime/output/file.h"
#include "runtime/output/program.h"

#include <midden/events.h>

enum { FIRST_GUESS = 1024 * 1024 };

typedef struct minheap_settings {
    experiment_settings experiment;
    size_t ceiling;
} minheap_settings;

static int run(char **arguments);

static const option options[] = {
    {"heap", "SIZE", "the largest heap to try (default: half of the memory)", option_size,
     .offset = offsetof(minheap_settings, ceiling)},
    {0},
};

const command minheap_command = {
    .name = "minheap",
    .operands = "TARGET [ARG...]",
    .summary = "find the smallest heap in which a target finishes",
    .details = "Finds, to within 1%, the smallest heap in which TARGET finishes under each "
               "collector. TARGET is a program file or a workload from 'midden stress'. Arguments "
               "that start with a dash reach the program after --.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .groups = {{"Search", experiment_options, offsetof(minheap_settings, experiment)},
               {NULL, options, 0},
               EXPERIMENT_GROUPS(offsetof(minheap_settings, experiment))},
    .run = run,
};

static size_t default_heap_limit(void) {
    mdn_store *store = program_require(mdn_store_create(NULL, NULL));
    size_t limit = mdn_store_statistics(store)->heap_limit;
    mdn_store_destroy(store);
    return limit;
}

static void print_row(FILE *stream, const heap_search *search, int name_width) {
    const trial *failure = &search->failure;
    fprintf(stream, "%-*s  ", name_width, search->collector);
    if (search->finished_in == 0) {
        fprintf(stream, "%13s  %s at %s\n", "none", trial_status_name(failure->status),
                format_bytes((double)search->failed_in).text);
    } else {
        bool plain = failure->status == TRIAL_OK || failure->status == TRIAL_OUT_OF_MEMORY;
        fprintf(stream, "%13s  --heap=%zuK%s%s\n", format_bytes((double)search->finished_in).text,
                search->finished_in / 1024,
                plain ? "" : "; just below: ", plain ? "" : trial_status_name(failure->status));
    }
    fflush(stream);
}

static json_t *describe(const heap_search *search) {
    return format_json("{so ss so}", "collector", format_string(search->collector), "status",
                       trial_status_name(search->finished_in ? TRIAL_OK : search->failure.status),
                       "heap_bytes",
                       search->finished_in ? format_integer(search->finished_in) : json_null());
}

/* Returns the exit code: 0 if any collector finished. */
static int search_all(experiment *target, size_t ceiling, json_t *results) {
    FILE *stream = output_for_text(&target->settings->json, 1);
    int name_width = experiment_name_width(target);
    int code = MDN_ERROR_MEMORY;
    size_t guess = target->workload ? experiment_peak_live_bytes(target) : FIRST_GUESS;
    for (size_t index = 0; index < target->collectors.count; index++) {
        heap_search search = {.collector = target->collectors.names[index],
                              .guess = guess,
                              .ceiling = ceiling,
                              .tolerance = 0.01};
        search_run(target, &search);
        if (search.failure.status == TRIAL_ERROR && !target->fastest_ns) {
            code = trial_report(&search.failure);
            trial_destroy(&search.failure);
            return code;
        }
        if (index == 0) {
            fprintf(stream, "%-*s  smallest heap\n", name_width, "collector");
        }
        print_row(stream, &search, name_width);
        json_array_append_new(results, describe(&search));
        if (search.finished_in > 0) {
            guess = code == MDN_OK && guess < search.finished_in ? guess : search.finished_in;
            code = MDN_OK;
        } else if (code != MDN_OK && search.failure.status != TRIAL_OUT_OF_MEMORY) {
            code = MDN_ERROR_PROGRAM;
        }
        trial_destroy(&search.failure);
    }
    return code;
}

static int run(char **arguments) {
    minheap_settings settings = {0};
    command_parse(&minheap_command, arguments, &settings);
    const char *path = settings.experiment.json;
    if (!output_check(&path, 1, arguments[0])) {
        return MDN_ERROR_USAGE;
    }
    experiment target;
    experiment_open(&target, &minheap_command, &settings.experiment, arguments);
    json_t *data = format_json("{si so s[]}", "format", FORMAT_VERSION, "target",
                               format_string(arguments[0]), "results");
    int code = search_all(&target, settings.ceiling ? settings.ceiling : default_heap_limit(),
                          json_object_get(data, "results"));
    if (code == MDN_OK && path && !format_save_json(data, path)) {
        code = MDN_ERROR_USAGE;
    }
    json_decref(data);
    experiment_close(&target);
    return code;
}
