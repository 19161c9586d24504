/* Objects of every kind and size, and graphs that strain a trace. */
#include "tests/gc/fixture.h"

#include <dlfcn.h>
#include <string.h>

static void check_shape_survives(fixture *test, size_t slots, size_t bytes) {
    make_garbage(test, KIB);
    test->roots[0] = make_vector(test, slots, bytes);
    memset(mdn_bytes(test->roots[0]), 0x5b, bytes);
    if (slots > 0) {
        mdn_value last = make_box(test, mdn_from_int(7));
        mdn_store_update(test->store, test->roots[0], slots - 1, last);
    }
    collect(test);
    mdn_value object = test->roots[0];
    const unsigned char *raw = mdn_bytes(object);
    CU_ASSERT_EQUAL(mdn_type(object), TYPE_VECTOR);
    CU_ASSERT_EQUAL(mdn_slot_count(object), slots);
    CU_ASSERT_EQUAL(mdn_byte_count(object), bytes);
    CU_ASSERT(slots == 0 || int_in(mdn_slots(object)[slots - 1], 0) == 7);
    CU_ASSERT(bytes == 0 || (raw[0] == 0x5b && memcmp(raw, raw + 1, bytes - 1) == 0));
}

COLLECTOR_TEST(objects_of_any_shape_keep_their_contents) {
    static const size_t counts[] = {0, 1, 2, 3, 4, 5, 8, 9, 255, 1023, 1024, 65534, 65535, 70001};
    enum { COUNTS = sizeof counts / sizeof *counts };
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    for (size_t slots = 0; slots < COUNTS; slots++) {
        for (size_t bytes = 0; bytes < COUNTS; bytes++) {
            check_shape_survives(&test, counts[slots], counts[bytes]);
        }
    }
    fixture_close(&test);
}

COLLECTOR_TEST(an_object_may_be_larger_than_four_gibibytes) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = 6 * GIB});
    /* AddressSanitizer would write an eighth of the size as shadow. */
    size_t bytes = dlsym(RTLD_DEFAULT, "__asan_init") ? 64 * MIB : 4 * GIB + 9;
    test.roots[0] = make_vector(&test, 1, bytes);
    ((char *)mdn_bytes(test.roots[0]))[bytes - 1] = 'z';
    CU_ASSERT_EQUAL(collect(&test)->live_bytes, mdn_shape_size(mdn_shape_of(0, 1, bytes)));
    CU_ASSERT_EQUAL(((char *)mdn_bytes(test.roots[0]))[mdn_byte_count(test.roots[0]) - 1], 'z');
    fixture_close(&test);
}

COLLECTOR_TEST(malloc_keeps_its_fields_alive_wherever_they_lie) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.stress = 1, .verify = 1});
    for (size_t round = 0; round < 10; round++) {
        test.roots[0] = make_list(&test, 20);
        test.roots[1] = make_list(&test, 3);
        mdn_shape pair = mdn_shape_of(TYPE_PAIR, 2, 0);
        mdn_value from_frame = mdn_store_malloc(test.store, &test.frame, pair, test.roots);
        test.roots[0] = test.roots[1] = MDN_NONE;
        mdn_value copy = mdn_store_malloc(test.store, &test.frame, pair, mdn_slots(from_frame));
        mdn_value filled = mdn_store_malloc_filled(test.store, &test.frame,
                                                   mdn_shape_of(TYPE_VECTOR, 2000, 0), copy);
        test.roots[2] = mdn_store_malloc(test.store, &test.frame,
                                         mdn_shape_of(TYPE_VECTOR, 2000, 0), mdn_slots(filled));
        make_box(&test, MDN_NONE);
        CU_ASSERT(is_list_of(mdn_slots(mdn_slots(test.roots[2])[1999])[0], 20));
        CU_ASSERT(is_list_of(mdn_slots(mdn_slots(test.roots[2])[0])[1], 3));
    }
    fixture_close(&test);
}

COLLECTOR_TEST(a_pinned_object_stays_in_place_until_it_dies) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    make_garbage(&test, 4 * KIB);
    mdn_value content = make_list(&test, 5);
    mdn_value pinned =
        mdn_store_malloc_pinned(test.store, &test.frame, mdn_shape_of(TYPE_BOX, 1, 8), &content);
    test.roots[0] = make_box(&test, pinned);
    make_garbage(&test, 10 * MIB);
    collect(&test);
    CU_ASSERT(mdn_same(mdn_slots(test.roots[0])[0], pinned));
    CU_ASSERT(is_list_of(mdn_slots(pinned)[0], 5));
    test.roots[0] = MDN_NONE;
    CU_ASSERT(collect(&test)->live_objects == 0 || !frees(collector));
    fixture_close(&test);
}

COLLECTOR_TEST(static_objects_are_roots_outside_the_heap) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    mdn_value table =
        mdn_store_malloc_static(test.store, mdn_shape_of(TYPE_VECTOR, 70000, 3), NULL);
    CU_ASSERT_EQUAL(collect(&test)->live_bytes, 0);
    CU_ASSERT_EQUAL(mdn_slot_count(table), 70000);
    for (size_t round = 1; round <= 3; round++) {
        mdn_store_update(test.store, table, 69999, make_list(&test, round));
        make_garbage(&test, 3 * MIB);
        CU_ASSERT(is_list_of(mdn_slots(table)[69999], round));
    }
    CU_ASSERT(collect(&test)->live_objects == 3 || !frees(collector));
    fixture_close(&test);
}

/* Whichever slot a trace follows first, the other waits on its stack. */
COLLECTOR_TEST(a_comb_deeper_than_the_mark_stack_survives) {
    enum { TEETH = 6000 };
    for (size_t spine = 0; spine < 2; spine++) {
        fixture test;
        fixture_open(&test, collector, (mdn_store_options){.heap_limit = MIB});
        for (size_t tooth = 0; tooth < TEETH; tooth++) {
            mdn_value list = make_list(&test, 2);
            test.roots[0] = spine == 0 ? make_pair(&test, test.roots[0], list)
                                       : make_pair(&test, list, test.roots[0]);
        }
        CU_ASSERT_EQUAL(collect(&test)->live_objects, 3 * TEETH);
        size_t whole = 0;
        for (mdn_value link = test.roots[0]; mdn_is_ref(link); link = mdn_slots(link)[spine]) {
            whole += is_list_of(mdn_slots(link)[1 - spine], 2);
        }
        CU_ASSERT_EQUAL(whole, TEETH);
        fixture_close(&test);
    }
}

COLLECTOR_TEST(sealed_frames_and_handles_are_roots) {
    enum { DEPTH = 3000 };
    static mdn_frame frames[DEPTH];
    static mdn_value slots[DEPTH];
    fixture test;
    fixture_open(
        &test, collector,
        (mdn_store_options){.heap_limit = frees(collector) ? 512 * KIB : 0, .pause_target_ns = 1});
    mdn_handle *handle = mdn_handle_create(test.store, make_list(&test, 9));
    REQUIRE(handle);
    for (size_t level = 0; level < DEPTH; level++) {
        slots[level] = make_box(&test, mdn_from_int((intptr_t)level));
        frames[level] = mdn_frame_of(test.frame.parent, &slots[level], 1);
        mdn_frame_seal(&frames[level]);
        test.frame.parent = &frames[level];
        make_garbage(&test, KIB);
    }
    size_t intact = 0;
    for (size_t level = DEPTH; level-- > 0;) {
        mdn_frame_unseal(test.store, &frames[level]);
        test.frame.parent = frames[level].parent;
        test.roots[0] = slots[level];
        make_garbage(&test, KIB);
        intact += int_in(test.roots[0], 0) == (intptr_t)level;
    }
    CU_ASSERT_EQUAL(intact, DEPTH);
    CU_ASSERT(is_list_of(handle->value, 9));
    mdn_handle_destroy(test.store, handle);
    CU_ASSERT(collect(&test)->live_objects == 1 || !frees(collector));
    fixture_close(&test);
}
