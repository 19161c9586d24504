/* Stores and interpreters on separate threads share nothing. ThreadSanitizer is the judge. */
#include "stress/workloads/workload.h"
#include "tests/support/unit.h"

#include <midden/interp.h>
#include <pthread.h>
#include <string.h>

enum { THREADS = 3 };

typedef struct worker {
    const mdn_collector *collector;
    bool (*work)(mdn_store *store);
    bool succeeded;
} worker;

static void *run_worker(void *context) {
    worker *self = context;
    mdn_store_options options = mdn_store_defaults();
    options.custom = self->collector;
    options.heap_limit = self->collector->traits & MDN_TRAIT_INCOMPLETE ? 0 : 2 << 20;
    mdn_store *store = mdn_store_create(&options, NULL);
    self->succeeded = store && self->work(store) && mdn_store_collect(store, NULL) == MDN_OK;
    mdn_store_destroy(store);
    return NULL;
}

static void run_on_threads(const mdn_collector *collector, bool (*work)(mdn_store *store)) {
    pthread_t threads[THREADS];
    worker workers[THREADS];
    for (size_t index = 0; index < THREADS; index++) {
        workers[index] = (worker){collector, work, false};
        REQUIRE(pthread_create(&threads[index], NULL, run_worker, &workers[index]) == 0);
    }
    for (size_t index = 0; index < THREADS; index++) {
        pthread_join(threads[index], NULL);
        CU_ASSERT(workers[index].succeeded);
    }
}

static bool run_workloads(mdn_store *store) {
    FILE *out = fopen("/dev/null", "we");
    bool succeeded = out != NULL;
    for (size_t index = 0; succeeded && workload_at(index); index++) {
        workload_result result;
        succeeded = workload_run(workload_at(index), store, (workload_settings){.scale = 0.0003},
                                 out, &result) == MDN_OK;
    }
    return out && fclose(out) == 0 && succeeded;
}

static bool run_program(mdn_store *store) {
    static const char source[] =
        "(define (symbols n) (if (= n 0) '() (cons (string->symbol (number->string n))"
        "                                          (symbols (- n 1)))))"
        "(do ((round 0 (+ round 1))) ((= round 100)) (symbols 500))"
        "(list (guard (error (#t 'caught)) (car 1)) (expt 3 50) (string-upcase \"é\") (/ 1. 8))";
    mdn_interp *interp = mdn_interp_create(store, NULL, NULL);
    if (!interp) {
        return false;
    }
    char text[64] = "";
    mdn_value value;
    if (mdn_interp_run_source(interp, "thread", source, strlen(source), &value) == MDN_OK) {
        mdn_interp_to_text(interp, value, text, sizeof text);
    }
    mdn_interp_destroy(interp);
    return strcmp(text, "(caught 717897987691852588770249 É 0.125)") == 0;
}

COLLECTOR_TEST(a_heap_large_enough_for_a_helper_thread) {
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.heap_limit = 128 << 20;
    mdn_store *store = mdn_store_create(&options, NULL);
    REQUIRE(store);
    mdn_value chain = MDN_NONE;
    mdn_frame frame = mdn_frame_of(NULL, &chain, 1);
    for (size_t made = 0; made < 8000; made++) {
        chain = mdn_store_malloc(store, &frame, mdn_shape_of(1, 1, 4000), &chain);
    }
    CU_ASSERT_EQUAL(mdn_store_collect(store, &frame), MDN_OK);
    CU_ASSERT_EQUAL(mdn_store_statistics(store)->live_objects, 8000);
    mdn_store_destroy(store);
}

COLLECTOR_TEST(stores_on_separate_threads) {
    run_on_threads(collector, run_workloads);
}

COLLECTOR_TEST(interpreters_on_separate_threads) {
    run_on_threads(collector, run_program);
}
