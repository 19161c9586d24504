/* Handles by the thousand. */
#include "tests/gc/fixture.h"

#include <stdlib.h>

COLLECTOR_TEST(handles_are_used_again_and_their_memory_goes_back) {
    enum { HANDLES = 20000, BOXES = 16 };
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    mdn_handle **handles = calloc(HANDLES, sizeof(void *));
    REQUIRE(handles);
    for (size_t round = 0; round < 2; round++) {
        for (size_t index = 0; index < HANDLES; index += round + 1) {
            mdn_handle_destroy(test.store, handles[index]);
            handles[index] = mdn_handle_create(test.store, MDN_NONE);
            REQUIRE(handles[index]);
        }
    }
    for (size_t index = 0; index < BOXES; index++) {
        mdn_value box = make_box(&test, mdn_from_int((intptr_t)index));
        handles[index * (HANDLES / BOXES)]->value = box;
    }
    size_t peak = collect(&test)->side_table_bytes;
    for (size_t index = 0; index < HANDLES; index++) {
        mdn_value value = handles[index]->value;
        REQUIRE(!mdn_is_ref(value) || int_in(value, 0) == (intptr_t)index / (HANDLES / BOXES));
        mdn_handle_destroy(test.store, handles[index]);
    }
    /* Checked mode keeps handles of its own. */
    CU_ASSERT(collect(&test)->side_table_bytes <= MDN_IF_CHECKED(peak, peak / 2));
    free(handles);
    fixture_close(&test);
}
