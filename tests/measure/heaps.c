/* Fragmentation and profiles of real heaps, under every collector. */
#include "tests/support/unit.h"

#include <math.h>
#include <midden/measure.h>
#include <stdio.h>
#include <string.h>

enum { KEPT = 1, DROPPED = 2, LARGE = 3 };

static mdn_store *store_under(const mdn_collector *collector) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.heap_limit = (collector->traits & MDN_TRAIT_INCOMPLETE ? 64 : 16) << 20;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    return store;
}

static __attribute__((noinline)) void make_kept(mdn_store *store, mdn_frame *list) {
    list->slots[0] = mdn_store_malloc(store, list, mdn_shape_of(KEPT, 1, 48), list->slots);
    REQUIRE(mdn_is_ref(list->slots[0]));
}

static __attribute__((noinline)) void make_dropped(mdn_store *store, mdn_frame *list,
                                                   size_t bytes) {
    mdn_shape shape = mdn_shape_of(bytes > 10000 ? LARGE : DROPPED, 0, bytes - 8);
    REQUIRE(mdn_is_ref(mdn_store_malloc(store, list, shape, NULL)));
}

/* Each round keeps 64 bytes and drops 512 between them. */
static void interleave(mdn_store *store, mdn_frame *list, size_t rounds) {
    for (size_t round = 0; round < rounds; round++) {
        make_kept(store, list);
        make_dropped(store, list, 512);
    }
}

static void check_account(mdn_store *store) {
    mdn_fragmentation sums = mdn_store_fragmentation(store);
    size_t hole_bytes = 0;
    size_t largest_class = 0;
    for (size_t power = 0; power < MDN_HOLE_CLASSES; power++) {
        hole_bytes += sums.hole_bytes[power];
        largest_class = sums.hole_count[power] ? power : largest_class;
        CU_ASSERT(sums.hole_bytes[power] >= sums.hole_count[power] << power);
        CU_ASSERT(sums.hole_bytes[power] <= sums.hole_count[power] << (power + 1));
    }
    CU_ASSERT_EQUAL(sums.committed_bytes, mdn_store_statistics(store)->heap_bytes);
    CU_ASSERT_EQUAL(sums.committed_bytes, sums.live_bytes + sums.waste_bytes + sums.free_bytes +
                                              sums.reserve_bytes + sums.metadata_bytes);
    CU_ASSERT_EQUAL(sums.free_bytes, hole_bytes);
    CU_ASSERT_EQUAL(sums.largest_free_bytes >> largest_class, sums.free_bytes > 0);
}

COLLECTOR_TEST(the_parts_add_up_to_the_committed_memory) {
    mdn_store *store = store_under(collector);
    mdn_value head = MDN_NONE;
    mdn_frame list = mdn_frame_of(NULL, &head, 1);
    for (size_t step = 0; step < 8; step++) {
        check_account(store);
        interleave(store, &list, 5000);
        make_dropped(store, &list, 100000);
    }
    mdn_store_collect(store, &list);
    check_account(store);
    if (!(collector->traits & MDN_TRAIT_INCOMPLETE)) {
        CU_ASSERT_EQUAL(mdn_store_fragmentation(store).live_bytes, 8 * 5000 * 64);
    }
    mdn_store_destroy(store);
}

static double ratio_after_interleaving(const char *name) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = name;
    options.heap_limit = 8 << 20;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    mdn_value head = MDN_NONE;
    mdn_frame list = mdn_frame_of(NULL, &head, 1);
    interleave(store, &list, 12000);
    mdn_store_collect(store, &list);
    double ratio = mdn_store_fragmentation(store).ratio;
    mdn_store_destroy(store);
    return ratio;
}

TEST(holes_between_survivors_count_unless_objects_move) {
    CU_ASSERT(ratio_after_interleaving("mark-sweep") > 0.5);
    CU_ASSERT(ratio_after_interleaving("semi-space") < 0.01);
}

static void name_by_type(void *context, mdn_value object, char *text, size_t capacity) {
    (void)context;
    static const char *const names[] = {"", "make_kept", "make_dropped", "make_large"};
    snprintf(text, capacity, "test;%s", names[mdn_type(object)]);
}

typedef struct site_total {
    const char *ending;
    double allocated_bytes;
    double live_bytes;
} site_total;

static void add_if_matching(void *context, const char *site, uint64_t allocated_bytes,
                            uint64_t live_bytes) {
    site_total *total = context;
    const char *innermost = strrchr(site, ';');
    if (innermost && strcmp(innermost + 1, total->ending) == 0) {
        total->allocated_bytes += (double)allocated_bytes;
        total->live_bytes += (double)live_bytes;
    }
}

static void check_site(mdn_profiler *profiler, site_total expected, double tolerance) {
    site_total found = {.ending = expected.ending};
    CU_ASSERT_EQUAL(mdn_profiler_visit(profiler, add_if_matching, &found), MDN_OK);
    CU_ASSERT(fabs(found.allocated_bytes - expected.allocated_bytes) <=
              tolerance * expected.allocated_bytes);
    CU_ASSERT(fabs(found.live_bytes - expected.live_bytes) <= tolerance * expected.live_bytes);
}

static void check_profile(const mdn_collector *collector, size_t rounds, size_t sample_bytes,
                          mdn_site_namer *namer) {
    mdn_store *store = store_under(collector);
    mdn_profiler *profiler = mdn_profiler_create(store, sample_bytes, namer, NULL);
    REQUIRE(profiler);
    mdn_value head = MDN_NONE;
    mdn_frame list = mdn_frame_of(NULL, &head, 1);
    if (namer) {
        make_dropped(store, &list, 1 << 20);
    }
    interleave(store, &list, rounds);
    mdn_store_collect(store, &list);

    double tolerance = sample_bytes ? 0.15 : 0;
    double lingers = collector->traits & MDN_TRAIT_INCOMPLETE ? 1 : 0;
    double kept = 64 * (double)rounds;
    check_site(profiler, (site_total){"make_kept", kept, kept}, tolerance);
    check_site(profiler, (site_total){"make_dropped", 8 * kept, lingers * 8 * kept}, tolerance);
    if (namer) {
        check_site(profiler, (site_total){"make_large", 1 << 20, lingers * (1 << 20)}, 0);
    }
    mdn_profiler_destroy(profiler);
    interleave(store, &list, 100);
    mdn_store_destroy(store);
}

COLLECTOR_TEST(sampling_everything_is_exact) {
    check_profile(collector, 3000, 0, name_by_type);
}

COLLECTOR_TEST(samples_estimate_small_and_large_objects_alike) {
    check_profile(collector, 60000, 4096, name_by_type);
}

COLLECTOR_TEST(native_sites_end_in_the_function_that_allocates) {
    check_profile(collector, 1000, 0, NULL);
}
