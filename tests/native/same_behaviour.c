/* What is hard to reach from generated programs comes out the same with native code and without. */
#include "tests/vm/session.h"

#include <midden/events.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* (host text) runs the text, as a host may from any of its functions. */
static mdn_status run_text(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    (void)context;
    char text[256];
    mdn_interp_to_text(interp, frame->slots[0], text, sizeof text);
    return mdn_interp_run_source(interp, "host", text, strlen(text), result);
}

static mdn_status interrupt(mdn_interp *interp, mdn_frame *frame, void *context,
                            mdn_value *result) {
    (void)frame;
    (void)context;
    (void)result;
    mdn_interp_interrupt(interp);
    return MDN_OK;
}

typedef struct trial {
    mdn_store_options store;
    mdn_interp_options interp;
    const char *text;
    char *seen; /* the result, the report and the steps */
} trial;

static void *attempt(void *argument) {
    trial *run = argument;
    session live;
    session_open(&live, run->store, run->interp);
    mdn_interp_define(live.interp, "host", 1, run_text, NULL);
    mdn_interp_define(live.interp, "interrupt", 0, interrupt, NULL);
    const char *result = session_run(&live, run->text);
    const mdn_outcome *outcome = mdn_interp_outcome(live.interp);
    REQUIRE(asprintf(&run->seen, "%s\n%s%zu", result, outcome->report, (size_t)outcome->steps) > 0);
    session_close(&live);
    return NULL;
}

/* The result must also begin with `expected`. The thread's stack is small, to bound its use. */
static void expect_same(trial run, const char *expected) {
    char *seen[3];
    for (mdn_jit jit = MDN_JIT_ON; jit <= MDN_JIT_EAGER; jit++) {
        pthread_attr_t attributes;
        pthread_t thread;
        pthread_attr_init(&attributes);
        pthread_attr_setstacksize(&attributes, 1 << 20);
        run.interp.jit = jit;
        REQUIRE(pthread_create(&thread, &attributes, attempt, &run) == 0);
        pthread_join(thread, NULL);
        pthread_attr_destroy(&attributes);
        seen[jit] = run.seen;
    }
    if (strncmp(seen[0], expected, strlen(expected)) != 0 || strcmp(seen[0], seen[1]) != 0 ||
        strcmp(seen[1], seen[2]) != 0) {
        fprintf(stderr, "%s\non: %s\noff: %s\neager: %s\n", run.text, seen[0], seen[1], seen[2]);
        CU_FAIL("native code differs");
    }
    for (size_t index = 0; index < 3; index++) {
        free(seen[index]);
    }
}

static trial trial_of(const mdn_collector *collector, const char *text) {
    return (trial){session_store(collector, 0), mdn_interp_defaults(), text, NULL};
}

COLLECTOR_TEST(the_stack_overflows_at_the_same_depth) {
    trial run = trial_of(collector, "(define depth 0)"
                                    "(define (down) (set! depth (+ depth 1)) (cons 1 (down)))"
                                    "(define (try) (guard (e (#t depth)) (down)))"
                                    "(list 'depths (try) (try))");
    run.interp.stack_limit = 3 << 20;
    expect_same(run, "(depths ");
}

COLLECTOR_TEST(a_deep_recursion_keeps_its_values_through_collections) {
    expect_same(trial_of(collector,
                         "(define (down n x) (if (= n 0) (begin (collect-garbage) 0.)"
                         "  (let ((kept (list x))) (+ (down (- n 1) (+ x 1.)) (car kept)))))"
                         "(define (plain n) (if (= n 0) 0 (+ 1 (plain (- n 1)))))"
                         "(list (down 50000 0.) (plain 20000) (plain 200000))"),
                "(1249975000.0 20000 200000)");
}

TEST(a_segment_for_very_many_arguments_does_not_deepen_the_c_stack) {
    expect_same(trial_of(NULL, "(define (down n) (if (= n 0) 0 (+ 1 (down (- n 1)))))"
                               "(define (both n) (if (= n 0) (begin (host \"1\") (down 200000))"
                               "                     (+ 1 (both (- n 1)))))"
                               "(apply (lambda all (+ (down 200000) (both 10) (down 200000)))"
                               "       (make-list 900000 0))"),
                "600010");
}

COLLECTOR_TEST(large_objects_have_their_true_lengths) {
    expect_same(trial_of(collector,
                         "(define (total size length make ref set value number)"
                         "  (let ((all (make size)))"
                         "    (do ((i 0 (+ i 1))) ((= i (length all))) (set all i (value i)))"
                         "    (do ((i 0 (+ i 1)) (sum 0 (+ sum (number (ref all i)))))"
                         "        ((= i (length all)) (guard (e (#t sum)) (ref all i))))))"
                         "(define (each size) (list"
                         "  (total size (lambda (v) (vector-length v)) make-vector"
                         "    (lambda (v i) (vector-ref v i)) (lambda (v i x) (vector-set! v i x))"
                         "    (lambda (i) (list i)) car)"
                         "  (total size (lambda (s) (string-length s)) make-string"
                         "    (lambda (s i) (string-ref s i)) (lambda (s i x) (string-set! s i x))"
                         "    (lambda (i) #\\x1) char->integer)"
                         "  (total size (lambda (b) (bytevector-length b)) make-bytevector"
                         "    (lambda (b i) (bytevector-u8-ref b i))"
                         "    (lambda (b i x) (bytevector-u8-set! b i x)) (lambda (i) 2) +)))"
                         "(each 3000) (each 16383) (each 16384) (each 65535) (each 66000)"),
                "(2177967000 66000 132000)");
}

TEST(a_walk_of_a_circular_list_ends_in_the_primitive_s_error) {
    expect_same(trial_of(NULL, "(define ring (list '(a) '(b))) (set-cdr! (cdr ring) ring)"
                               "(define (try f) (guard (e (#t 'no)) (f)))"
                               "(map try (list (lambda () (length ring)) (lambda () (memq 'c ring))"
                               "  (lambda () (assq 'c ring)) (lambda () (apply + ring))))"),
                "(no no no no)");
}

COLLECTOR_TEST(a_host_s_function_may_redefine_what_its_caller_has_built_in) {
    expect_same(trial_of(collector,
                         "(define step 1) (define (next n) (+ n step))"
                         "(define (count i n)"
                         "  (cond ((= i 6000) n)"
                         "        (else (when (= i 2000) (host \"(define step 2)\"))"
                         "              (when (= i 4000) (host \"(define (next n) (+ n .5))\"))"
                         "              (count (+ i 1) (next n)))))"
                         "(count 0 0)"),
                "7000.0");
}

TEST(an_interrupt_ends_every_kind_of_loop) {
    static const char *const loops[] = {
        "(let loop ((i 0)) (when (= i 5000) (interrupt)) (loop (+ i 1)))",
        "(define (a i) (when (= i 5000) (interrupt)) ((car b) (+ i 1))) (define b (list a)) (a 0)",
        "(define (a i) (when (= i 5000) (interrupt)) (apply a (list (+ i 1)))) (a 0)"};
    for (size_t index = 0; index < sizeof loops / sizeof *loops; index++) {
        for (mdn_jit jit = MDN_JIT_ON; jit <= MDN_JIT_EAGER; jit++) {
            trial run = trial_of(NULL, loops[index]);
            run.interp.jit = jit;
            attempt(&run);
            CU_ASSERT(strncmp(run.seen, "!interrupted", strlen("!interrupted")) == 0);
            free(run.seen);
        }
    }
}

TEST(a_budget_runs_out_at_the_same_step) {
    trial run = trial_of(NULL, "(define (f . all) (+ 1 (apply max all)))"
                               "(let loop ((n 0)) (loop (apply f (map abs (list n)))))");
    run.interp.step_limit = 50000;
    expect_same(run, "!");
}

COLLECTOR_TEST(memory_runs_out_at_the_same_object) {
    trial run = trial_of(collector, "(define count 0)"
                                    "(guard (e (#t (list 'made count)))"
                                    "  (let grow ((all '()) (x 1e30))"
                                    "    (set! count (+ count 1))"
                                    "    (grow (cons x all) (* x 1.001))))");
    run.store.max_objects = 5000;
    expect_same(run, strcmp(collector->name, "nogc") == 0 ? "!" : "(made ");
}
