/* Correct hosts in checked mode. A report would abort. */
#include "stress/check/campaign.h"
#include "stress/check/replay.h"
#include "tests/support/unit.h"

COLLECTOR_TEST(the_oracle_gets_no_report) {
    check_journal *journal = journal_create();
    REQUIRE(journal);
    campaign_run(journal,
                 &(campaign_plan){.options.collector = collector->name, .seed = 3, .steps = 30000});
    if (journal_failed(journal)) {
        replay_print_failure(stderr, journal, 20);
    }
    CU_ASSERT_EQUAL(journal->outcome.verdict, VERDICT_PASSED);
    journal_destroy(journal);
}

typedef struct observer {
    mdn_store *store;
    mdn_frame *frame;
    size_t allocations;
    size_t walked;
} observer;

/* Slot 1 is dead: only this keeps its stale reference from the Store. */
static void clear_dead_slot(void *context) {
    ((observer *)context)->frame->slots[1] = MDN_NONE;
}

static void count_allocation(void *context, mdn_value object) {
    ((observer *)context)->allocations += mdn_type(object) == 5;
}

static bool count_step(void *context, mdn_value object, mdn_value holder, size_t slot) {
    observer *self = context;
    self->walked += mdn_same(object, mdn_is_ref(holder) ? mdn_store_apply(self->store, holder, slot)
                                                        : self->frame->slots[0]);
    return true;
}

static void walk_heap(void *context, mdn_frame *roots) {
    observer *self = context;
    self->walked = 0;
    CU_ASSERT_EQUAL(mdn_store_walk(self->store, roots, count_step, self), MDN_OK);
}

COLLECTOR_TEST(listeners_see_the_host_s_references) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector->name;
    mdn_value slots[2] = {0};
    mdn_frame frame = mdn_frame_of(NULL, slots, 2);
    observer seen = {.store = mdn_store_create(&options, NULL), .frame = &frame};
    REQUIRE(seen.store);
    mdn_listener listener = {.size = sizeof listener,
                             .context = &seen,
                             .prepare_roots = clear_dead_slot,
                             .after_collection = walk_heap,
                             .allocation = count_allocation};
    REQUIRE(mdn_store_listen(seen.store, &listener) == MDN_OK);
    mdn_value garbage = mdn_store_malloc(seen.store, &frame, mdn_shape_of(0, 0, 0), NULL);
    for (int count = 0; count < 10; count++) {
        slots[0] = mdn_store_malloc(seen.store, &frame, mdn_shape_of(5, 1, 0), slots);
        slots[1] = garbage;
    }
    CU_ASSERT_EQUAL(mdn_store_collect(seen.store, &frame), MDN_OK);
    CU_ASSERT_EQUAL(seen.allocations, 10);
    CU_ASSERT_EQUAL(seen.walked, 10);
    mdn_store_unlisten(seen.store, &seen);
    mdn_store_malloc(seen.store, &frame, mdn_shape_of(5, 0, 0), NULL);
    CU_ASSERT_EQUAL(seen.allocations, 10);
    mdn_store_destroy(seen.store);
}

COLLECTOR_TEST(a_pinned_object_can_be_found_from_its_address) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector->name;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    mdn_value root = mdn_store_malloc_pinned(store, NULL, mdn_shape_of(3, 1, 0), NULL);
    mdn_frame frame = mdn_frame_of(NULL, &root, 1);
    const void *address = mdn_header(root);
    mdn_value copy = root;
    root = mdn_object_at(address);
    mdn_store_update(store, root, 0, root);
    CU_ASSERT_EQUAL(mdn_store_collect(store, &frame), MDN_OK);
    CU_ASSERT(mdn_same(mdn_store_apply(store, copy, 0), mdn_object_at(address)));
    mdn_store_destroy(store);
}
