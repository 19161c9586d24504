#include "stress/workloads/mutator.h"
#include "tests/support/unit.h"

#include <midden/inspect.h>
#include <string.h>

#define SMALL 0.005

typedef struct outcome {
    workload_result result;
    char output[1024];
} outcome;

static mdn_store *open_store(const mdn_collector *collector, size_t heap_limit) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.heap_limit = heap_limit;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    return store;
}

/* Destroys the store, after seeing that it still works. */
static outcome run(const workload *chosen, mdn_store *store, double scale) {
    outcome seen = {0};
    FILE *out = fmemopen(seen.output, sizeof seen.output, "w");
    REQUIRE(out);
    workload_run(chosen, store, (workload_settings){.scale = scale}, out, &seen.result);
    fclose(out);
    CU_ASSERT_EQUAL(mdn_store_collect(store, NULL), MDN_OK);
    if (!(mdn_store_collector(store)->traits & MDN_TRAIT_INCOMPLETE)) {
        CU_ASSERT_EQUAL(mdn_store_statistics(store)->live_objects, 0);
    }
    mdn_store_destroy(store);
    return seen;
}

static bool keeps_a_clock(const workload *chosen) {
    return strstr("window-ballast window-deep terms survivors old-table long-list big-vector "
                  "weak-table producers",
                  chosen->name) != NULL;
}

COLLECTOR_TEST(every_workload_prints_the_same_under_each_collector) {
    for (size_t index = 0; workload_at(index); index++) {
        const workload *chosen = workload_at(index);
        bool frees = !(collector->traits & MDN_TRAIT_INCOMPLETE);
        size_t limit = frees ? 8 * chosen->peak_live_bytes(SMALL) + (256 << 10) : 0;
        outcome seen = run(chosen, open_store(collector, limit), SMALL);
        outcome expected = run(chosen, open_store(NULL, 0), SMALL);
        CU_ASSERT_EQUAL(seen.result.error.status, MDN_OK);
        CU_ASSERT(strlen(seen.output) > 0);
        CU_ASSERT_STRING_EQUAL(seen.output, expected.output);
        CU_ASSERT_EQUAL(seen.result.slowest_step_ns > 0, keeps_a_clock(chosen));
    }
}

COLLECTOR_TEST(every_workload_runs_without_frames) {
    for (size_t index = 0; workload_at(index) && collector->traits & MDN_TRAIT_CONSERVATIVE;
         index++) {
        mdn_store_options options = mdn_store_defaults();
        options.custom = collector;
        options.conservative = true;
        options.stress = 2000;
        mdn_store *store = mdn_store_create(&options, NULL);
        char printed[1024];
        FILE *out = fmemopen(printed, sizeof printed, "w");
        REQUIRE(store && out);
        workload_result result;
        workload_settings settings = {SMALL / 5, .hides_frames = true};
        CU_ASSERT_EQUAL(workload_run(workload_at(index), store, settings, out, &result), MDN_OK);
        fclose(out);
        mdn_store_destroy(store);
    }
}

COLLECTOR_TEST(every_workload_ends_cleanly_when_out_of_memory) {
    for (size_t index = 0; workload_at(index); index++) {
        outcome seen = run(workload_at(index), open_store(collector, 512 << 10), 1);
        CU_ASSERT_EQUAL(seen.result.error.status, MDN_ERROR_MEMORY);
        CU_ASSERT(strstr(seen.result.error.message, "out of memory") != NULL);
    }
}

typedef struct census {
    mdn_store *store;
    size_t reachable_bytes;
    size_t peak_bytes;
} census;

static bool count_object(void *context, mdn_value object, mdn_value holder, size_t slot) {
    (void)holder, (void)slot;
    /* A walk does not follow a weak entry to its value. */
    size_t behind = mdn_type(object) == WORKLOAD_WEAK_ENTRY ? mdn_shape_size(MUTATOR_PAIR) : 0;
    ((census *)context)->reachable_bytes += mdn_object_size(object) + behind;
    return true;
}

static void take_census(void *context, mdn_frame *roots) {
    census *taken = context;
    taken->reachable_bytes = 0;
    mdn_store_walk(taken->store, roots, count_object, taken);
    if (taken->reachable_bytes > taken->peak_bytes) {
        taken->peak_bytes = taken->reachable_bytes;
    }
}

/* Heaps are sized by the stated peak, so one stated too high would flatter every collector. */
TEST(stated_peak_live_sizes_are_true) {
    for (size_t index = 0; workload_at(index); index++) {
        const workload *chosen = workload_at(index);
        size_t stated = chosen->peak_live_bytes(SMALL);
        mdn_store_options options = mdn_store_defaults();
        bool peaks_in_few_objects =
            chosen == workload_find("size-ramp") || chosen == workload_find("large-churn");
        options.stress = peaks_in_few_objects ? 7 : stated / 256 + 1;
        census taken = {.store = mdn_store_create(&options, NULL)};
        mdn_listener listener = {sizeof listener, &taken, .before_collection = take_census};
        REQUIRE(taken.store && mdn_store_listen(taken.store, &listener) == MDN_OK);
        CU_ASSERT_EQUAL(run(chosen, taken.store, SMALL).result.error.status, MDN_OK);
        CU_ASSERT(taken.peak_bytes <= stated);
        CU_ASSERT(taken.peak_bytes >= stated / 100 * 85);
    }
}

/* Spoils one object's first word, as a faulty collector might. */
static void spoil(void *context, mdn_frame *roots) {
    bool *spoiled = context;
    for (mdn_frame *frame = roots; frame && !*spoiled; frame = frame->parent) {
        mdn_value ring = frame->count > 0 ? frame->slots[0] : MDN_NONE;
        if (mdn_is_ref(ring) && mdn_slot_count(ring) > 0 && mdn_is_ref(mdn_slots(ring)[0])) {
            *(uint64_t *)mdn_bytes(mdn_slots(ring)[0]) ^= 1;
            *spoiled = true;
        }
    }
}

TEST(a_damaged_object_is_a_wrong_result) {
    mdn_store_options options = mdn_store_defaults();
    options.stress = 100;
    mdn_store *store = mdn_store_create(&options, NULL);
    bool spoiled = false;
    mdn_listener listener = {sizeof listener, &spoiled, .after_collection = spoil};
    REQUIRE(store && mdn_store_listen(store, &listener) == MDN_OK);
    /* The first message is among those read back if the ring has a multiple of 61 slots. */
    outcome seen = run(workload_find("window"), store, 122.5 / 200000);
    CU_ASSERT_EQUAL(seen.result.error.status, MDN_ERROR_CORRUPT);
    CU_ASSERT(strstr(seen.result.error.message, "a message keeps its bytes") != NULL);
}

TEST(scales_are_bounded) {
    for (size_t index = 0; workload_at(index); index++) {
        outcome seen = run(workload_at(index), open_store(NULL, 0), WORKLOAD_SCALE_MIN);
        CU_ASSERT_EQUAL(seen.result.error.status, MDN_OK);
    }
    CU_ASSERT_EQUAL(run(workload_at(0), open_store(NULL, 0), 0).result.error.status,
                    MDN_ERROR_USAGE);
    CU_ASSERT_EQUAL(run(workload_at(0), open_store(NULL, 0), 1e9).result.error.status,
                    MDN_ERROR_USAGE);
}
