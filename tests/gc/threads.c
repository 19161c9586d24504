/* A heap that grows far enough for a collector to start a helper thread. */
#include "tests/gc/fixture.h"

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
