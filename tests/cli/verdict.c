/* The verdict of `compare` on pauses that are made up, so that no clock has a say. */
#include "runtime/experiment/comparison.h"
#include "runtime/report/statistics.h"
#include "tests/support/unit.h"

#include <string.h>

enum { MS = 1000000, RUN_NS = 2000 * MS };

typedef struct pause_pattern {
    const char *collector;
    size_t count;
    uint64_t duration_ns;
    uint64_t gap_ns;
} pause_pattern;

static json_t *statistics_of(pause_pattern pattern) {
    mdn_store *store = mdn_store_create(NULL, NULL);
    mdn_recorder *recorder = statistics_recorder();
    REQUIRE(store);
    for (size_t index = 0; index < pattern.count; index++) {
        mdn_recorder_add(recorder,
                         &(mdn_pause){.start_ns = index * (pattern.duration_ns + pattern.gap_ns),
                                      .duration_ns = pattern.duration_ns});
    }
    /* Time that is excluded is subtracted, so this lengthens the run. */
    json_t *statistics = statistics_gather(store, recorder, MDN_OK, -(uint64_t)RUN_NS);
    json_object_update_new(statistics,
                           format_json("{si si}", "collections", 1, "allocated_bytes", 8));
    mdn_recorder_destroy(recorder);
    mdn_store_destroy(store);
    return statistics;
}

/* Whether the sentence on pauses ends as expected. */
static bool is_verdict(pause_pattern one, pause_pattern other, const char *expected) {
    experiment target = {.collectors = {2, {one.collector, other.collector}},
                         .operands = (char *[]){"target", NULL}};
    comparison results = {.target = &target, .rounds = 1};
    comparison_add_heap(&results, 0);
    json_array_append_new(results.cells[0].runs, statistics_of(one));
    json_array_append_new(results.cells[1].runs, statistics_of(other));
    json_t *data = comparison_describe(&results, false);
    const char *sentence = json_string_value(json_array_get(json_object_get(data, "verdict"), 1));
    bool is_right = strcmp(strstr(sentence, "): ") + 3, expected) == 0;
    if (!is_right) {
        puts(sentence);
    }
    json_decref(data);
    comparison_destroy(&results);
    return is_right;
}

static const pause_pattern stops = {"stops", 3, 8 * MS, 100 * MS};

TEST(slices_that_are_spread_out_beat_a_long_pause) {
    CU_ASSERT(is_verdict(stops, (pause_pattern){"slices", 60, MS / 2, MS},
                         "slices (500 us), ahead of stops (8.00 ms)."));
}

TEST(slices_back_to_back_are_one_long_pause) {
    CU_ASSERT(is_verdict(stops, (pause_pattern){"slices", 60, MS / 2, 0},
                         "stops (8.00 ms), ahead of slices (30.0 ms)."));
}

TEST(a_near_tie_is_called_noise) {
    CU_ASSERT(is_verdict(stops, (pause_pattern){"twin", 3, 8 * MS + MS / 5, 100 * MS},
                         "stops (8.00 ms), twin (8.20 ms); the difference is within noise."));
}
