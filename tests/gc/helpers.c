/* A heap that grows far enough for a collector to start a helper thread. */
#include "tests/gc/fixture.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void grow(fixture *test, size_t bytes) {
    for (size_t made = 0; made < bytes; made += 4 * KIB) {
        mdn_value payload = make_vector(test, 0, 4000);
        test->roots[0] = make_pair(test, payload, test->roots[0]);
    }
}

COLLECTOR_TEST(a_store_works_on_in_a_child_of_fork) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = 128 * MIB});
    grow(&test, 16 * MIB);
    pid_t child = fork();
    REQUIRE(child >= 0);
    grow(&test, 16 * MIB);
    bool whole = collect(&test)->live_objects == 2 * (32 * MIB / (4 * KIB));
    fixture_close(&test);
    if (child == 0) {
        _exit(whole ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    CU_ASSERT(whole && status == 0);
}

COLLECTOR_TEST(blocks_committed_ahead_make_way_for_a_large_object) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = 64 * MIB});
    grow(&test, 10 * MIB);
    size_t copy_reserve = strcmp(collector->name, "semi-space") == 0 ? 10 * MIB : 0;
    test.roots[1] = make_vector(&test, 0, 50 * MIB - copy_reserve);
    CU_ASSERT(mdn_is_ref(test.roots[1]));
    const mdn_statistics *statistics = collect(&test);
    CU_ASSERT(statistics->live_objects == 2 * (10 * MIB / (4 * KIB)) + 1);
    CU_ASSERT(statistics->peak_heap_bytes <= 64 * MIB);
    fixture_close(&test);
}

static mdn_statistics statistics_of_growing(const mdn_collector *collector) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = 128 * MIB});
    grow(&test, 40 * MIB);
    mdn_statistics statistics = *mdn_store_statistics(test.store);
    fixture_close(&test);
    return statistics;
}

COLLECTOR_TEST(only_an_incremental_collector_depends_on_timing) {
    mdn_statistics first = statistics_of_growing(collector);
    mdn_statistics second = statistics_of_growing(collector);
    CU_ASSERT(first.allocated_bytes == second.allocated_bytes);
    if (!(collector->traits & MDN_TRAIT_INCREMENTAL)) {
        CU_ASSERT(first.collections == second.collections);
        CU_ASSERT(first.peak_heap_bytes == second.peak_heap_bytes);
    }
}
