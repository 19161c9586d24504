/* Large tables, and tables that many entries pass through. */
#include "tests/gc/fixture.h"

#include <midden/table.h>

enum { TYPE_TABLE = 40, TYPE_TEXT };

static void note_size(void *context, mdn_value object) {
    size_t *largest = context;
    *largest = mdn_object_size(object) > *largest ? mdn_object_size(object) : *largest;
}

TEST(a_million_entries_come_and_go_without_a_large_allocation) {
    enum { ENTRIES = 1000000 };
    fixture test = {.store = mdn_store_create(NULL, NULL)};
    test.frame = mdn_frame_of(NULL, test.roots, FIXTURE_ROOTS);
    size_t largest = 0;
    mdn_listener listener = {sizeof listener, &largest, .allocation = note_size,
                             .sample_bytes = 4096};
    REQUIRE(test.store && mdn_store_listen(test.store, &listener) == MDN_OK);
    mdn_value *table = &test.roots[0];
    *table = mdn_table_create(test.store, &test.frame, TYPE_TABLE, MDN_TABLE_STRONG);
    size_t right = 0;
    for (intptr_t key = 0; key < ENTRIES; key++) {
        right += mdn_table_set(test.store, &test.frame, *table, mdn_from_int(key << 20),
                               mdn_from_int(key)) == MDN_OK;
    }
    CU_ASSERT(mdn_table_count(test.store, *table) == ENTRIES && largest < 64 * 1024);
    for (intptr_t key = 0; key < ENTRIES; key++) {
        mdn_value value;
        right += mdn_table_get(test.store, *table, mdn_from_int(key << 20), &value) &&
                 mdn_to_int(value) == key &&
                 mdn_table_remove(test.store, *table, mdn_from_int(key << 20));
    }
    CU_ASSERT_EQUAL(right, 2 * ENTRIES);
    CU_ASSERT(collect(&test)->live_bytes < 64 * 1024);
    fixture_close(&test);
}

/* Nothing counts or removes here, and the entries would fill the heap ten times. */
COLLECTOR_TEST(dead_entries_make_room_by_themselves) {
    if (!frees(collector)) {
        return;
    }
    for (mdn_table_kind kind = MDN_TABLE_WEAK_KEYS; kind <= MDN_TABLE_INTERNED; kind++) {
        fixture test;
        fixture_open(&test, collector, (mdn_store_options){.heap_limit = 256 * 1024});
        mdn_value *table = &test.roots[0];
        *table = mdn_table_create(test.store, &test.frame, TYPE_TABLE, kind);
        for (size_t number = 0; number < 40000; number++) {
            if (kind == MDN_TABLE_INTERNED) {
                mdn_shape shape = mdn_shape_of(TYPE_TEXT, 0, sizeof number);
                REQUIRE(
                    mdn_is_ref(mdn_table_intern(test.store, &test.frame, *table, shape, &number)));
            } else {
                mdn_value box = make_box(&test, MDN_NONE);
                REQUIRE(mdn_table_set(test.store, &test.frame, *table, box, box) == MDN_OK);
            }
        }
        fixture_close(&test);
    }
}
