/* The oracle and the workloads with real threads, which ThreadSanitizer also runs. */
#include "stress/check/campaign.h"
#include "stress/check/large.h"
#include "stress/check/replay.h"
#include "stress/workloads/workload.h"
#include "tests/support/unit.h"

#include <string.h>

static void expect_to_pass(const mdn_collector *collector, campaign_plan plan) {
    check_journal *journal = journal_create();
    REQUIRE(journal);
    plan.options.collector = collector->name;
    plan.options.gc_threads = 3;
    check_totals totals = campaign_run(journal, &plan);
    if (journal->outcome.verdict != VERDICT_PASSED) {
        replay_print_failure(stderr, journal, 20);
    }
    CU_ASSERT_EQUAL(journal->outcome.verdict, VERDICT_PASSED);
    CU_ASSERT(totals.steps >= plan.steps);
    journal_destroy(journal);
}

COLLECTOR_TEST(helper_threads_pass_the_oracle) {
    if (collector->traits & (MDN_TRAIT_GENERATIONAL | MDN_TRAIT_INCREMENTAL)) {
        expect_to_pass(collector, (campaign_plan){.seed = 4,
                                                  .steps = 10000,
                                                  .large_scripts = LARGE_KINDS,
                                                  .large_objects = 50000});
    } else {
        expect_to_pass(collector, (campaign_plan){.seed = 4, .steps = 3000});
    }
}

COLLECTOR_TEST(threads_pass_the_oracle) {
    expect_to_pass(collector, (campaign_plan){.seed = 5, .threads = 2, .steps = 6000});
    expect_to_pass(collector, (campaign_plan){.seed = 6, .threads = 4, .steps = 6000});
    expect_to_pass(collector, (campaign_plan){.seed = 7, .threads = 64, .steps = 6400});
}

COLLECTOR_TEST(threads_with_conservative_roots_pass_the_oracle) {
    if (collector->traits & MDN_TRAIT_CONSERVATIVE) {
        expect_to_pass(
            collector,
            (campaign_plan){.options.conservative = true, .seed = 8, .threads = 3, .steps = 6000});
    }
}

static mdn_status run(const mdn_collector *collector, const char *name, size_t heap_limit,
                      double scale) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.heap_limit = heap_limit;
    mdn_store *store = mdn_store_create(&options, NULL);
    char printed[512];
    FILE *out = fmemopen(printed, sizeof printed, "w");
    REQUIRE(store && out);
    workload_result result;
    workload_run(workload_find(name), store, (workload_settings){scale, .threads = 3}, out,
                 &result);
    CU_ASSERT_EQUAL(mdn_store_collect(store, NULL), MDN_OK);
    fclose(out);
    mdn_store_destroy(store);
    return result.error.status;
}

COLLECTOR_TEST(workloads_share_a_heap) {
    size_t limit = collector->traits & MDN_TRAIT_INCOMPLETE ? 0 : 2 << 20;
    CU_ASSERT_EQUAL(run(collector, "producers", limit, 0.002), MDN_OK);
    CU_ASSERT_EQUAL(run(collector, "gcbench", limit, 0.002), MDN_OK);
    CU_ASSERT_EQUAL(run(collector, "weak-table", limit, 0.001), MDN_OK);
}

COLLECTOR_TEST(no_thread_waits_for_one_that_ran_out_of_memory) {
    CU_ASSERT_EQUAL(run(collector, "producers", 4 << 20, 1), MDN_ERROR_MEMORY);
}
