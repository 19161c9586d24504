/* The heap limit, sizing, and what a store says of its memory. */
#include "tests/gc/fixture.h"

#include <string.h>

/* Grows a list of objects with `bytes` each in roots[0] until the heap is full. */
static size_t fill(fixture *test, size_t bytes) {
    for (size_t count = 0;; count++) {
        mdn_value link = mdn_store_malloc(test->store, &test->frame,
                                          mdn_shape_of(TYPE_BOX, 1, bytes), test->roots);
        if (!mdn_is_ref(link)) {
            return count;
        }
        test->roots[0] = link;
    }
}

COLLECTOR_TEST(a_full_heap_says_so_and_serves_any_size_once_emptied) {
    static const size_t sizes[] = {40, 5000, 8, 300, 12000, 40};
    for (size_t limit = 64 * KIB; limit <= 4 * MIB; limit *= 8) {
        fixture test;
        fixture_open(&test, collector, (mdn_store_options){.heap_limit = limit});
        for (size_t round = 0; round < (frees(collector) ? sizeof sizes / sizeof *sizes : 1);
             round++) {
            test.roots[0] = MDN_NONE;
            CU_ASSERT(fill(&test, sizes[round]) * (16 + sizes[round]) > limit / 3);
            const mdn_error *error = mdn_store_error(test.store);
            CU_ASSERT_EQUAL(error->status, MDN_ERROR_MEMORY);
            CU_ASSERT(strstr(error->message, "limit is") && strstr(error->message, "is live") &&
                      strstr(error->message, "request"));
        }
        fixture_close(&test);
    }
}

COLLECTOR_TEST(an_impossible_request_fails_without_a_collection) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = MIB});
    make_box(&test, MDN_NONE);
    const mdn_shape shapes[] = {
        {0, SIZE_MAX, 0}, {0, 0, SIZE_MAX}, {0, SIZE_MAX / 8 + 1, 0}, {0, 0, 2 * MIB}, {0, MIB, 0}};
    for (size_t index = 0; index < sizeof shapes / sizeof *shapes; index++) {
        CU_ASSERT_FALSE(mdn_is_ref(mdn_store_malloc(test.store, NULL, shapes[index], NULL)));
    }
    CU_ASSERT_FALSE(mdn_is_ref(mdn_store_malloc_static(test.store, shapes[0], NULL)));
    CU_ASSERT_EQUAL(mdn_store_statistics(test.store)->collections, 0);
    fixture_close(&test);
}

COLLECTOR_TEST(without_a_limit_the_heap_follows_the_live_size) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    for (size_t made = 0; made < 48 * KIB; made++) {
        mdn_value payload = make_vector(&test, 0, made % 64 == 0 ? 20000 : 700);
        test.roots[0] = make_pair(&test, payload, test.roots[0]);
    }
    CU_ASSERT(collect(&test)->heap_bytes > 46 * MIB);
    test.roots[0] = MDN_NONE;
    CU_ASSERT(collect(&test)->heap_bytes < 13 * MIB || !frees(collector));
    fixture_close(&test);
}

COLLECTOR_TEST(only_a_moving_collector_can_use_a_heap_of_small_holes) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = 4 * MIB});
    fill(&test, 48);
    for (mdn_value link = test.roots[0]; mdn_is_ref(link); link = mdn_slots(link)[0]) {
        mdn_value next = mdn_slots(link)[0];
        mdn_store_update(test.store, link, 0, mdn_is_ref(next) ? mdn_slots(next)[0] : next);
    }
    size_t gained = fill(&test, 1000) * 1016;
    if (collector->traits & MDN_TRAIT_MOVING) {
        CU_ASSERT(gained > MIB * 9 / 10);
    } else if (!(collector->traits & MDN_TRAIT_COUNTING)) {
        CU_ASSERT(gained < 64 * KIB);
    }
    fixture_close(&test);
}

static void add_span(void *context, const mdn_span *span) {
    ((size_t *)context)[span->kind] += span->bytes * span->count;
}

COLLECTOR_TEST(a_survey_accounts_for_every_committed_byte) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    for (size_t round = 0; round < 40; round++) {
        test.roots[round % FIXTURE_ROOTS] = make_vector(&test, round * 97, round * 13);
        make_garbage(&test, 300 * KIB);
        bool exact = round % 8 == 7;
        const mdn_statistics *statistics =
            exact ? collect(&test) : mdn_store_statistics(test.store);
        size_t bytes[MDN_SPAN_UNKNOWN + 1] = {0};
        mdn_store_survey(test.store, add_span, bytes);
        size_t total = 0;
        for (size_t kind = 0; kind < MDN_SPAN_UNKNOWN; kind++) {
            total += bytes[kind];
        }
        CU_ASSERT_EQUAL(total, statistics->heap_bytes);
        CU_ASSERT(!exact || bytes[MDN_SPAN_OBJECTS] == statistics->live_bytes);
    }
    fixture_close(&test);
}

TEST(bad_options_are_refused_with_the_reason) {
    mdn_error error;
    mdn_store_options options = mdn_store_defaults();
    options.collector = "mark-swept";
    CU_ASSERT_PTR_NULL(mdn_store_create(&options, &error));
    CU_ASSERT_EQUAL(error.status, MDN_ERROR_USAGE);
    for (size_t index = 0; mdn_collector_at(index); index++) {
        CU_ASSERT_PTR_NOT_NULL(strstr(error.message, mdn_collector_at(index)->name));
    }
    CU_ASSERT_PTR_NULL(mdn_store_create(&(mdn_store_options){0}, &error));
    CU_ASSERT_PTR_NOT_NULL(strstr(error.message, "mdn_store_defaults"));
    options = mdn_store_defaults();
    options.heap_limit = SIZE_MAX;
    CU_ASSERT(!mdn_store_create(&options, &error) && strstr(error.message, "at most 16 TiB"));
    options = mdn_store_defaults();
    options.gc_threads = SIZE_MAX;
    CU_ASSERT(!mdn_store_create(&options, &error) && strstr(error.message, "collector threads"));
}
