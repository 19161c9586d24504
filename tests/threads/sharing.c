/* What a host with several threads is told. The oracle's own threads test the heap itself. */
#include "tests/gc/fixture.h"

#include <midden/threads.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct guest {
    mdn_store *first_store;
    pthread_t thread;
    bool has_attached;
    bool may_go;
    mdn_status status;
} guest;

static void start(fixture *test, guest *visitor, void *(*body)(void *)) {
    *visitor = (guest){.first_store = test->store};
    REQUIRE(pthread_create(&visitor->thread, NULL, body, visitor) == 0);
}

static void join(fixture *test, const guest *visitor) {
    mdn_thread_leave(test->store, &test->frame);
    pthread_join(visitor->thread, NULL);
    mdn_thread_enter(test->store);
}

static void await(const bool *flag) {
    while (!__atomic_load_n(flag, __ATOMIC_ACQUIRE)) {
        sched_yield();
    }
}

static mdn_store *attach(guest *visitor) {
    mdn_store *store = mdn_thread_attach(visitor->first_store, "guest", NULL);
    __atomic_store_n(&visitor->has_attached, true, __ATOMIC_RELEASE);
    return store;
}

/* Standard error, for as long as a test listens to it. */
typedef struct wiretap {
    FILE *file;
    int original;
} wiretap;

static wiretap tap_errors(void) {
    wiretap tap = {tmpfile(), dup(STDERR_FILENO)};
    REQUIRE(tap.file && dup2(fileno(tap.file), STDERR_FILENO) >= 0);
    return tap;
}

static bool has_heard(wiretap tap, const char *words) {
    char text[1024] = "";
    return pread(fileno(tap.file), text, sizeof text - 1, 0) > 0 && strstr(text, words);
}

static void end_tap(wiretap tap) {
    dup2(tap.original, STDERR_FILENO);
    close(tap.original);
    fclose(tap.file);
}

static void *exit_while_attached(void *visitor) {
    return mdn_thread_attach(((guest *)visitor)->first_store, NULL, NULL);
}

COLLECTOR_TEST(a_thread_that_exits_while_attached_is_named_and_holds_up_nothing) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){0});
    wiretap tap = tap_errors();
    guest visitor;
    start(&test, &visitor, exit_while_attached);
    join(&test, &visitor);
    CU_ASSERT(has_heard(tap, "thread 'number 2' exited while attached"));
    end_tap(tap);
    CU_ASSERT_EQUAL(collect(&test)->live_objects, 0);
    fixture_close(&test);
}

static wiretap complaints;

static void *stop_only_when_named(void *visitor) {
    mdn_store *store = attach(visitor);
    while (!has_heard(complaints, "for thread 'guest' to stop")) {
        usleep(10000);
    }
    mdn_thread_detach(store);
    return NULL;
}

TEST(a_thread_that_fails_to_stop_is_named_and_the_wait_counts_as_a_pause) {
    fixture test;
    fixture_open(&test, mdn_collector_at(0), (mdn_store_options){0});
    complaints = tap_errors();
    guest visitor;
    start(&test, &visitor, stop_only_when_named);
    await(&visitor.has_attached);
    const mdn_statistics *statistics = collect(&test);
    CU_ASSERT(statistics->stop_wait_ns > 1000000000 &&
              statistics->gc_ns >= statistics->stop_wait_ns);
    join(&test, &visitor);
    end_tap(complaints);
    fixture_close(&test);
}

static void *poll_with_a_box(void *argument) {
    guest *visitor = argument;
    mdn_store *store = attach(visitor);
    mdn_value box = mdn_from_int(7);
    box = mdn_store_malloc(store, NULL, mdn_shape_of(TYPE_BOX, 1, 0), &box);
    mdn_frame roots = mdn_frame_of(NULL, &box, 1);
    while (!__atomic_load_n(&visitor->may_go, __ATOMIC_ACQUIRE)) {
        mdn_store_poll(store, &roots);
    }
    visitor->status = int_in(box, 0) == 7 ? MDN_OK : MDN_ERROR_CORRUPT;
    mdn_thread_detach(store);
    return NULL;
}

COLLECTOR_TEST(a_polling_thread_lets_collections_run_and_keeps_its_roots) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.stress = 50});
    guest visitor;
    start(&test, &visitor, poll_with_a_box);
    await(&visitor.has_attached);
    make_garbage(&test, 64 * KIB);
    collect(&test);
    __atomic_store_n(&visitor.may_go, true, __ATOMIC_RELEASE);
    join(&test, &visitor);
    CU_ASSERT_EQUAL(visitor.status, MDN_OK);
    fixture_close(&test);
}

static void *ask_for_too_much(void *argument) {
    guest *visitor = argument;
    mdn_store *store = attach(visitor);
    mdn_store_malloc(store, NULL, mdn_shape_of(TYPE_VECTOR, 0, 4 * MIB - KIB), NULL);
    visitor->status = mdn_store_error(store)->status;
    mdn_thread_detach(store);
    return NULL;
}

COLLECTOR_TEST(running_out_of_memory_is_one_threads_error) {
    fixture test;
    fixture_open(&test, collector, (mdn_store_options){.heap_limit = 4 * MIB});
    test.roots[0] = make_list(&test, 1000);
    guest visitor;
    start(&test, &visitor, ask_for_too_much);
    join(&test, &visitor);
    CU_ASSERT(visitor.status == MDN_ERROR_MEMORY && mdn_store_error(test.store)->status == MDN_OK);
    test.roots[1] = make_list(&test, 1000);
    CU_ASSERT(is_list_of(test.roots[0], 1000) && is_list_of(test.roots[1], 1000));
    fixture_close(&test);
}
