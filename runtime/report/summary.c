/* The statistics as text, for --stats. */
#include "runtime/output/format.h"
#include "runtime/report/statistics.h"

#include <math.h>
#include <string.h>

enum { BAR_WIDTH = 30 };

typedef struct optional_figure {
    const char *key;
    short_text (*format)(double quantity);
    const char *meaning;
} optional_figure;

static const optional_figure outside_figures[] = {
    {"side_table_bytes", format_bytes, "in side tables"},
    {"external_bytes", format_bytes, "tied to objects by the host"},
    {0},
};

static const optional_figure thread_figures[] = {
    {"helper_cpu_ns", format_duration, "of work on the collector's own"},
    {"stop_wait_ns", format_duration, "waiting for the program's to stop"},
    {"steals", format_count, "steals"},
    {"locks", format_count, "locks"},
    {0},
};

static short_text bytes_at(const json_t *object, const char *path) {
    return format_bytes(format_lookup(object, path));
}

static short_text duration_at(const json_t *object, const char *path) {
    return format_duration(format_lookup(object, path));
}

static short_text count_at(const json_t *object, const char *path) {
    return format_count(format_lookup(object, path));
}

static void print_totals(FILE *stream, const json_t *statistics) {
    double wall_ns = format_lookup(statistics, "wall_ns");
    double gc_ns = format_lookup(statistics, "gc_ns");
    fprintf(stream, "collector      %s\n", format_text(statistics, "collector"));
    fprintf(stream, "time           %s, of which %s (%s) in pauses\n",
            format_duration(wall_ns).text, format_duration(gc_ns).text,
            format_share(gc_ns, wall_ns).text);
    fprintf(stream, "allocated      %s\n", bytes_at(statistics, "allocated_bytes").text);
    fprintf(stream, "collections    %s, %s of them full", count_at(statistics, "collections").text,
            count_at(statistics, "full_collections").text);
    if (format_lookup(statistics, "fallbacks") > 0) {
        fprintf(stream, "; fell back to a full stop in %s", count_at(statistics, "fallbacks").text);
    }
    fprintf(stream, "\nmemory         peak heap %s, peak resident %s",
            bytes_at(statistics, "peak_heap_bytes").text,
            bytes_at(statistics, "peak_rss_bytes").text);
    if (format_lookup(statistics, "collections") > 0) {
        fprintf(stream, ", last live size %s", bytes_at(statistics, "live_bytes").text);
    }
    fputc('\n', stream);
}

/* A line of the figures that are not zero, or none if all are. */
static void print_if_any(FILE *stream, const json_t *statistics, const char *heading,
                         const optional_figure *figures) {
    size_t count = 0;
    for (; figures->key; figures++) {
        double quantity = format_lookup(statistics, figures->key);
        if (quantity > 0) {
            fprintf(stream, "%s%s %s", count++ ? ", " : heading, figures->format(quantity).text,
                    figures->meaning);
        }
    }
    fputs(count ? "\n" : "", stream);
}

static void print_native(FILE *stream, const json_t *native) {
    if (json_is_string(json_object_get(native, "absence"))) {
        fprintf(stream, "native code    none: %s\n", format_text(native, "absence"));
    } else if (native) {
        fprintf(stream, "native code    %s, compiled in %s\n",
                bytes_at(native, "compiled_bytes").text, duration_at(native, "compile_ns").text);
    }
}

static void print_histogram(FILE *stream, const json_t *pauses) {
    static const char *const ranges[MDN_PAUSE_DECADES] = {
        "< 1 us", "< 10 us", "< 100 us", "< 1 ms", "< 10 ms", "< 100 ms", "< 1 s", ">= 1 s"};
    const json_t *histogram = json_object_get(pauses, "histogram");
    double total = format_lookup(pauses, "count");
    double seen = 0;
    for (size_t decade = 0; decade < MDN_PAUSE_DECADES && seen < total; decade++) {
        double count = json_number_value(json_array_get(histogram, decade));
        seen += count;
        if (seen > 0) {
            char bar[BAR_WIDTH + 1] = "";
            memset(bar, '#', (size_t)ceil(BAR_WIDTH * count / total));
            fprintf(stream, "  %-13s%-*s %s\n", ranges[decade], BAR_WIDTH, bar,
                    format_count(count).text);
        }
    }
}

static void print_breakdown(FILE *stream, const json_t *pauses, double gc_ns) {
    const char *name;
    json_t *entry;
    const char *before = "  by kind      ";
    json_object_foreach(json_object_get(pauses, "kinds"), name, entry) {
        if (format_lookup(entry, "count") > 0) {
            fprintf(stream, "%s%s %s in %s", before, count_at(entry, "count").text, name,
                    duration_at(entry, "ns").text);
            before = ", ";
        }
    }
    before = "\n  by phase     ";
    json_object_foreach(json_object_get(pauses, "phases_ns"), name, entry) {
        if (json_number_value(entry) > 0) {
            fprintf(stream, "%s%s %s", before, name,
                    format_share(json_number_value(entry), gc_ns).text);
            before = ", ";
        }
    }
    fputc('\n', stream);
}

static void print_pauses(FILE *stream, const json_t *statistics) {
    const json_t *pauses = json_object_get(statistics, "pauses");
    if (format_lookup(pauses, "count") == 0) {
        fputs("pauses         0\n", stream);
        return;
    }
    fprintf(stream, "pauses         %s: median %s, p99 %s, p99.9 %s, max %s",
            count_at(pauses, "count").text, duration_at(pauses, "p50_ns").text,
            duration_at(pauses, "p99_ns").text, duration_at(pauses, "p999_ns").text,
            duration_at(pauses, "max_ns").text);
    if (format_lookup(statistics, "pause_target_ns") > 0) {
        fprintf(stream, "; target %s", duration_at(statistics, "pause_target_ns").text);
    }
    fputc('\n', stream);
    print_histogram(stream, pauses);
    print_breakdown(stream, pauses, format_lookup(statistics, "gc_ns"));
}

static void print_utilisation(FILE *stream, const json_t *statistics) {
    size_t index;
    json_t *entry;
    const char *before = "MMU            ";
    json_array_foreach(json_object_get(statistics, "mmu"), index, entry) {
        double milliseconds = format_lookup(entry, "window_ns") / 1e6;
        if (milliseconds == 1 || milliseconds == 10 || milliseconds == 100) {
            fprintf(stream, "%s%s of any %.0f ms", before,
                    format_share(format_lookup(entry, "utilisation"), 1).text, milliseconds);
            before = ", ";
        }
    }
    fprintf(stream, "; longest stall %s\n", duration_at(statistics, "stall_ns").text);
}

static void print_holes(FILE *stream, const json_t *holes) {
    static const struct {
        double below;
        const char *name;
    } ranges[] = {{256, "under 256 B"},
                  {MDN_SMALL_HOLE_BYTES, "under 4 KiB"},
                  {65536, "under 64 KiB"},
                  {INFINITY, "from 64 KiB"}};
    size_t next = 0;
    for (size_t range = 0; range < sizeof ranges / sizeof *ranges; range++) {
        double count = 0;
        double bytes = 0;
        for (; next < json_array_size(holes); next++) {
            const json_t *entry = json_array_get(holes, next);
            if (format_lookup(entry, "at_least_bytes") >= ranges[range].below) {
                break;
            }
            count += format_lookup(entry, "count");
            bytes += format_lookup(entry, "bytes");
        }
        if (count > 0) {
            fprintf(stream, "  holes        %s %s, holding %s\n", format_count(count).text,
                    ranges[range].name, format_bytes(bytes).text);
        }
    }
}

static void print_fragmentation(FILE *stream, const json_t *heap, bool out_of_memory) {
    static const char *const parts[] = {"waste", "free", "reserve", "metadata", "unknown"};
    bool collected = strcmp(format_text(heap, "moment"), "collected") == 0;
    fprintf(stream, "fragmentation  %s of %s committed, %s\n",
            format_share(format_lookup(heap, "ratio"), 1).text,
            bytes_at(heap, "committed_bytes").text,
            collected ? "after a last collection" : "as the run left it");
    fprintf(stream, "  parts        %s %s",
            collected || out_of_memory ? "live" : "live or not yet found dead",
            bytes_at(heap, "live_bytes").text);
    for (size_t part = 0; part < sizeof parts / sizeof *parts; part++) {
        double bytes = format_lookup(heap, format_label("%s_bytes", parts[part]).text);
        if (bytes > 0) {
            fprintf(stream, ", %s %s", parts[part], format_bytes(bytes).text);
        }
    }
    fputc('\n', stream);
    print_holes(stream, json_object_get(heap, "holes"));
    fprintf(stream, "  largest hole %s\n", bytes_at(heap, "largest_free_bytes").text);
}

void summary_print(FILE *stream, const json_t *statistics) {
    const json_t *heap = json_object_get(statistics, "fragmentation");
    print_totals(stream, statistics);
    print_if_any(stream, statistics, "  outside      ", outside_figures);
    print_if_any(stream, statistics, "threads        ", thread_figures);
    print_native(stream, json_object_get(statistics, "native"));
    print_pauses(stream, statistics);
    print_utilisation(stream, statistics);
    if (heap) {
        print_fragmentation(stream, heap,
                            strcmp(format_text(statistics, "status"), "out-of-memory") == 0);
    }
}
