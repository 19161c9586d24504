/* The allocator under large and pinned objects, on its own. */
#include "gc/spaces/pages.h"

#include "base/bitmap.h"
#include "tests/gc/fixture.h"

#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

static size_t pretended_page_bytes;

static size_t true_page_bytes(void) {
    return getauxval(AT_PAGESZ);
}

/* Stands in for the C library's. */
int getpagesize(void) {
    return (int)size_max(pretended_page_bytes, true_page_bytes());
}

static page_space open_space(size_t limit) {
    page_space space = {.store = mdn_store_create(NULL, NULL), .limit = limit};
    REQUIRE(space.store);
    return space;
}

static void close_space(page_space *space) {
    pages_destroy(space);
    mdn_store_destroy(space->store);
}

static char *allocate(page_space *space, size_t bytes) {
    char *cell = pages_allocate(space, bytes);
    REQUIRE(cell);
    return cell;
}

static size_t draw(uint64_t *state, size_t bound) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*state >> 33) % bound;
}

static size_t first_fit(const uint64_t *used, size_t end, size_t count) {
    for (size_t stop = 0;;) {
        size_t start = bitmap_find(used, stop, end, false);
        stop = bitmap_find(used, start, end, true);
        if (stop == end || stop - start >= count) {
            return start;
        }
    }
}

TEST(pages_give_the_first_run_that_fits) {
    enum { CELLS = 200, STEPS = 10000, GRANULES = 1 << 18 };
    uint64_t used[GRANULES / 64] = {0};
    size_t starts[CELLS] = {0};
    size_t counts[CELLS] = {0};
    page_space space = open_space((size_t)GRANULES * PAGE_GRANULE_BYTES);
    uint64_t state = 1;
    for (size_t step = 0; step < STEPS; step++) {
        size_t cell = draw(&state, CELLS);
        if (counts[cell] > 0) {
            pages_free(&space, space.memory.base + starts[cell] * PAGE_GRANULE_BYTES,
                       counts[cell] * PAGE_GRANULE_BYTES);
            bitmap_fill(used, starts[cell], starts[cell] + counts[cell], false);
            counts[cell] = 0;
            pages_release(&space, draw(&state, 4) == 0 ? draw(&state, 64 * KIB) : 0);
            continue;
        }
        counts[cell] = 1 + draw(&state, (size_t)1 << draw(&state, 13));
        starts[cell] = first_fit(used, GRANULES, counts[cell]);
        char *room = allocate(&space, counts[cell] * PAGE_GRANULE_BYTES);
        REQUIRE(room == space.memory.base + starts[cell] * PAGE_GRANULE_BYTES);
        bitmap_fill(used, starts[cell], starts[cell] + counts[cell], true);
    }
    pages_release(&space, GIB);
    size_t occupied = 0;
    for (size_t page = 0; page < GRANULES / GRANULES_PER_PAGE; page++) {
        occupied += used[page] != 0;
    }
    CU_ASSERT_EQUAL(space.committed_pages, occupied);
    close_space(&space);
}

/* The bitmap of the holes in between is made unreadable, so a search that walks past them dies. */
TEST(pages_pass_over_any_number_of_holes_without_a_look) {
    enum { CELLS = 40000, CELL_BYTES = 3 * PAGE_BYTES, MARGIN_BYTES = 128 * KIB };
    page_space space = open_space((size_t)CELLS * CELL_BYTES);
    char *lowest = allocate(&space, CELL_BYTES);
    for (size_t cell = 1; cell < CELLS; cell++) {
        allocate(&space, CELL_BYTES);
    }
    for (size_t cell = 2; cell < CELLS; cell += 2) {
        pages_free(&space, lowest + cell * CELL_BYTES, CELL_BYTES);
    }
    pages_release(&space, GIB);
    char *hidden = (char *)round_up((uintptr_t)space.index.used + 64, true_page_bytes());
    size_t hidden_bytes = space.page_count * sizeof(uint64_t) - MARGIN_BYTES;
    REQUIRE(mprotect(hidden, hidden_bytes - true_page_bytes(), PROT_NONE) == 0);

    pages_free(&space, lowest, CELL_BYTES);
    CU_ASSERT(allocate(&space, CELL_BYTES + PAGE_BYTES) == lowest + (size_t)CELLS * CELL_BYTES);
    pages_release(&space, GIB);
    CU_ASSERT_EQUAL(space.idle_pages, 0);
    CU_ASSERT(allocate(&space, CELL_BYTES) == lowest);
    close_space(&space);
}

/* A page that has gone back to the system reads as zero. */
TEST(pages_released_one_by_one_go_back_where_the_system_has_larger_ones) {
    enum { CELLS = 256, KEPT = 100 };
    for (pretended_page_bytes = 4 * KIB; pretended_page_bytes <= 64 * KIB;
         pretended_page_bytes *= 4) {
        page_space space = open_space(16 * MIB);
        for (size_t cell = 0; cell < CELLS; cell++) {
            *allocate(&space, PAGE_BYTES) = 1;
        }
        for (size_t turn = 0; turn < CELLS; turn++) {
            size_t cell = turn * 37 % CELLS;
            if (cell != KEPT) {
                pages_free(&space, space.memory.base + cell * PAGE_BYTES, PAGE_BYTES);
                pages_release(&space, PAGE_BYTES);
            }
        }
        mdn_gc_unpoison(space.memory.base, CELLS * PAGE_BYTES);
        size_t cells_per_page = (size_t)getpagesize() / PAGE_BYTES;
        for (size_t cell = 0; cell < CELLS; cell++) {
            CU_ASSERT(cell / cells_per_page == KEPT / cells_per_page ||
                      space.memory.base[cell * PAGE_BYTES] == 0);
        }
        CU_ASSERT_EQUAL(space.memory.base[KEPT * PAGE_BYTES], 1);
        close_space(&space);
    }
    pretended_page_bytes = 0;
}
