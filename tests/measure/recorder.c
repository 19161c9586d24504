/* The recorder against brute force, on seeded sequences of pauses. */
#include "tests/support/unit.h"

#include <math.h>
#include <midden/measure.h>
#include <stdlib.h>

static const uint64_t windows_ns[] = {1, 700, 10000, 123457, 1000000, 1000000000};

enum { WINDOW_COUNT = sizeof windows_ns / sizeof *windows_ns };

/* From 1 to 2^bits, with every order of magnitude as likely. */
static uint64_t random_duration(unsigned short seed[3], double bits) {
    return (uint64_t)exp2(erand48(seed) * bits);
}

static void add(mdn_recorder *recorder, uint64_t start_ns, uint64_t duration_ns) {
    mdn_recorder_add(recorder, &(mdn_pause){.start_ns = start_ns, .duration_ns = duration_ns});
}

/* Counts instead of sorting: whether at least `permille` of the durations are within `bound`. */
static bool covers(const uint64_t *durations, size_t count, uint64_t bound, size_t permille) {
    size_t within = 0;
    for (size_t index = 0; index < count; index++) {
        within += durations[index] <= bound;
    }
    return within * 1000 >= permille * count;
}

TEST(percentiles_agree_with_counting) {
    static const size_t counts[] = {1, 2, 3, 100, 1000, 4096, 4097, 50000};
    static const size_t permilles[] = {1, 250, 500, 900, 990, 999, 1000};
    static uint64_t durations[50000];
    unsigned short seed[3] = {1, 2, 3};
    for (size_t trial = 0; trial < sizeof counts / sizeof *counts; trial++) {
        size_t count = counts[trial];
        mdn_recorder *recorder = mdn_recorder_create(NULL, NULL, 0);
        REQUIRE(recorder);
        for (size_t index = 0; index < count; index++) {
            durations[index] = random_duration(seed, 40);
            add(recorder, (uint64_t)index << 40, durations[index]);
        }
        for (size_t index = 0; index < sizeof permilles / sizeof *permilles; index++) {
            uint64_t found = mdn_recorder_percentile(recorder, (double)permilles[index] / 10);
            uint64_t allowance = count <= 4096 ? 0 : found / 101;
            CU_ASSERT(covers(durations, count, found, permilles[index]));
            CU_ASSERT(!covers(durations, count, found - allowance - 1, permilles[index]));
        }
        mdn_recorder_destroy(recorder);
    }
}

enum { RUN_NS = 2000000 };

/* Tries the window at every nanosecond. `paused[t]` is the paused time before t. */
static double utilisation_by_brute_force(const uint32_t *paused, uint64_t window_ns) {
    uint64_t length = window_ns < RUN_NS ? window_ns : RUN_NS;
    uint32_t most = 0;
    for (uint64_t start = 0; start + length <= RUN_NS; start++) {
        uint32_t inside = paused[start + length] - paused[start];
        most = inside > most ? inside : most;
    }
    return 1 - most / (double)length;
}

static void check_utilisation(unsigned short seed[3], double gap_bits, double pause_bits) {
    static uint32_t paused[RUN_NS + 1];
    mdn_recorder *recorder = mdn_recorder_create(NULL, windows_ns, WINDOW_COUNT);
    REQUIRE(recorder);
    for (uint64_t now = 0; now < RUN_NS;) {
        uint64_t start = now + random_duration(seed, gap_bits) - 1;
        uint64_t end = start + random_duration(seed, pause_bits);
        if (end <= RUN_NS) {
            add(recorder, start, end - start);
        }
        for (; now < end && now < RUN_NS; now++) {
            paused[now + 1] = paused[now] + (end <= RUN_NS && now >= start);
        }
    }
    for (size_t window = 0; window < WINDOW_COUNT; window++) {
        double expected = utilisation_by_brute_force(paused, windows_ns[window]);
        double found = mdn_recorder_utilisation(recorder, window, RUN_NS);
        CU_ASSERT(found <= expected + 1e-12);
        CU_ASSERT(found >= expected - 0.001);
    }
    mdn_recorder_destroy(recorder);
}

TEST(utilisation_agrees_with_brute_force) {
    unsigned short seed[3] = {4, 5, 6};
    for (int gap_bits = 3; gap_bits <= 19; gap_bits += 8) {
        for (int pause_bits = 2; pause_bits <= 17; pause_bits += 5) {
            check_utilisation(seed, gap_bits, pause_bits);
        }
    }
}

TEST(no_pauses_leave_all_the_time_to_the_program) {
    mdn_recorder *recorder = mdn_recorder_create(NULL, windows_ns, WINDOW_COUNT);
    REQUIRE(recorder);
    CU_ASSERT_EQUAL(mdn_recorder_percentile(recorder, 50), 0);
    CU_ASSERT_EQUAL(mdn_recorder_utilisation(recorder, 2, 0), 1);
    CU_ASSERT_EQUAL(mdn_recorder_utilisation(recorder, 2, RUN_NS), 1);
    mdn_recorder_destroy(recorder);
}

TEST(the_histogram_splits_at_powers_of_ten) {
    static const uint64_t durations[] = {0, 999, 1000, 9999, 10000, 999999999, 50000000000};
    static const uint64_t expected[MDN_PAUSE_DECADES] = {2, 2, 1, 0, 0, 0, 1, 1};
    mdn_recorder *recorder = mdn_recorder_create(NULL, NULL, 0);
    REQUIRE(recorder);
    for (size_t index = 0; index < sizeof durations / sizeof *durations; index++) {
        add(recorder, (uint64_t)index << 40, durations[index]);
    }
    for (size_t decade = 0; decade < MDN_PAUSE_DECADES; decade++) {
        CU_ASSERT_EQUAL(mdn_recorder_summary(recorder)->histogram[decade], expected[decade]);
    }
    mdn_recorder_destroy(recorder);
}

COLLECTOR_TEST(the_recorder_sees_all_of_a_stores_paused_time) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.heap_limit = 1 << 20;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    mdn_recorder *recorder = mdn_recorder_create(store, NULL, 0);
    REQUIRE(recorder);
    size_t made = 0;
    while (made < 200000 &&
           mdn_is_ref(mdn_store_malloc(store, NULL, mdn_shape_of(1, 2, 0), NULL))) {
        made++;
    }
    mdn_store_collect(store, NULL);
    const mdn_pause_summary *summary = mdn_recorder_summary(recorder);
    uint64_t phases_ns = 0;
    for (size_t phase = 0; phase < MDN_PHASE_CAPACITY; phase++) {
        phases_ns += summary->phase_ns[phase];
    }
    CU_ASSERT(summary->count > 0 || (collector->traits & MDN_TRAIT_INCOMPLETE));
    CU_ASSERT_EQUAL(summary->total_ns, mdn_store_statistics(store)->gc_ns);
    CU_ASSERT_EQUAL(summary->total_ns, phases_ns);
    mdn_recorder_destroy(recorder);
    mdn_store_collect(store, NULL);
    mdn_store_destroy(store);
}
