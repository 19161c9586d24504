/* Work and memory grow no faster than the job, whatever the Store's tables hold. */
#include "tests/gc/fixture.h"

#include <midden/threads.h>
#include <stdlib.h>

/* The seed takes the clock out of the collector's pacing. */
static const mdn_store_options repeatable = {.seed = 1};

static void attach_to_garbage(fixture *test, size_t bytes, size_t *deaths) {
    mdn_value object = make_vector(test, 0, bytes);
    REQUIRE(mdn_finalizer_attach(test->store, object, MDN_NONE, count_death, deaths) == MDN_OK);
}

COLLECTOR_TEST(objects_that_only_await_their_finalizer_do_not_grow_the_heap) {
    enum { OBJECTS = 1200000 };
    if (!frees(collector)) {
        return;
    }
    fixture test;
    fixture_open(&test, collector, repeatable);
    size_t deaths = 0;
    for (size_t index = 1; index <= OBJECTS; index++) {
        attach_to_garbage(&test, 504, &deaths);
        if (index % 100 == 0) {
            mdn_store_run_finalizers(test.store, &test.frame);
        }
    }
    CU_ASSERT(mdn_store_statistics(test.store)->peak_heap_bytes < 128 * MIB);
    CU_ASSERT(deaths > OBJECTS / 2);
    fixture_close(&test);
}

/* Adds up the roots that collections look at. */
typedef struct root_meter {
    const mdn_conditions *now;
    size_t visits;
} root_meter;

static void add_visits(void *context, mdn_frame *roots) {
    (void)roots;
    root_meter *meter = context;
    meter->visits += meter->now->root_count;
}

static void start_meter(fixture *test, root_meter *meter) {
    *meter = (root_meter){.now = mdn_gc_conditions(test->store)};
    mdn_listener listener = {sizeof listener, meter, .after_collection = add_visits};
    REQUIRE(mdn_store_listen(test->store, &listener) == MDN_OK);
}

COLLECTOR_TEST(a_waiting_finalizer_is_looked_at_only_so_often) {
    enum { OBJECTS = 400000, BYTES_BETWEEN = 1024 };
    if (!frees(collector)) {
        return;
    }
    fixture test;
    fixture_open(&test, collector, repeatable);
    root_meter meter;
    start_meter(&test, &meter);
    size_t deaths = 0;
    for (size_t index = 0; index < OBJECTS; index++) {
        attach_to_garbage(&test, 8, &deaths);
        make_garbage(&test, BYTES_BETWEEN);
    }
    /* Poisoning sweeps at once, and listed holes do not put the next cycle off. */
    CU_ASSERT(meter.visits < (meter.now->poisons ? 80 : 20) * OBJECTS);
    collect(&test);
    CU_ASSERT_EQUAL(mdn_store_run_finalizers(test.store, &test.frame), OBJECTS);
    fixture_close(&test);
}

typedef struct fiber {
    mdn_frame frame;
    mdn_value slot;
    mdn_parked *parked;
} fiber;

COLLECTOR_TEST(parked_chains_that_have_not_run_cost_a_minor_collection_nothing) {
    enum { FIBERS = 100000 };
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.seed = 1, .heap_limit = 256 * MIB});
    fiber *fibers = calloc(FIBERS, sizeof *fibers);
    REQUIRE(fibers);
    for (fiber *each = fibers; each < fibers + FIBERS; each++) {
        each->slot = make_box(&test, mdn_from_int(each - fibers));
        each->frame = mdn_frame_of(NULL, &each->slot, 1);
        each->parked = mdn_frames_park(test.store, &each->frame);
        REQUIRE(each->parked);
    }
    make_garbage(&test, 40 * MIB);
    uint64_t before = mdn_store_statistics(test.store)->collections;
    root_meter meter;
    start_meter(&test, &meter);
    make_garbage(&test, 40 * MIB);
    if (collector->traits & MDN_TRAIT_GENERATIONAL) {
        CU_ASSERT(mdn_store_statistics(test.store)->collections > before);
        CU_ASSERT(meter.visits < FIBERS / 10);
    }
    size_t intact = 0;
    for (fiber *each = fibers; each < fibers + FIBERS; each++) {
        mdn_frames_resume(test.store, each->parked);
        intact += int_in(each->slot, 0) == each - fibers;
    }
    CU_ASSERT_EQUAL(intact, FIBERS);
    free(fibers);
    fixture_close(&test);
}

COLLECTOR_TEST(side_tables_give_their_memory_back) {
    enum { ENTRIES = 200000 };
    fixture test;
    fixture_open(&test, collector, repeatable);
    size_t deaths = 0;
    for (size_t index = 0; index < ENTRIES; index++) {
        test.roots[1] = make_box(&test, MDN_NONE);
        REQUIRE(mdn_store_identity(test.store, test.roots[1]) > 0);
        mdn_finalizer_attach(test.store, test.roots[1], MDN_NONE, count_death, &deaths);
        test.roots[0] = make_pair(&test, test.roots[1], test.roots[0]);
    }
    size_t peak = mdn_store_statistics(test.store)->side_table_bytes;
    CU_ASSERT(peak > ENTRIES * 4 * sizeof(mdn_value));
    test.roots[0] = test.roots[1] = MDN_NONE;
    collect(&test);
    mdn_store_run_finalizers(test.store, &test.frame);
    CU_ASSERT(collect(&test)->side_table_bytes < peak / 8 || !frees(collector));
    fixture_close(&test);
}

/* Raw bytes that nobody writes are allocated far faster than any heap can be marked. */
COLLECTOR_TEST(a_program_that_outruns_the_marker_does_not_grow_the_heap_for_ever) {
    if (!frees(collector)) {
        return;
    }
    fixture test;
    fixture_open(&test, collector, repeatable);
    test.roots[0] = make_list(&test, 150000);
    size_t early = 0;
    for (size_t index = 0; index < 150000; index++) {
        make_vector(&test, 0, 8000);
        early = index == 30000 ? mdn_store_statistics(test.store)->peak_heap_bytes : early;
    }
    CU_ASSERT(mdn_store_statistics(test.store)->peak_heap_bytes < early + early / 2);
    CU_ASSERT(is_list_of(test.roots[0], 150000));
    fixture_close(&test);
}

COLLECTOR_TEST(a_growing_heap_full_of_holes_that_nothing_fits_is_compacted) {
    enum { PAIRS = 200000, RING = 8000 };
    if (!frees(collector)) {
        return;
    }
    fixture test;
    fixture_open(&test, collector, repeatable);
    for (size_t index = 0; index < PAIRS; index++) {
        test.roots[0] = make_pair(&test, mdn_from_int((intptr_t)index), test.roots[0]);
        mdn_value filler = make_vector(&test, 1, 300);
        mdn_store_update(test.store, filler, 0, test.roots[1]);
        test.roots[1] = filler;
    }
    test.roots[1] = make_vector(&test, RING, 0);
    for (size_t index = 0; index < PAIRS; index++) {
        mdn_value large = make_vector(&test, 0, 1000);
        mdn_store_update(test.store, test.roots[1], index % RING, large);
    }
    if (collector->traits & MDN_TRAIT_GENERATIONAL && !mdn_gc_conditions(test.store)->poisons) {
        uint64_t fallbacks = mdn_store_statistics(test.store)->fallbacks;
        CU_ASSERT(fallbacks >= 1 && fallbacks <= 3);
    }
    CU_ASSERT(is_list_of(test.roots[0], PAIRS));
    fixture_close(&test);
}

COLLECTOR_TEST(external_bytes_bring_on_collections_and_leave_with_their_object) {
    enum { ALIVE = 20 };
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = 4 * MIB});
    test.roots[0] = make_vector(&test, ALIVE, 0);
    size_t most = 0;
    for (size_t index = 0; index < 3000; index++) {
        mdn_value owner = make_box(&test, MDN_NONE);
        REQUIRE(mdn_store_set_external(test.store, owner, MIB) == MDN_OK);
        mdn_store_update(test.store, test.roots[0], index % ALIVE, owner);
        most = size_max(most, mdn_store_statistics(test.store)->external_bytes);
    }
    if (frees(collector)) {
        CU_ASSERT(most <= 128 * MIB);
        CU_ASSERT_EQUAL(collect(&test)->external_bytes, ALIVE * MIB);
    }
    CU_ASSERT_EQUAL(mdn_store_set_external(test.store, MDN_NONE, 1), MDN_ERROR_USAGE);
    fixture_close(&test);
}

COLLECTOR_TEST(an_idle_host_finishes_the_work_and_loses_nothing) {
    fixture test;
    fixture_open(&test, collector, repeatable);
    test.roots[0] = make_list(&test, 100000);
    uint64_t before = collect(&test)->full_collections;
    for (int round = 0; round < 40; round++) {
        test.roots[1] = make_list(&test, 20000);
        size_t calls = 0;
        while (mdn_store_idle(test.store, &test.frame, 1000000000)) {
            REQUIRE(++calls < 100);
        }
    }
    const mdn_statistics *statistics = mdn_store_statistics(test.store);
    CU_ASSERT(statistics->fallbacks == 0);
    CU_ASSERT(statistics->full_collections > before || !frees(collector) ||
              collector->traits & (MDN_TRAIT_GENERATIONAL | MDN_TRAIT_COUNTING));
    CU_ASSERT(is_list_of(test.roots[0], 100000) && is_list_of(test.roots[1], 20000));
    fixture_close(&test);
}
