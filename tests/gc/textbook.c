/* What the textbook says of stores. */
#include "tests/gc/fixture.h"

#include <string.h>

COLLECTOR_TEST(a_store_of_two_objects_makes_room_for_a_third_only_by_collecting) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.max_objects = 2});
    make_box(&test, mdn_from_int(1));
    make_box(&test, mdn_from_int(2));
    mdn_value third = mdn_store_malloc(test.store, &test.frame, mdn_shape_of(TYPE_BOX, 1, 0), NULL);
    CU_ASSERT_EQUAL(mdn_is_ref(third), strcmp(collector->name, "nogc") != 0);
    fixture_close(&test);
}

COLLECTOR_TEST(a_store_of_two_live_objects_refuses_the_third) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.max_objects = 2});
    test.roots[0] = make_box(&test, make_box(&test, MDN_NONE));
    mdn_value third = mdn_store_malloc(test.store, &test.frame, mdn_shape_of(TYPE_BOX, 1, 0), NULL);
    CU_ASSERT_FALSE(mdn_is_ref(third));
    CU_ASSERT_EQUAL(mdn_store_error(test.store)->status, MDN_ERROR_MEMORY);
    CU_ASSERT_PTR_NOT_NULL(strstr(mdn_store_error(test.store)->message, "the limit is 2 objects"));
    fixture_close(&test);
}

COLLECTOR_TEST(of_five_cells_exactly_those_reachable_from_the_closure_survive) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    mdn_value *cell = test.roots;
    cell[1] = make_box(&test, mdn_from_int(0));
    cell[2] = make_box(&test, mdn_from_int(0));
    cell[3] = make_box(&test, cell[1]);
    cell[4] = make_box(&test, cell[2]);
    cell[5] = make_pair(&test, mdn_from_int(99), cell[3]);
    for (uint64_t number = 1; number <= 5; number++) {
        CU_ASSERT_EQUAL(mdn_store_identity(test.store, cell[number]), number);
    }
    cell[1] = cell[2] = cell[3] = cell[4] = MDN_NONE;
    CU_ASSERT_EQUAL(collect(&test)->live_objects, frees(collector) ? 3 : 5);
    for (uint64_t number = 1; number <= 5; number++) {
        CU_ASSERT_EQUAL(mdn_is_ref(mdn_store_find(test.store, number)),
                        number % 2 == 1 || !frees(collector));
    }
    CU_ASSERT(mdn_same(mdn_store_apply(test.store, cell[5], 1), mdn_store_find(test.store, 3)));
    fixture_close(&test);
}

COLLECTOR_TEST(a_dead_cycle_is_freed) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    test.roots[0] = make_box(&test, MDN_NONE);
    mdn_value other = make_box(&test, test.roots[0]);
    mdn_store_update(test.store, test.roots[0], 0, other);
    CU_ASSERT_EQUAL(collect(&test)->live_objects, 2);
    test.roots[0] = MDN_NONE;
    CU_ASSERT_EQUAL(collect(&test)->live_objects, frees(collector) ? 0 : 2);
    fixture_close(&test);
}

COLLECTOR_TEST(counts_follow_updates_and_leave_out_roots) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    bool counts = collector->traits & MDN_TRAIT_COUNTING;
    test.roots[0] = make_box(&test, MDN_NONE);
    CU_ASSERT_EQUAL(mdn_store_reference_count(test.store, test.roots[0]), counts ? 0 : -1);
    test.roots[1] = make_pair(&test, test.roots[0], test.roots[0]);
    CU_ASSERT_EQUAL(mdn_store_reference_count(test.store, test.roots[0]), counts ? 2 : -1);
    mdn_store_update(test.store, test.roots[1], 0, MDN_NONE);
    CU_ASSERT_EQUAL(mdn_store_reference_count(test.store, test.roots[0]), counts ? 1 : -1);
    fixture_close(&test);
}
