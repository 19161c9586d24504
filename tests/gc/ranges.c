/* Copying, filling, cloning and aligning, with a collection at every allocation. */
#include "tests/gc/fixture.h"

#include <string.h>

static const mdn_store_options stressed = {.stress = 1, .verify = 1};

static bool says(const fixture *test, const char *words) {
    const mdn_error *error = mdn_store_error(test->store);
    return error->status == MDN_ERROR_USAGE && strstr(error->message, words);
}

COLLECTOR_TEST(a_copy_may_overlap_and_carries_young_objects_into_an_old_one) {
    enum { SLOTS = 40 };
    fixture test;
    fixture_open(&test, collector, stressed);
    test.roots[0] = make_vector(&test, 2000, 0);
    test.roots[1] = make_vector(&test, SLOTS, 0);
    for (size_t slot = 0; slot < SLOTS; slot++) {
        mdn_value box = make_box(&test, mdn_from_int((intptr_t)slot));
        mdn_store_update(test.store, test.roots[1], slot, box);
    }
    CU_ASSERT_EQUAL(mdn_store_copy(test.store, test.roots[0], 5, test.roots[1], 0, SLOTS), MDN_OK);
    mdn_store_copy(test.store, test.roots[0], 8, test.roots[0], 5, SLOTS);
    mdn_store_copy(test.store, test.roots[0], 0, test.roots[0], 8, SLOTS);
    mdn_value filler = make_box(&test, mdn_from_int(-1));
    CU_ASSERT_EQUAL(mdn_store_fill(test.store, test.roots[0], SLOTS, 1960, filler), MDN_OK);
    test.roots[1] = MDN_NONE;
    make_garbage(&test, KIB);
    for (size_t slot = 0; slot < 2000; slot++) {
        REQUIRE(int_in(mdn_slots(test.roots[0])[slot], 0) == (slot < SLOTS ? (intptr_t)slot : -1));
    }
    fixture_close(&test);
}

COLLECTOR_TEST(a_range_past_the_end_is_refused_by_name) {
    fixture test;
    fixture_open(&test, collector, stressed);
    mdn_value vector = test.roots[0] = make_vector(&test, 4, 0);
    CU_ASSERT(mdn_store_copy(test.store, vector, 2, vector, 0, 3) && says(&test, "mdn_store_copy"));
    CU_ASSERT(mdn_store_fill(test.store, vector, SIZE_MAX, 2, vector) &&
              says(&test, "mdn_store_fill: 2 slots"));
    CU_ASSERT(!mdn_is_ref(mdn_store_clone(test.store, &test.frame, MDN_NONE, 1, 0)) &&
              says(&test, "mdn_store_clone: expected an object"));
    CU_ASSERT(!mdn_is_ref(mdn_slots(vector)[2]));
    fixture_close(&test);
}

COLLECTOR_TEST(a_clone_keeps_what_fits_and_clears_the_rest) {
    fixture test;
    fixture_open(&test, collector, stressed);
    test.roots[1] = make_box(&test, mdn_from_int(7));
    mdn_value original = make_vector(&test, 2, 4);
    mdn_store_update(test.store, original, 1, test.roots[1]);
    memcpy(mdn_bytes(original), "abc", 4);
    mdn_value grown = test.roots[0] = mdn_store_clone(test.store, &test.frame, original, 3000, 6);
    CU_ASSERT(mdn_type(grown) == TYPE_VECTOR && mdn_same(mdn_slots(grown)[1], test.roots[1]));
    CU_ASSERT(!mdn_is_ref(mdn_slots(grown)[2999]) && memcmp(mdn_bytes(grown), "abc\0\0", 6) == 0);
    mdn_value cut = mdn_store_clone(test.store, &test.frame, grown, 1, 2);
    CU_ASSERT(mdn_slot_count(cut) == 1 && memcmp(mdn_bytes(cut), "ab", 2) == 0);
    fixture_close(&test);
}

COLLECTOR_TEST(aligned_bytes_stay_where_they_are) {
    fixture test;
    fixture_open(&test, collector, stressed);
    for (size_t alignment = 1; alignment <= 64; alignment *= 2) {
        mdn_shape shape = mdn_shape_of(TYPE_VECTOR, alignment % 5, 24);
        test.roots[0] = mdn_store_malloc_aligned(test.store, &test.frame, shape, NULL, alignment);
        void *bytes = mdn_bytes(test.roots[0]);
        collect(&test);
        CU_ASSERT((uintptr_t)bytes % alignment == 0 && mdn_bytes(test.roots[0]) == bytes);
    }
    mdn_shape shape = mdn_shape_of(TYPE_VECTOR, 0, 8);
    CU_ASSERT(!mdn_is_ref(mdn_store_malloc_aligned(test.store, &test.frame, shape, NULL, 48)) &&
              says(&test, "the alignment is 48"));
    fixture_close(&test);
}

static size_t writes_seen;

static void count_and_unwatch(void *self, mdn_value object, size_t slot, mdn_value value) {
    (void)self, (void)slot, (void)value;
    writes_seen++;
    *mdn_header(object) &= ~(uint64_t)MDN_HEADER_COLLECTOR_BITS;
}

/* A collector that remembers whole objects would otherwise list this one a thousand times. */
TEST(a_range_tells_the_barrier_only_while_the_object_is_watched) {
    size_t index = 0;
    while (!(mdn_collector_at(index)->traits & MDN_TRAIT_PASSIVE)) {
        index++;
    }
    mdn_collector watcher = *mdn_collector_at(index);
    watcher.write = count_and_unwatch;
    mdn_store_options options = mdn_store_defaults();
    options.custom = &watcher;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    mdn_gc_set_barrier(store, MDN_HEADER_COLLECTOR_BITS);
    mdn_value vector = mdn_store_malloc(store, NULL, mdn_shape_of(TYPE_VECTOR, 1000, 0), NULL);
    *mdn_header(vector) |= MDN_HEADER_COLLECTOR_BITS;
    mdn_store_fill(store, vector, 0, 1000, vector);
    CU_ASSERT(writes_seen == 1 && mdn_same(mdn_slots(vector)[999], vector));
    mdn_store_destroy(store);
}
