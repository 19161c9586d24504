/* Names the best collector for each goal, or those that the runs cannot tell apart. */
#include "runtime/experiment/comparison.h"

#include "runtime/output/program.h"

#include <stdlib.h>
#include <string.h>

/* Medians this close count as equal, however steady the runs were. */
static const double least_difference = 0.03;

static const double least_telling_ns = 10e6;

typedef struct goal {
    const char *name;
    const char *key; /* of the figure, of which less is better */
    const char *figure;
    short_text (*format)(double quantity);
    bool any_heap; /* otherwise only the reference heap counts */
    bool needs_collection;
} goal;

static const goal goals[] = {
    {"throughput", "wall_ns", "time", format_duration, false, false},
    {"pauses", "stall_ns", "longest stall", format_duration, false, true},
    {"space", "peak_rss_bytes", "peak resident size", format_bytes, true, false},
};

static double figure_of(const json_t *result, const goal *aim, const char *which) {
    return format_lookup(json_object_get(result, aim->key), which);
}

/* A collection that the program asks of `nogc` frees nothing, and so does not count. */
static bool has_collected(const json_t *result) {
    return format_lookup(result, "statistics.collections") > 0 &&
           format_lookup(result, "statistics.live_bytes") <
               format_lookup(result, "statistics.allocated_bytes");
}

static bool is_entered(const json_t *data, const json_t *result, const goal *aim) {
    return json_object_get(result, aim->key) &&
           (aim->any_heap ||
            format_lookup(result, "heap_bytes") == format_lookup(data, "reference_heap_bytes"));
}

static bool competes(const json_t *data, const json_t *result, const goal *aim) {
    return is_entered(data, result, aim) && (!aim->needs_collection || has_collected(result));
}

static bool is_named(const json_t *names, const json_t *result) {
    for (size_t index = 0; index < json_array_size(names); index++) {
        if (json_equal(json_array_get(names, index), json_object_get(result, "collector"))) {
            return true;
        }
    }
    return false;
}

/* The best result of a collector that is not among `names`, or NULL. */
static const json_t *best_of_rest(const json_t *data, const goal *aim, const json_t *names) {
    const json_t *results = json_object_get(data, "results");
    const json_t *best = NULL;
    for (size_t index = 0; index < json_array_size(results); index++) {
        const json_t *result = json_array_get(results, index);
        if (competes(data, result, aim) && !is_named(names, result) &&
            (!best || figure_of(result, aim, "median") < figure_of(best, aim, "median"))) {
            best = result;
        }
    }
    return best;
}

/* Disturbances only ever add, so one bad run of the best does not make a tie. */
static bool within_noise(const json_t *best, const json_t *other, const goal *aim) {
    return figure_of(other, aim, "min") <= figure_of(best, aim, "upper_quartile") ||
           figure_of(other, aim, "median") <=
               figure_of(best, aim, "median") * (1 + least_difference);
}

static void print_entrant(FILE *stream, const json_t *result, const goal *aim) {
    fprintf(stream, "%s (%s)", format_text(result, "collector"),
            aim->format(figure_of(result, aim, "median")).text);
}

static void print_left_out(FILE *stream, const json_t *data, const goal *aim) {
    size_t count = 0;
    size_t index;
    const json_t *result;
    json_array_foreach(json_object_get(data, "results"), index, result) {
        if (is_entered(data, result, aim) && !competes(data, result, aim)) {
            fprintf(stream, "%s%s", count++ ? ", " : " Left out for never collecting: ",
                    format_text(result, "collector"));
        }
    }
    fputs(count ? "." : "", stream);
}

/* Fills `names` with the best and its equals, and returns a sentence for the caller to free. */
static char *decide(const json_t *data, const goal *aim, const json_t *best, json_t *names) {
    char *sentence;
    size_t length;
    FILE *stream = program_require(open_memstream(&sentence, &length));
    const json_t *next = best;
    fprintf(stream, "Best for %s (%s, heap %s): ", aim->name, aim->figure,
            table_heap_label(format_lookup(best, "heap_bytes")).text);
    do {
        fputs(next == best ? "" : ", ", stream);
        print_entrant(stream, next, aim);
        json_array_append(names, json_object_get(next, "collector"));
        next = best_of_rest(data, aim, names);
    } while (next && within_noise(best, next, aim));
    if (json_array_size(names) > 1) {
        fputs("; the difference is within noise", stream);
    } else if (next) {
        fputs(", ahead of ", stream);
        print_entrant(stream, next, aim);
    }
    fputc('.', stream);
    print_left_out(stream, data, aim);
    fclose(stream);
    return program_require(sentence);
}

static bool any_output(const json_t *data, const char *state) {
    const json_t *results = json_object_get(data, "results");
    for (size_t index = 0; index < json_array_size(results); index++) {
        if (strcmp(format_text(json_array_get(results, index), "output"), state) == 0) {
            return true;
        }
    }
    return false;
}

static const char *warning_on_output(const json_t *data) {
    if (any_output(data, "varies")) {
        return "Warning: the output differs even between runs of one collector, as it does when a "
               "program prints times.";
    }
    return any_output(data, "differs")
               ? "Warning: the output differs between collectors. Unless the program looks at its "
                 "heap or the clock, suspect a collector: see 'midden check'."
               : NULL;
}

void verdict_add(json_t *data) {
    json_t *winners = format_json("{}");
    json_t *sentences = format_json("[]");
    for (const goal *aim = goals; aim < goals + sizeof goals / sizeof *goals; aim++) {
        json_t *names = format_json("[]");
        const json_t *best = best_of_rest(data, aim, names);
        if (best) {
            char *sentence = decide(data, aim, best, names);
            json_array_append_new(sentences, format_string(sentence));
            free(sentence);
        } else if (aim->needs_collection && json_array_size(sentences) > 0) {
            json_array_append_new(sentences, format_string("None is best for pauses, since none "
                                                           "had to collect: try a smaller heap."));
        }
        json_object_set_new(winners, aim->name, names);
    }
    if (json_array_size(sentences) == 0) {
        json_array_append_new(sentences, format_string("No run finished."));
    } else if (format_lookup(data, "mutator_ns") < least_telling_ns) {
        json_array_append_new(
            sentences,
            format_string("Runs under 10 ms say little about a collector: give it more work."));
    } else if (format_lookup(data, "runs") < 3) {
        json_array_append_new(
            sentences, format_string("So few runs say little about noise: --runs=5 says more."));
    }
    if (warning_on_output(data)) {
        json_array_append_new(sentences, format_string(warning_on_output(data)));
    }
    json_object_set_new(data, "best", winners);
    json_object_set_new(data, "verdict", sentences);
}
