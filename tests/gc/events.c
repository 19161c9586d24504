/* What listeners hear. */
#include "tests/gc/fixture.h"

#include <string.h>

typedef struct hearing {
    uint64_t paused_ns;
    uint64_t last_end_ns;
    size_t faults;
    size_t kinds[MDN_PAUSE_FALLBACK + 1];
    size_t allocations;
    char report[4096];
} hearing;

static void on_pause(void *context, const mdn_pause *pause) {
    hearing *heard = context;
    uint64_t phases = 0;
    for (size_t phase = 0; phase < MDN_PHASE_CAPACITY; phase++) {
        phases += pause->phase_ns[phase];
    }
    heard->faults += phases != pause->duration_ns || pause->start_ns < heard->last_end_ns;
    heard->last_end_ns = pause->start_ns + pause->duration_ns;
    heard->paused_ns += pause->duration_ns;
    heard->kinds[pause->kind]++;
}

static void on_allocation(void *context, mdn_value object) {
    ((hearing *)context)->allocations += mdn_type(object) == TYPE_VECTOR;
}

static void on_corruption(void *context, const char *report) {
    hearing *heard = context;
    strncpy(heard->report, report, sizeof heard->report - 1);
}

static void listen_to(fixture *test, hearing *heard, size_t sample_bytes) {
    mdn_listener listener = {.size = sizeof listener,
                             .context = heard,
                             .pause = on_pause,
                             .allocation = on_allocation,
                             .sample_bytes = sample_bytes,
                             .corruption = on_corruption};
    REQUIRE(mdn_store_listen(test->store, &listener) == MDN_OK);
}

COLLECTOR_TEST(pauses_do_not_overlap_and_add_up) {
    fixture test;
    hearing heard = {0};
    fixture_open(&test, collector, (mdn_store_options){0});
    listen_to(&test, &heard, GIB);
    test.roots[0] = make_list(&test, 600000);
    make_garbage(&test, 30 * MIB);
    CU_ASSERT_EQUAL(heard.faults, 0);
    CU_ASSERT_EQUAL(heard.paused_ns, mdn_store_statistics(test.store)->gc_ns);
    CU_ASSERT_EQUAL(heard.paused_ns > 0, frees(collector));
    CU_ASSERT_EQUAL(heard.kinds[MDN_PAUSE_SLICE] > 0,
                    !!(collector->traits & MDN_TRAIT_INCREMENTAL));
    CU_ASSERT_EQUAL(heard.kinds[MDN_PAUSE_FALLBACK], 0);
    CU_ASSERT_EQUAL(mdn_store_statistics(test.store)->allocated_bytes, 600000 * 24 + 30 * MIB);
    fixture_close(&test);
}

COLLECTOR_TEST(a_stop_of_an_incremental_collector_is_counted_as_a_fallback) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = MIB});
    test.roots[0] = make_vector(&test, 0, 600 * KIB);
    mdn_store_malloc(test.store, &test.frame, mdn_shape_of(TYPE_VECTOR, 0, 600 * KIB), NULL);
    CU_ASSERT_EQUAL(mdn_store_statistics(test.store)->fallbacks > 0,
                    !!(collector->traits & MDN_TRAIT_INCREMENTAL));
    fixture_close(&test);
}

COLLECTOR_TEST(each_listener_samples_at_its_own_rate) {
    fixture test;
    hearing all = {0};
    hearing some = {0};
    fixture_open(&test, collector, (mdn_store_options){0});
    listen_to(&test, &all, 0);
    listen_to(&test, &some, 8 * KIB);
    make_garbage(&test, MIB);
    mdn_store_unlisten(test.store, &all);
    make_garbage(&test, 7 * MIB);
    CU_ASSERT_EQUAL(all.allocations, MIB / 128);
    CU_ASSERT(some.allocations > 900 && some.allocations < 1150);
    fixture_close(&test);
}

COLLECTOR_TEST(the_verifier_names_the_slot_and_its_path_and_stops_the_store) {
    fixture test;
    hearing heard = {0};
    fixture_open(&test, collector, (mdn_store_options){.verify = 1});
    listen_to(&test, &heard, GIB);
    /* Large objects, because a corrupt store cannot find its counted cells to free them. */
    test.roots[1] = make_vector(&test, 2000, 0);
    test.roots[0] = mdn_store_malloc_filled(test.store, &test.frame,
                                            mdn_shape_of(TYPE_BOX, 2000, 0), test.roots[1]);
    test.roots[1] = MDN_NONE;
    mdn_gc_slots(mdn_slots(test.roots[0])[0])[5] = mdn_from_bits(0x13);
    CU_ASSERT_EQUAL(mdn_store_collect(test.store, &test.frame), MDN_ERROR_CORRUPT);
    const char *path = strstr(heard.report, "path from a root");
    REQUIRE(path);
    CU_ASSERT(strstr(path, "slot 5 of object") && strstr(path, "slot 0 of object"));
    CU_ASSERT_PTR_NOT_NULL(strstr(path, "mdn_store_collect"));
    CU_ASSERT_FALSE(mdn_is_ref(mdn_store_malloc(test.store, NULL, mdn_shape_of(0, 1, 0), NULL)));
    CU_ASSERT_EQUAL(mdn_store_error(test.store)->status, MDN_ERROR_CORRUPT);
    mdn_store_destroy(test.store);
}
