/* Ephemerons, finalizers and identities. */
#include "tests/gc/fixture.h"

static mdn_value make_ephemeron(fixture *test, mdn_value key, mdn_value value) {
    mdn_value holder = mdn_ephemeron_create(test->store, &test->frame, TYPE_WEAK, key, value);
    if (!mdn_is_ref(holder)) {
        unit_abort("out of memory", __FILE__, __LINE__);
    }
    return holder;
}

COLLECTOR_TEST(an_ephemeron_holds_its_value_only_while_its_key_lives) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.stress = 1, .verify = 1});
    test.roots[0] = make_box(&test, MDN_NONE);
    mdn_value value = make_box(&test, test.roots[0]);
    test.roots[1] = make_ephemeron(&test, test.roots[0], value);
    make_garbage(&test, KIB);
    collect(&test);
    mdn_value key;
    CU_ASSERT(mdn_ephemeron_read(test.store, test.roots[1], &key, &value));
    CU_ASSERT(mdn_same(key, test.roots[0]) && mdn_same(mdn_slots(value)[0], key));
    test.roots[0] = MDN_NONE;
    CU_ASSERT(collect(&test)->live_objects == 1 || !frees(collector));
    CU_ASSERT_EQUAL(mdn_ephemeron_read(test.store, test.roots[1], NULL, NULL), !frees(collector));
    fixture_close(&test);
}

/* One round of tracing for each link would take minutes, in one direction or the other. */
COLLECTOR_TEST(a_long_chain_of_ephemerons_lives_and_dies_whole) {
    enum { LINKS = 40000, KEYS = 1, HOLDERS };
    for (size_t backwards = 0; backwards < 2; backwards++) {
        fixture test;
        fixture_open(&test, collector, (mdn_store_options){0});
        test.roots[KEYS] = make_vector(&test, LINKS + 1, 0);
        test.roots[HOLDERS] = make_vector(&test, LINKS, 0);
        for (size_t index = 0; index <= LINKS; index++) {
            mdn_value key = make_box(&test, MDN_NONE);
            mdn_store_update(test.store, test.roots[KEYS], index, key);
        }
        for (size_t made = 0; made < LINKS; made++) {
            size_t index = backwards ? LINKS - 1 - made : made;
            mdn_value value = make_box(&test, mdn_slots(test.roots[KEYS])[index + 1]);
            mdn_value holder = make_ephemeron(&test, mdn_slots(test.roots[KEYS])[index], value);
            mdn_store_update(test.store, test.roots[HOLDERS], index, holder);
        }
        test.roots[0] = mdn_slots(test.roots[KEYS])[0];
        test.roots[KEYS] = MDN_NONE;
        CU_ASSERT_EQUAL(collect(&test)->live_objects, 3 * LINKS + (frees(collector) ? 2 : 3));
        test.roots[0] = MDN_NONE;
        CU_ASSERT(collect(&test)->live_objects == LINKS + 1 || !frees(collector));
        fixture_close(&test);
    }
}

static void resurrect(mdn_store *store, mdn_frame *frame, void *context) {
    ++*(size_t *)context;
    mdn_store_collect(store, frame);
    mdn_store_update(store, frame->slots[1], 0, frame->slots[0]);
}

COLLECTOR_TEST(a_finalizer_runs_once_outside_the_collection_and_may_resurrect) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.verify = 1});
    size_t runs = 0;
    test.roots[0] = make_box(&test, MDN_NONE);
    test.roots[1] = make_list(&test, 10);
    REQUIRE(mdn_finalizer_attach(test.store, test.roots[1], test.roots[0], resurrect, &runs) ==
            MDN_OK);
    collect(&test);
    CU_ASSERT_EQUAL(mdn_store_run_finalizers(test.store, &test.frame), 0);
    test.roots[1] = MDN_NONE;
    collect(&test);
    collect(&test);
    CU_ASSERT_EQUAL(runs, 0);
    CU_ASSERT_EQUAL(mdn_store_run_finalizers(test.store, &test.frame), frees(collector));
    CU_ASSERT_EQUAL(collect(&test)->live_objects, 11);
    CU_ASSERT(is_list_of(mdn_slots(test.roots[0])[0], frees(collector) ? 10 : 0));
    test.roots[0] = MDN_NONE;
    CU_ASSERT(collect(&test)->live_objects == 0 || !frees(collector));
    mdn_store_run_finalizers(test.store, &test.frame);
    CU_ASSERT_EQUAL(runs, frees(collector));
    fixture_close(&test);
}

COLLECTOR_TEST(identities_outlast_moves) {
    enum { COUNT = 2000 };
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = frees(collector) ? MIB : 0});
    test.roots[0] = make_vector(&test, COUNT, 0);
    size_t kept = 0;
    for (size_t index = 0; index < COUNT; index++) {
        mdn_store_identity(test.store, make_vector(&test, 0, 1000));
        mdn_value object = make_box(&test, MDN_NONE);
        mdn_store_update(test.store, test.roots[0], index, object);
        kept += mdn_store_identity(test.store, object) == 2 * index + 2;
        kept += mdn_store_identity(test.store, mdn_slots(test.roots[0])[index / 2]) ==
                index / 2 * 2 + 2;
    }
    CU_ASSERT_EQUAL(kept, 2 * COUNT);
    fixture_close(&test);
}

COLLECTOR_TEST(an_identity_does_not_delay_its_objects_death) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.stress = 1});
    uint64_t identity = mdn_store_identity(test.store, make_box(&test, MDN_NONE));
    make_garbage(&test, 256);
    CU_ASSERT_EQUAL(mdn_is_ref(mdn_store_find(test.store, identity)), !frees(collector));
    fixture_close(&test);
}
