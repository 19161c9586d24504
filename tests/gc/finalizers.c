/* Which finalizers each call runs. */
#include "tests/gc/fixture.h"

static void attach_again(mdn_store *store, mdn_frame *frame, void *count) {
    ++*(size_t *)count;
    mdn_value next = mdn_store_malloc(store, frame, mdn_shape_of(TYPE_BOX, 0, 0), NULL);
    mdn_finalizer_attach(store, next, MDN_NONE, attach_again, count);
    mdn_store_collect(store, frame);
}

COLLECTOR_TEST(a_call_runs_only_the_finalizers_that_were_queued_when_it_began) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.stress = 1});
    size_t deaths = 0;
    mdn_finalizer_attach(test.store, make_box(&test, MDN_NONE), MDN_NONE, attach_again, &deaths);
    collect(&test);
    size_t expected = frees(collector);
    CU_ASSERT_EQUAL(mdn_store_run_finalizers(test.store, &test.frame), expected);
    CU_ASSERT_EQUAL(mdn_store_waiting_finalizers(test.store), expected);
    CU_ASSERT_EQUAL(mdn_store_run_all_finalizers(test.store, &test.frame), 1);
    CU_ASSERT_EQUAL(deaths, expected + 1);
    fixture_close(&test);
}

COLLECTOR_TEST(finalizers_can_be_detached_rationed_and_run_at_the_end) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.stress = 1});
    size_t deaths = 0;
    for (size_t root = 0; root < 6; root++) {
        test.roots[root] = make_box(&test, MDN_NONE);
        mdn_finalizer_attach(test.store, test.roots[root], MDN_NONE, count_death, &deaths);
    }
    CU_ASSERT(!mdn_finalizer_detach(test.store, test.roots[0], count_death, NULL));
    CU_ASSERT(mdn_finalizer_detach(test.store, test.roots[0], count_death, &deaths));
    CU_ASSERT(!mdn_finalizer_detach(test.store, test.roots[0], count_death, &deaths));
    for (size_t root = 0; root < 4; root++) {
        test.roots[root] = MDN_NONE;
    }
    collect(&test);
    if (frees(collector)) {
        CU_ASSERT_EQUAL(mdn_store_waiting_finalizers(test.store), 3);
        CU_ASSERT_EQUAL(mdn_store_run_finalizers_up_to(test.store, &test.frame, 2), 2);
        CU_ASSERT_EQUAL(mdn_store_waiting_finalizers(test.store), 1);
    }
    mdn_store_run_all_finalizers(test.store, &test.frame);
    CU_ASSERT(deaths == 5 && mdn_store_waiting_finalizers(test.store) == 0);
    fixture_close(&test);
}
