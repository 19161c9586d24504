/* The block space, on its own. */
#include "gc/spaces/blocks.h"

#include "tests/gc/fixture.h"

TEST(blocks_released_during_a_marking_still_count_as_reached) {
    enum { BLOCKS = 64 };
    mdn_store *store = mdn_store_create(NULL, NULL);
    block_space space = {0};
    REQUIRE(store && blocks_create(&space, store, BLOCKS_WITH_BLACK));
    space.is_being_marked = true;
    mdn_buffer runs[BLOCKS];
    for (size_t index = 0; index < BLOCKS; index++) {
        runs[index] = blocks_take_whole(&space);
    }
    for (size_t index = 0; index < BLOCKS; index++) {
        blocks_free_run(&space, runs[index]);
    }
    blocks_release(&space, GIB);
    CU_ASSERT_EQUAL(space.committed_count, 0);
    size_t words = BLOCKS * blocks_words_each(&space);
    CU_ASSERT_EQUAL(bitmap_find(space.black, 0, words, false), words);
    blocks_destroy(&space);
    mdn_store_destroy(store);
}
