#include "scenario.h"

#include <midden/weak.h>
#include <stdio.h>
#include <stdlib.h>

static void print_text(void *pointer, char *buffer, size_t size) {
    snprintf(buffer, size, "%s", (const char *)pointer);
}

static void count_death(void *pointer) {
    ++*(size_t *)pointer;
}

static const mdn_host_type label_type = {sizeof label_type, "label", 2, print_text, NULL};
static const mdn_host_type owner_type = {sizeof owner_type, "owner", 0, NULL, free};
static const mdn_host_type mortal_type = {sizeof mortal_type, "mortal", 1, NULL, count_death};

SCENARIO(a_host_object_has_a_name_a_checked_pointer_and_slots) {
    static char text[] = "λ\xff";
    void *pointer = NULL;
    TRY(mdn_interp_from_pointer(interp, roots, &label_type, text, &kept[0]));
    TRY(mdn_interp_from_text(interp, roots, "held", &kept[1]));
    TRY(mdn_interp_set(interp, kept[0], 1, kept[1]));
    TRY(mdn_interp_from_list(interp, roots, kept, 1, &kept[1]));
    TRY(expect_shown(interp, kept[1], "(#<label λ>)"));
    TRY(mdn_interp_get(interp, kept[0], 0, &kept[1]));
    TRY(mdn_interp_get(interp, kept[0], 1, &kept[2]));
    CU_ASSERT(!mdn_interp_to_boolean(kept[1]) && mdn_interp_kind(kept[0]) == MDN_KIND_HOST);
    CU_ASSERT(mdn_interp_to_pointer(kept[0], &label_type, &pointer) && pointer == text);
    CU_ASSERT(!mdn_interp_to_pointer(kept[0], &owner_type, NULL));
    CU_ASSERT(!mdn_interp_to_pointer(kept[2], &label_type, NULL));
    TRY(expect_shown(interp, kept[2], "held"));
    TRY(expect_misuse(interp, mdn_interp_release(interp, small(1)),
                      "mdn_interp_release: expected a host object, got 1"));
    return expect_misuse(
        interp, mdn_interp_from_pointer(interp, roots, &(mdn_host_type){0}, NULL, &kept[0]),
        "mdn_interp_from_pointer: expected a type whose size is sizeof(mdn_host_type)");
}

/* The sanitizers see a pointer that is freed twice or never. */
SCENARIO(a_pointer_is_finalized_once_unless_wrapping_it_failed) {
    for (size_t index = 0; index < 3; index++) {
        void *owned = strdup("owned");
        mdn_status status =
            mdn_interp_from_pointer(interp, roots, &owner_type, owned, &kept[index]);
        if (status != MDN_OK) {
            free(owned);
            return status;
        }
    }
    TRY(expect_shown(interp, kept[1], "#<owner>"));
    TRY(mdn_interp_release(interp, kept[1]));
    TRY(mdn_interp_release(interp, kept[1]));
    CU_ASSERT(!mdn_interp_to_pointer(kept[1], &owner_type, NULL));
    return expect_shown(interp, kept[1], "#<owner released>");
}

COLLECTOR_TEST(host_objects_are_finalized_when_dead_or_with_the_interpreter) {
    enum { OBJECTS = 9 };
    session live;
    session_open(&live, session_store(collector, 1), mdn_interp_defaults());
    size_t deaths[OBJECTS] = {0};
    for (size_t index = 0; index < OBJECTS; index++) {
        mdn_value object;
        REQUIRE(mdn_interp_from_pointer(live.interp, NULL, &mortal_type, &deaths[index], &object) ==
                MDN_OK);
        REQUIRE(mdn_interp_set(live.interp, object, 0, object) == MDN_OK);
        REQUIRE(mdn_interp_set_global(live.interp, index < 4 ? "a" : "b", object) == MDN_OK);
    }
    session_run(&live, "(collect-garbage)");
    for (size_t index = 0; index < OBJECTS; index++) {
        bool is_held = index == 3 || index == OBJECTS - 1;
        CU_ASSERT_EQUAL(deaths[index], !is_held && !(collector->traits & MDN_TRAIT_INCOMPLETE));
    }
    REQUIRE(mdn_interp_set_global(live.interp, "a", small(0)) == MDN_OK);
    mdn_interp_destroy(live.interp);
    REQUIRE(mdn_store_collect(live.store, NULL) == MDN_OK);
    mdn_store_run_finalizers(live.store, NULL);
    for (size_t index = 0; index < OBJECTS; index++) {
        CU_ASSERT_EQUAL(deaths[index], 1);
    }
    mdn_store_destroy(live.store);
}
