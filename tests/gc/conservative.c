/* Finding the stacks that conservative roots lie in. */
#include "tests/gc/fixture.h"

#include <midden/threads.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <ucontext.h>

enum { FIBER_BYTES = 256 * 1024 };

static fixture shared;
static bool list_was_kept;

static void keep_a_list(void) {
    volatile mdn_value list = make_list(&shared, 1000);
    make_garbage(&shared, MIB);
    collect(&shared);
    make_garbage(&shared, MIB);
    list_was_kept = is_list_of(mdn_from_bits(list.bits), 1000);
}

COLLECTOR_TEST(a_fibers_stack_and_the_one_that_it_left_are_both_roots) {
    if (!(collector->traits & MDN_TRAIT_CONSERVATIVE)) {
        return;
    }
    fixture_open(&shared, collector, (mdn_store_options){.conservative = 1, .stress = 2000});
    volatile mdn_value list = make_list(&shared, 1000);
    void *stack = calloc(1, FIBER_BYTES);
    REQUIRE(stack && mdn_store_add_range(shared.store, stack, FIBER_BYTES) == MDN_OK);
    ucontext_t home;
    ucontext_t fiber;
    getcontext(&fiber);
    fiber.uc_stack = (stack_t){.ss_sp = stack, .ss_size = FIBER_BYTES};
    fiber.uc_link = &home;
    makecontext(&fiber, keep_a_list, 0);
    list_was_kept = false;
    swapcontext(&home, &fiber);
    CU_ASSERT(list_was_kept && is_list_of(mdn_from_bits(list.bits), 1000));
    mdn_store_remove_range(shared.store, stack);
    free(stack);
    fixture_close(&shared);
}

/* Without a file to spare, glibc cannot read where the stack is. */
COLLECTOR_TEST(the_stack_is_found_without_proc) {
    if (!(collector->traits & MDN_TRAIT_CONSERVATIVE)) {
        return;
    }
    struct rlimit files;
    REQUIRE(getrlimit(RLIMIT_NOFILE, &files) == 0);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, files.rlim_max});
    fixture_open(&shared, collector, (mdn_store_options){.conservative = 1, .stress = 2000});
    keep_a_list();
    setrlimit(RLIMIT_NOFILE, &files);
    CU_ASSERT(list_was_kept);
    fixture_close(&shared);
}

COLLECTOR_TEST(a_range_is_refused_without_the_option) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    CU_ASSERT_EQUAL(mdn_store_add_range(test.store, &test, sizeof test), MDN_ERROR_USAGE);
    CU_ASSERT_PTR_NOT_NULL(strstr(mdn_store_error(test.store)->message, "conservative option"));
    fixture_close(&test);
}
