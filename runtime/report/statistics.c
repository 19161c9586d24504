#include "runtime/report/statistics.h"

#include "runtime/output/format.h"
#include "runtime/output/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

static const uint64_t windows_ns[] = {100000,   300000,    1000000,   3000000,   10000000,
                                      30000000, 100000000, 300000000, 1000000000};

enum { WINDOW_OF_10_MS = 4, WINDOW_COUNT = sizeof windows_ns / sizeof *windows_ns };

mdn_recorder *statistics_recorder(void) {
    return program_require(mdn_recorder_create(NULL, windows_ns, WINDOW_COUNT));
}

static void put(json_t *object, const char *key, uint64_t number) {
    json_object_set_new(object, key, format_integer(number));
}

/* getrusage is only the fallback, because it also counts the process that started this one. */
static uint64_t peak_resident_bytes(void) {
    static const char key[] = "VmHWM:";
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    uint64_t kibibytes = (uint64_t)usage.ru_maxrss;
    FILE *status = fopen("/proc/self/status", "re");
    if (status) {
        for (char line[256]; fgets(line, sizeof line, status);) {
            if (strncmp(line, key, sizeof key - 1) == 0) {
                kibibytes = strtoull(line + sizeof key - 1, NULL, 10);
            }
        }
        fclose(status);
    }
    return kibibytes * 1024;
}

static uint64_t processor_ns(void) {
    struct timespec used;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return (uint64_t)used.tv_sec * 1000000000 + (uint64_t)used.tv_nsec;
}

static json_t *describe_percentiles(mdn_recorder *recorder) {
    static const double percents[] = {0, 25, 50, 75, 90, 95, 98, 99, 99.5, 99.9, 99.99, 100};
    json_t *list = format_json("[]");
    for (size_t index = 0; index < sizeof percents / sizeof *percents; index++) {
        json_t *entry = format_json("{sf}", "percent", percents[index]);
        put(entry, "ns", mdn_recorder_percentile(recorder, percents[index]));
        json_array_append_new(list, entry);
    }
    return list;
}

static json_t *describe_pauses(mdn_recorder *recorder) {
    const mdn_pause_summary *summary = mdn_recorder_summary(recorder);
    json_t *histogram = format_json("[]");
    for (size_t decade = 0; decade < MDN_PAUSE_DECADES; decade++) {
        json_array_append_new(histogram, format_integer(summary->histogram[decade]));
    }
    json_t *kinds = format_json("{}");
    for (mdn_pause_kind kind = 0; mdn_pause_kind_name(kind); kind++) {
        json_t *entry = format_json("{}");
        put(entry, "count", summary->kind_count[kind]);
        put(entry, "ns", summary->kind_ns[kind]);
        json_object_set_new(kinds, mdn_pause_kind_name(kind), entry);
    }
    json_t *phases = format_json("{}");
    for (mdn_phase phase = 0; mdn_phase_name(phase); phase++) {
        put(phases, mdn_phase_name(phase), summary->phase_ns[phase]);
    }
    json_t *pauses = format_json("{}");
    put(pauses, "count", summary->count);
    put(pauses, "p50_ns", mdn_recorder_percentile(recorder, 50));
    put(pauses, "p99_ns", mdn_recorder_percentile(recorder, 99));
    put(pauses, "p999_ns", mdn_recorder_percentile(recorder, 99.9));
    put(pauses, "max_ns", summary->max_ns);
    json_object_set_new(pauses, "percentiles", describe_percentiles(recorder));
    json_object_set_new(pauses, "histogram", histogram);
    json_object_set_new(pauses, "kinds", kinds);
    json_object_set_new(pauses, "phases_ns", phases);
    return pauses;
}

static json_t *describe_utilisation(const mdn_recorder *recorder, uint64_t wall_ns) {
    json_t *list = format_json("[]");
    for (size_t window = 0; window < WINDOW_COUNT; window++) {
        json_array_append_new(
            list, format_json("{so sf}", "window_ns", format_integer(windows_ns[window]),
                              "utilisation", mdn_recorder_utilisation(recorder, window, wall_ns)));
    }
    return list;
}

/* The most by which pauses outweigh the program's own time in any window. A pause that stands alone
 * counts as itself, and pauses that come back to back add up. */
static uint64_t longest_stall_ns(const mdn_recorder *recorder, uint64_t wall_ns) {
    double longest = (double)mdn_recorder_summary(recorder)->max_ns;
    for (size_t window = 0; window < WINDOW_COUNT; window++) {
        double share = mdn_recorder_utilisation(recorder, window, wall_ns);
        longest =
            fmax(longest, fmin((double)windows_ns[window], (double)wall_ns) * (1 - 2 * share));
    }
    return (uint64_t)longest;
}

static const char *status_name(mdn_status status) {
    switch (status) {
    case MDN_OK:
        return "ok";
    case MDN_ERROR_MEMORY:
        return "out-of-memory";
    case MDN_ERROR_CORRUPT:
        return "corrupt";
    default:
        return "error";
    }
}

json_t *statistics_gather(mdn_store *store, mdn_recorder *recorder, mdn_status status,
                          uint64_t excluded_ns) {
    const mdn_statistics *counters = mdn_store_statistics(store);
    uint64_t wall_ns = counters->elapsed_ns - excluded_ns;
    json_t *result = format_json("{si so ss}", "format", FORMAT_VERSION, "collector",
                                 format_string(counters->collector), "status", status_name(status));
    put(result, "wall_ns", wall_ns);
    put(result, "cpu_ns", processor_ns());
    put(result, "gc_ns", counters->gc_ns);
    put(result, "stop_wait_ns", counters->stop_wait_ns);
    put(result, "helper_cpu_ns", counters->helper_cpu_ns);
    put(result, "steals", counters->steals);
    put(result, "locks", counters->locks);
    put(result, "collections", counters->collections);
    put(result, "full_collections", counters->full_collections);
    put(result, "fallbacks", counters->fallbacks);
    put(result, "allocated_bytes", counters->allocated_bytes);
    put(result, "live_bytes", counters->live_bytes);
    put(result, "peak_heap_bytes", counters->peak_heap_bytes);
    put(result, "heap_limit_bytes", counters->heap_limit);
    put(result, "peak_rss_bytes", peak_resident_bytes());
    put(result, "side_table_bytes", counters->side_table_bytes);
    put(result, "external_bytes", counters->external_bytes);
    put(result, "pause_target_ns",
        counters->pause_target_ns == MDN_PAUSE_TARGET_OFF ? 0 : counters->pause_target_ns);
    put(result, "stall_ns", longest_stall_ns(recorder, wall_ns));
    json_object_set_new(result, "pauses", describe_pauses(recorder));
    json_object_set_new(result, "mmu", describe_utilisation(recorder, wall_ns));
    json_object_set_new(result, "mmu_10ms",
                        json_real(mdn_recorder_utilisation(recorder, WINDOW_OF_10_MS, wall_ns)));
    return result;
}

json_t *statistics_fragmentation(mdn_store *store, const char *moment) {
    mdn_fragmentation sums = mdn_store_fragmentation(store);
    json_t *result = format_json("{ss sf}", "moment", moment, "ratio", sums.ratio);
    put(result, "committed_bytes", sums.committed_bytes);
    put(result, "live_bytes", sums.live_bytes);
    put(result, "waste_bytes", sums.waste_bytes);
    put(result, "free_bytes", sums.free_bytes);
    put(result, "reserve_bytes", sums.reserve_bytes);
    put(result, "metadata_bytes", sums.metadata_bytes);
    put(result, "unknown_bytes", sums.unknown_bytes);
    put(result, "largest_free_bytes", sums.largest_free_bytes);
    json_t *holes = format_json("[]");
    for (size_t hole_class = 0; hole_class < MDN_HOLE_CLASSES; hole_class++) {
        if (sums.hole_count[hole_class] > 0) {
            json_t *entry = format_json("{}");
            put(entry, "at_least_bytes", (uint64_t)1 << hole_class);
            put(entry, "count", sums.hole_count[hole_class]);
            put(entry, "bytes", sums.hole_bytes[hole_class]);
            json_array_append_new(holes, entry);
        }
    }
    json_object_set_new(result, "holes", holes);
    return result;
}
