/* Hosts with rooting bugs, and what checked mode says about them. */
#include "tests/support/unit.h"

#include <midden/threads.h>
#include <midden/weak.h>
#include <pthread.h>
#include <setjmp.h>
#include <string.h>

#define STEP __attribute__((noinline)) static

static jmp_buf escape;
static char latest_report[32768];
static mdn_store *store;
static mdn_value slots[2];
static mdn_frame roots;

void take_report(const char *report) {
    snprintf(latest_report, sizeof latest_report, "%s", report);
    longjmp(escape, 1);
}

#define EXPECT_REPORT(statement)                                                                   \
    do {                                                                                           \
        latest_report[0] = '\0';                                                                   \
        if (setjmp(escape) == 0) {                                                                 \
            statement;                                                                             \
        }                                                                                          \
    } while (0)

static bool report_has_in_order(const char *const *parts) {
    const char *rest = latest_report;
    for (; *parts && rest; parts++) {
        rest = strstr(rest, *parts);
    }
    if (!rest) {
        fprintf(stderr, "\nno '%s' in its place in:\n%s", parts[-1], latest_report);
    }
    return rest != NULL;
}

#define REPORT_SAYS(...) CU_ASSERT(report_has_in_order((const char *const[]){__VA_ARGS__, NULL}))

/* Returns false for a collector that never frees, under which no reference goes stale. */
static bool begin(const mdn_collector *collector, size_t stress) {
    mdn_store_destroy(store);
    mdn_store_options options = mdn_store_defaults();
    options.collector = collector->name;
    options.stress = stress;
    store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    slots[0] = slots[1] = MDN_NONE;
    roots = mdn_frame_of(NULL, slots, 2);
    return !(collector->traits & MDN_TRAIT_INCOMPLETE);
}

STEP mdn_value make_victim(void) {
    return mdn_store_malloc(store, &roots, mdn_shape_of(7, 2, 0), NULL);
}

STEP mdn_value make_bystander(void) {
    return mdn_store_malloc(store, &roots, mdn_shape_of(7, 2, 0), (mdn_value[]){{2}, {4}});
}

STEP void collect_on_request(void) {
    REQUIRE(mdn_store_collect(store, &roots) == MDN_OK);
}

STEP void read_slot(mdn_value object) {
    mdn_store_apply(store, object, 0);
}

COLLECTOR_TEST(a_freed_object_is_reported_with_three_backtraces) {
    if (!begin(collector, 0)) {
        return;
    }
    mdn_value victim = make_victim();
    slots[0] = make_bystander();
    EXPECT_REPORT(read_slot(victim));
    REPORT_SAYS("type 7 with 2 slots", "freed\n", "allocated at:", "make_victim",
                "freed during:", "make_bystander", "used at:", "read_slot");
    CU_ASSERT_PTR_NULL(strstr(latest_report, "mdn_checked"));
}

COLLECTOR_TEST(an_old_copy_of_a_root_is_reported_exactly_if_the_object_moved) {
    begin(collector, 0);
    make_bystander(); /* garbage ahead of it, for a sliding collector */
    slots[1] = make_bystander();
    mdn_value copy = slots[0] = make_victim();
    const void *address = mdn_header(copy);
    slots[1] = MDN_NONE;
    collect_on_request();
    bool moved = mdn_header(slots[0]) != address;
    CU_ASSERT_EQUAL(moved, (collector->traits & MDN_TRAIT_MOVING) != 0);
    make_bystander(); /* a semi-space brings it back to where it was */
    EXPECT_REPORT(read_slot(copy));
    if (moved) {
        REPORT_SAYS("make_victim", "moved during:", "collect_on_request", "used at:", "read_slot");
    } else {
        CU_ASSERT_STRING_EQUAL(latest_report, "");
    }
}

COLLECTOR_TEST(a_reused_address_does_not_hide_a_stale_reference) {
    if (!begin(collector, 0)) {
        return;
    }
    mdn_value victim = make_victim();
    const void *address = mdn_header(victim);
    bool reused = false;
    for (int attempt = 0; attempt < 5000 && !reused; attempt++) {
        reused = mdn_header(make_bystander()) == address;
    }
    CU_ASSERT(reused);
    EXPECT_REPORT(read_slot(victim));
    REPORT_SAYS("make_victim", "freed during:", "make_bystander");
}

static void ignore_death(mdn_store *owner, mdn_frame *frame, void *context) {
    (void)owner, (void)frame, (void)context;
}

STEP void use_in_way(int way, mdn_value stale) {
    mdn_shape one = mdn_shape_of(0, 1, 0);
    switch (way) {
    case 0:
        return (void)mdn_type(stale);
    case 1:
        return (void)mdn_bytes(stale);
    case 2:
        return (void)mdn_slots(stale);
    case 3:
        return (void)mdn_same(slots[0], stale);
    case 4:
        return mdn_store_update(store, stale, 0, MDN_NONE);
    case 5:
        return mdn_store_update(store, slots[0], 0, stale);
    case 6:
        return (void)mdn_store_malloc(store, &roots, one, &stale);
    case 7:
        return (void)mdn_store_malloc_filled(store, &roots, one, stale);
    case 8:
        return (void)mdn_store_malloc_static(store, one, &stale);
    case 9:
        return (void)mdn_handle_create(store, stale);
    case 10:
        return (void)mdn_ephemeron_create(store, &roots, 0, slots[0], stale);
    case 11:
        return (void)mdn_finalizer_attach(store, stale, MDN_NONE, ignore_death, NULL);
    case 12:
        return (void)mdn_store_identity(store, stale);
    case 13:
        return (void)mdn_store_copy(store, slots[0], 0, stale, 0, 1);
    case 14:
        return (void)mdn_store_fill(store, slots[0], 0, 1, stale);
    case 15:
        return (void)mdn_store_clone(store, &roots, stale, 1, 0);
    case 16:
        return (void)mdn_store_malloc_aligned(store, &roots, one, &stale, 64);
    case 17:
        return (void)mdn_store_malloc_unmeasured(store, one, &stale);
    case 18:
        return (void)mdn_store_set_external(store, stale, 1);
    case 19:
        return (void)mdn_finalizer_detach(store, stale, ignore_death, NULL);
    case 20:
        return (void)mdn_store_compare_and_swap(store, slots[0], 0, stale, MDN_NONE);
    case 21:
        return (void)mdn_store_acquire(store, stale, 0);
    default:
        slots[1] = stale; /* rooted too late */
        mdn_store_collect(store, &roots);
    }
}

COLLECTOR_TEST(every_kind_of_use_is_reported) {
    for (volatile int way = 0; way <= 22 && begin(collector, 0); way++) {
        mdn_value victim = make_victim();
        slots[0] = make_bystander();
        EXPECT_REPORT(use_in_way(way, victim));
        REPORT_SAYS("stale reference", "make_victim", "used at:", "use_in_way");
    }
}

COLLECTOR_TEST(a_write_that_bypasses_update_is_reported) {
    for (volatile int way = 0; way < 4; way++) {
        begin(collector, 0);
        slots[0] = make_victim();
        slots[1] = make_bystander();
        mdn_value *volatile places =
            way % 2 ? (mdn_value *)mdn_slots(slots[0]) : mdn_gc_slots(slots[0]);
        places[1] = slots[1];
        if (way < 2) {
            EXPECT_REPORT(collect_on_request());
        } else {
            EXPECT_REPORT(mdn_store_apply(store, slots[0], 1));
        }
        REPORT_SAYS("bypassed mdn_store_update: slot 1 of an object of type 7", "make_victim",
                    "noticed at:");
        places[1] = MDN_NONE;
    }
}

COLLECTOR_TEST(a_slot_past_the_end_is_reported) {
    begin(collector, 0);
    slots[0] = make_victim();
    EXPECT_REPORT(mdn_store_update(store, slots[0], 2, MDN_NONE));
    REPORT_SAYS("slot 2 of an object of type 7, which has only 2");
}

COLLECTOR_TEST(a_poll_an_idle_call_and_leaving_may_all_collect) {
    for (volatile int way = 0; way < 3 && begin(collector, 0); way++) {
        mdn_value victim = make_victim();
        if (way == 0) {
            mdn_store_poll(store, &roots);
        } else if (way == 1) {
            mdn_store_idle(store, &roots, 1);
        } else {
            mdn_thread_leave(store, &roots);
            mdn_thread_enter(store);
        }
        EXPECT_REPORT(read_slot(victim));
        REPORT_SAYS("stale reference", "make_victim", "used at:", "read_slot");
    }
}

STEP mdn_handle *make_destroyed_handle(void) {
    mdn_handle *handle = mdn_handle_create(store, make_victim());
    mdn_handle_destroy(store, handle);
    return handle;
}

COLLECTOR_TEST(a_destroyed_handle_is_reported_with_the_function_that_met_it) {
    begin(collector, 0);
    mdn_handle *handle = make_destroyed_handle();
    mdn_handle_create(store, MDN_NONE);
    EXPECT_REPORT(mdn_handle_destroy(store, handle));
    REPORT_SAYS("mdn_handle_destroy: the handle was destroyed already", "make_destroyed_handle");
    EXPECT_REPORT(read_slot(handle->value));
    REPORT_SAYS("mdn_store_apply: ", "destroyed handle", "make_destroyed_handle", "read_slot");
    mdn_value tombstone = handle->value;
    handle->value = MDN_NONE;
    EXPECT_REPORT(collect_on_request());
    REPORT_SAYS("mdn_store_collect: a handle was written after", "make_destroyed_handle");
    handle->value = tombstone;
}

COLLECTOR_TEST(a_chain_that_is_resumed_twice_is_reported) {
    begin(collector, 0);
    mdn_parked *parked = mdn_frames_park(store, &roots);
    mdn_frames_resume(store, parked);
    EXPECT_REPORT(mdn_frames_resume(store, parked));
    REPORT_SAYS("mdn_frames_resume: the chain was resumed already");
}

COLLECTOR_TEST(a_thread_that_has_left_may_touch_only_pinned_bytes) {
    begin(collector, 0);
    slots[0] = make_victim();
    mdn_value pinned = slots[1] =
        mdn_store_malloc_pinned(store, &roots, mdn_shape_of(0, 1, 8), NULL);
    mdn_thread_leave(store, &roots);
    EXPECT_REPORT(mdn_bytes(pinned));
    CU_ASSERT_STRING_EQUAL(latest_report, "");
    EXPECT_REPORT(read_slot(pinned));
    REPORT_SAYS("mdn_store_apply: thread 'first' uses the heap between mdn_thread_leave");
    EXPECT_REPORT(mdn_bytes(slots[0]));
    REPORT_SAYS("mdn_bytes", "thread 'first' uses the heap between");
    EXPECT_REPORT(make_bystander());
    REPORT_SAYS("mdn_store_malloc: thread 'first' uses the heap between", "make_bystander");
    mdn_thread_enter(store);
}

static void *borrow_the_first_store(void *unused) {
    mdn_store *own = mdn_thread_attach(store, "borrower", NULL);
    EXPECT_REPORT(make_bystander());
    REPORT_SAYS("mdn_store_malloc: thread 'borrower' uses the store of thread 'first'",
                "make_bystander");
    mdn_thread_detach(own);
    EXPECT_REPORT(make_bystander());
    REPORT_SAYS("a thread that is not attached uses the store of thread 'first'");
    EXPECT_REPORT(read_slot(slots[0]));
    REPORT_SAYS("mdn_store_apply: a thread that is not attached uses an object");
    return unused;
}

COLLECTOR_TEST(a_thread_that_uses_the_store_of_another_is_named) {
    begin(collector, 0);
    slots[0] = make_victim();
    pthread_t thread;
    mdn_thread_leave(store, &roots);
    REQUIRE(pthread_create(&thread, NULL, borrow_the_first_store, NULL) == 0);
    pthread_join(thread, NULL);
    mdn_thread_enter(store);
    mdn_thread_detach(store);
    EXPECT_REPORT(mdn_thread_detach(store));
    REPORT_SAYS("mdn_thread_detach: thread 'first' has detached");
}

TEST(conservative_roots_are_refused_with_the_reason) {
    mdn_store_options options = mdn_store_defaults();
    options.conservative = 1;
    mdn_error error;
    CU_ASSERT_PTR_NULL(mdn_store_create(&options, &error));
    CU_ASSERT(error.status == MDN_ERROR_USAGE && strstr(error.message, "MDN_CHECKED"));
}

static const mdn_collector *collector_named(const char *name) {
    size_t index = 0;
    while (strcmp(mdn_collector_at(index)->name, name) != 0) {
        index++;
    }
    return mdn_collector_at(index);
}

TEST(a_reference_from_another_store_is_reported) {
    begin(collector_named("mark-sweep"), 0);
    mdn_store *other = mdn_store_create(NULL, NULL);
    REQUIRE(other);
    EXPECT_REPORT(mdn_handle_create(other, make_victim()));
    REPORT_SAYS("another store");
    mdn_store_destroy(other);
}

TEST(a_reference_stays_stale_when_its_generation_would_wrap) {
    begin(collector_named("semi-space"), 0);
    mdn_value copy = slots[0] = make_victim();
    for (int move = 0; move < 1 << 16; move++) {
        collect_on_request();
    }
    CU_ASSERT_EQUAL(mdn_type(slots[0]), 7);
    EXPECT_REPORT(read_slot(copy));
    REPORT_SAYS("make_victim", "moved during:", "collect_on_request");
}

TEST(a_reference_stays_stale_when_its_record_is_used_again) {
    begin(collector_named("mark-sweep"), 1000);
    mdn_value victim = make_victim();
    for (int count = 0; count < 300000; count++) {
        make_bystander();
    }
    EXPECT_REPORT(read_slot(victim));
    REPORT_SAYS("stale reference", "too long ago", "read_slot");
}
