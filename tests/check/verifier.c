/* The verifier against a host that really corrupts the heap. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

enum { OUTER_TYPE = 7, INNER_TYPE = 8 };

/* A root, whose slot 1 holds an inner object of three slots. */
typedef struct scene {
    mdn_store *store;
    mdn_value root;
    mdn_frame frame;
    char report[8192];
} scene;

static void keep_report(void *context, const char *report) {
    scene *self = context;
    snprintf(self->report, sizeof self->report, "%s", report);
}

static mdn_value make(scene *self, uint16_t type, size_t slots) {
    mdn_value object =
        mdn_store_malloc(self->store, &self->frame, mdn_shape_of(type, slots, 0), NULL);
    REQUIRE(mdn_is_ref(object));
    return object;
}

static mdn_value inner(const scene *self) {
    return mdn_store_apply(self->store, self->root, 1);
}

static void set_up(scene *self, const mdn_collector *collector) {
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector->name;
    options.verify = true;
    options.stress = 1000; /* for the poison */
    *self = (scene){.store = mdn_store_create(&options, NULL)};
    REQUIRE(self->store);
    mdn_listener listener = {.size = sizeof listener, .context = self, .corruption = keep_report};
    REQUIRE(mdn_store_listen(self->store, &listener) == MDN_OK);
    self->frame = mdn_frame_of(NULL, &self->root, 1);
    self->root = make(self, OUTER_TYPE, 2);
    mdn_value child = make(self, INNER_TYPE, 3);
    mdn_store_update(self->store, self->root, 1, child);
    REQUIRE(mdn_store_collect(self->store, &self->frame) == MDN_OK);
}

__attribute__((noinline)) static void expect_report_on_inner_slot(scene *self) {
    char place[64];
    snprintf(place, sizeof place, "slot 2 of object %p", (void *)mdn_header(inner(self)));
    CU_ASSERT_EQUAL(mdn_store_collect(self->store, &self->frame), MDN_ERROR_CORRUPT);
    CU_ASSERT_PTR_NOT_NULL(strstr(mdn_store_error(self->store)->message, place));
    CU_ASSERT_PTR_NOT_NULL(strstr(self->report, "slot 1 of object"));
    CU_ASSERT_PTR_NOT_NULL(strstr(self->report, "(type 7, 2 slots)"));
    CU_ASSERT_PTR_NOT_NULL(strstr(self->report, "expect_report_on_inner_slot"));
    CU_ASSERT_FALSE(mdn_is_ref(mdn_store_malloc(self->store, NULL, mdn_shape_of(0, 0, 0), NULL)));
    mdn_store_destroy(self->store);
}

COLLECTOR_TEST(reports_a_wild_reference) {
    scene self;
    set_up(&self, collector);
    uint64_t not_in_the_heap = 0;
    mdn_gc_slots(inner(&self))[2] = mdn_object_at(&not_in_the_heap);
    expect_report_on_inner_slot(&self);
}

COLLECTOR_TEST(reports_a_damaged_header) {
    scene self;
    set_up(&self, collector);
    mdn_value victim = make(&self, 0, 1);
    mdn_store_update(self.store, inner(&self), 2, victim);
    *mdn_header(victim) = 0;
    expect_report_on_inner_slot(&self);
}

COLLECTOR_TEST(reports_a_reference_to_a_freed_object) {
    if (collector->traits & MDN_TRAIT_INCOMPLETE) {
        return;
    }
    scene self;
    set_up(&self, collector);
    mdn_value unrooted = make(&self, 0, 1);
    REQUIRE(mdn_store_collect(self.store, &self.frame) == MDN_OK);
    mdn_gc_slots(inner(&self))[2] = unrooted;
    expect_report_on_inner_slot(&self);
}

COLLECTOR_TEST(reports_a_write_that_the_barrier_needed) {
    if (!(collector->traits & (MDN_TRAIT_GENERATIONAL | MDN_TRAIT_COUNTING))) {
        return;
    }
    scene self;
    set_up(&self, collector);
    mdn_value young = make(&self, 0, 1);
    mdn_gc_slots(inner(&self))[2] = young;
    expect_report_on_inner_slot(&self);
}
