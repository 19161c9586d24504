/* A comparison as rows: on the terminal, and as CSV. */
#include "runtime/experiment/comparison.h"

#include "runtime/output/file.h"

#include <string.h>

#define ROW_FORMAT "%9s %4s %8s %8s %7s %8s %8s %8s %4s %9s %9s %6s"

short_text table_heap_label(double heap_bytes) {
    return heap_bytes > 0 ? format_bytes(heap_bytes) : format_label("auto");
}

static void print_figures(FILE *stream, const json_t *result) {
    double wall_ns = format_lookup(result, "wall_ns.median");
    double range_ns = format_lookup(result, "wall_ns.max") - format_lookup(result, "wall_ns.min");
    double helper_ns = format_lookup(result, "helper_cpu_ns.median");
    double fallbacks = format_lookup(result, "fallbacks.median");
    bool repeated = format_lookup(result, "runs") > 1;
    const char *agreement = format_text(result, "output");
    fprintf(stream, ROW_FORMAT, format_duration(wall_ns).text,
            repeated ? format_label("%.0f%%", 50 * range_ns / wall_ns).text : "-",
            format_label("+%.0f%%", 100 * format_lookup(result, "overhead")).text,
            helper_ns > 0 ? format_duration(helper_ns).text : "-",
            format_count(format_lookup(result, "pause_count.median")).text,
            format_duration(format_lookup(result, "p99_pause_ns.median")).text,
            format_duration(format_lookup(result, "max_pause_ns.median")).text,
            format_duration(format_lookup(result, "stall_ns.median")).text,
            format_label("%.0f%%", 100 * format_lookup(result, "mmu_10ms")).text,
            format_bytes(format_lookup(result, "peak_heap_bytes.median")).text,
            format_bytes(format_lookup(result, "peak_rss_bytes.median")).text,
            format_share(format_lookup(result, "fragmentation"), 1).text);
    if (fallbacks > 0) {
        fprintf(stream, "  %s fallback%s", format_count(fallbacks).text, fallbacks > 1 ? "s" : "");
    }
    if (strcmp(agreement, "same") != 0) {
        fprintf(stream, "  output %s", agreement);
    }
    fputc('\n', stream);
}

static void print_failure(FILE *stream, const json_t *result) {
    const char *status = format_text(result, "status");
    const char *message = format_text(result, "message");
    if (strcmp(status, trial_status_name(TRIAL_OUT_OF_MEMORY)) == 0) {
        fputs("  out of memory\n", stream);
    } else {
        fprintf(stream, "  %s: %.*s\n", status, (int)strcspn(message, "\n"), message);
    }
}

static void print_heading(FILE *stream, const json_t *data, double heap_bytes, int name_width) {
    double base_bytes = format_lookup(data, "base_heap_bytes");
    fprintf(stream, "\nheap %s", table_heap_label(heap_bytes).text);
    if (base_bytes > 0 && heap_bytes > 0) {
        fprintf(stream, " (%.3g x)", heap_bytes / base_bytes);
    }
    fprintf(stream, "\n%-*s" ROW_FORMAT "\n", name_width, "collector", "time", "+/-", "overhead",
            "helpers", "pauses", "p99", "max", "stall", "MMU", "peak heap", "resident", "frag.");
}

void table_print(FILE *stream, const json_t *data, int name_width) {
    size_t index;
    const json_t *entry;
    double heap_bytes = -1;
    json_array_foreach(json_object_get(data, "results"), index, entry) {
        if (format_lookup(entry, "heap_bytes") != heap_bytes) {
            heap_bytes = format_lookup(entry, "heap_bytes");
            print_heading(stream, data, heap_bytes, name_width);
        }
        fprintf(stream, "%-*s", name_width, format_text(entry, "collector"));
        if (json_object_get(entry, "wall_ns")) {
            print_figures(stream, entry);
        } else {
            print_failure(stream, entry);
        }
    }
    fputc('\n', stream);
    json_array_foreach(json_object_get(data, "verdict"), index, entry) {
        fprintf(stream, "%s\n", json_string_value(entry));
    }
}

/* An apostrophe keeps a spreadsheet from taking the text for a formula. */
static void write_csv_text(FILE *stream, const char *text) {
    bool formula = *text && strchr("=+-@\t\r", *text);
    bool quoted = strpbrk(text, ",\"\r\n") != NULL;
    fprintf(stream, ",%s%s", quoted ? "\"" : "", formula ? "'" : "");
    for (; *text; text++) {
        fprintf(stream, "%s%c", *text == '"' ? "\"" : "", *text);
    }
    fputs(quoted ? "\"" : "", stream);
}

static const struct {
    const char *heading;
    const char *path;
} csv_figures[] = {
    {"runs", "runs"},
    {"wall_ns", "wall_ns.median"},
    {"min_wall_ns", "wall_ns.min"},
    {"max_wall_ns", "wall_ns.max"},
    {"gc_ns", "gc_ns.median"},
    {"overhead", "overhead"},
    {"pause_count", "pause_count.median"},
    {"p99_pause_ns", "p99_pause_ns.median"},
    {"max_pause_ns", "max_pause_ns.median"},
    {"peak_heap_bytes", "peak_heap_bytes.median"},
    {"peak_rss_bytes", "peak_rss_bytes.median"},
    {"fragmentation", "fragmentation"},
    {"stall_ns", "stall_ns.median"},
    {"mmu_10ms", "mmu_10ms"},
    {"helper_cpu_ns", "helper_cpu_ns.median"},
    {"stop_wait_ns", "stop_wait_ns.median"},
    {"fallbacks", "fallbacks.median"},
    {"side_table_bytes", "side_table_bytes.median"},
    {"external_bytes", "external_bytes.median"},
};

enum { CSV_FIGURE_COUNT = sizeof csv_figures / sizeof *csv_figures };

static void write_csv_row(FILE *stream, const json_t *data, const json_t *result) {
    fprintf(stream, "%d", FORMAT_VERSION);
    write_csv_text(stream, format_text(data, "target"));
    write_csv_text(stream, format_text(result, "collector"));
    fprintf(stream, ",%.0f", format_lookup(result, "heap_bytes"));
    write_csv_text(stream, format_text(result, "status"));
    write_csv_text(stream, format_text(result, "output"));
    for (size_t column = 0; column < CSV_FIGURE_COUNT; column++) {
        const char *path = csv_figures[column].path;
        fputc(',', stream);
        if (json_object_get(result, "wall_ns")) {
            fprintf(stream, "%.*f", json_is_real(json_object_get(result, path)) ? 4 : 0,
                    format_lookup(result, path));
        }
    }
    fputc('\n', stream);
}

bool table_save_csv(const json_t *data, const char *path) {
    output file;
    if (!output_open(&file, path)) {
        return false;
    }
    fputs("format,target,collector,heap_bytes,status,output", file.stream);
    for (size_t column = 0; column < CSV_FIGURE_COUNT; column++) {
        fprintf(file.stream, ",%s", csv_figures[column].heading);
    }
    fputc('\n', file.stream);
    const json_t *results = json_object_get(data, "results");
    for (size_t index = 0; index < json_array_size(results); index++) {
        write_csv_row(file.stream, data, json_array_get(results, index));
    }
    return output_commit(&file);
}
