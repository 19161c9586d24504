#include "session.h"

#include <midden/weak.h>
#include <string.h>

static void open_stressed(session *live, const mdn_collector *collector) {
    session_open(live, session_store(collector, 1), mdn_interp_defaults());
}

/* (call-twice f x) is (f (f x)), called from C. */
static mdn_status call_twice(mdn_interp *interp, mdn_frame *frame, void *context,
                             mdn_value *result) {
    (void)context;
    mdn_status status = mdn_interp_call(interp, frame->slots[0], &frame->slots[1], 1, result);
    return status == MDN_OK ? mdn_interp_call(interp, frame->slots[0], result, 1, result) : status;
}

static mdn_status refuse(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    (void)frame;
    (void)result;
    return mdn_interp_fail(interp, context);
}

static mdn_status greet(mdn_interp *interp, mdn_frame *frame, void *context, mdn_value *result) {
    return mdn_interp_from_text(interp, frame, context, result);
}

static mdn_status interrupt(mdn_interp *interp, mdn_frame *frame, void *context,
                            mdn_value *result) {
    (void)frame;
    (void)context;
    (void)result;
    mdn_interp_interrupt(interp);
    return MDN_OK;
}

static mdn_status count_calls(mdn_interp *interp, mdn_frame *frame, void *context,
                              mdn_value *result) {
    (void)frame;
    (void)result;
    const char **names = context;
    CU_ASSERT_EQUAL(mdn_interp_backtrace(interp, names, 3), 3);
    return MDN_OK;
}

COLLECTOR_TEST(c_and_the_language_call_each_other) {
    session live;
    open_stressed(&live, collector);
    REQUIRE(mdn_interp_define(live.interp, "call-twice", 2, call_twice, NULL) == MDN_OK);
    REQUIRE(mdn_interp_define(live.interp, "refuse", -1, refuse, "no way") == MDN_OK);
    REQUIRE(mdn_interp_define(live.interp, "greet", 0, greet, "h\xc3\xa9") == MDN_OK);
    session_expect(&live, "(let ((kept (list 1))) (cons (call-twice list (greet)) kept))",
                   "(((h\xc3\xa9)) 1)");
    session_expect(&live, "(call-twice (lambda (x) (call-twice list x)) 0)", "((((0))))");
    session_expect(&live, "(guard (e (#t (error-object-message e))) (refuse 1 2))",
                   "refuse: no way");
    session_expect(&live, "(call-twice car 5)", "!call-twice: car: expected a pair, got 5");
    session_expect(&live, "(greet 1)", "!greet: expected 0 arguments, got 1");
    session_expect(&live, "(call/cc (lambda (k) (call-twice k 1)))",
                   "!call-twice: a continuation cannot jump into or out of a call from C");
    session_expect(&live, "(define (down x) (call-twice down x)) (down 0)",
                   "!call-twice: stack overflow: more than 200 nested calls from C");
    session_run(&live, "(call-twice exit 7) (car 0)");
    const mdn_outcome *outcome = mdn_interp_outcome(live.interp);
    CU_ASSERT(outcome->status == MDN_OK && outcome->exited && outcome->exit_code == 7);
    session_close(&live);
}

COLLECTOR_TEST(a_host_may_redefine_what_is_inlined) {
    session live;
    open_stressed(&live, collector);
    session_expect(&live, "(define (f) (list)) (f)", "()");
    REQUIRE(mdn_interp_define(live.interp, "list", 0, greet, "new") == MDN_OK);
    session_expect(&live, "(f)", "new");
    session_close(&live);
}

TEST(an_error_has_a_place_a_caret_and_a_backtrace) {
    session live;
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    session_run(&live, "(define (first x)\n\t(car x))\n"
                       "(define (walk n) (if (= n 0) (first n) (list (walk (- n 1)))))\n"
                       "(for-each walk '(3))");
    const mdn_outcome *outcome = mdn_interp_outcome(live.interp);
    CU_ASSERT(outcome->status == MDN_ERROR_PROGRAM && outcome->line == 2 && outcome->column == 2);
    CU_ASSERT_STRING_EQUAL(outcome->report, "test:2:2: car: expected a pair, got 0\n"
                                            "  \t(car x))\n"
                                            "  \t^\n"
                                            "  in first (test:2:2)\n"
                                            "  in walk (test:3:30)\n"
                                            "  in walk (test:3:46), 3 times\n"
                                            "  at top level (test:4:1)\n");
    session_run(&live, "(define (call f)\n  (f 1))\n(call 5)");
    CU_ASSERT(outcome->line == 2 && outcome->column == 3);
    session_run(&live, "(define (all items)\n   (map car items))\n(all 5)");
    CU_ASSERT(outcome->line == 2 && outcome->column == 4);
    session_expect(&live, "(call cons)", "!cons: expected 2 arguments, got 1");
    session_expect(&live, "(raise '(a \"b\"))", "!uncaught exception: (a \"b\")");
    session_close(&live);
}

TEST(a_host_sees_the_active_procedures) {
    session live;
    const char *names[3] = {"", "", ""};
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    REQUIRE(mdn_interp_define(live.interp, "look", 0, count_calls, names) == MDN_OK);
    session_run(&live, "(define (inner) (list (look))) (define (outer) (list (inner))) (outer)");
    CU_ASSERT_STRING_EQUAL(names[0], "inner");
    CU_ASSERT_STRING_EQUAL(names[1], "outer");
    CU_ASSERT_STRING_EQUAL(names[2], "top level");
    session_close(&live);
}

static void interrupt_on_allocation(void *context, mdn_value object) {
    if (strcmp(mdn_interp_type_name(mdn_type(object)), "bytevector") == 0) {
        mdn_interp_interrupt(context);
    }
}

TEST(an_interrupt_ends_every_kind_of_loop_past_its_handlers) {
    static const char *const programs[] = {
        "(guard (e (#t 0)) (interrupt))",
        "(let () (bytevector 1) (let loop () (loop)))",
        "(do ((i (bytevector-length (bytevector)) (+ i 0))) ((= i 1)))",
        "(define (a n) (if n (b n) (a n))) (define (b n) (if n (a n) (b n))) (a (bytevector))",
        "(guard (e (#t 0)) (let ((k (call/cc values))) (bytevector) (k k)))",
        "((lambda (f) (bytevector) (f f)) (lambda (f) (apply f (list f))))",
    };
    session live;
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    REQUIRE(mdn_interp_define(live.interp, "interrupt", 0, interrupt, NULL) == MDN_OK);
    mdn_listener listener = {
        .size = sizeof listener, .context = live.interp, .allocation = interrupt_on_allocation};
    REQUIRE(mdn_store_listen(live.store, &listener) == MDN_OK);
    for (size_t index = 0; index < sizeof programs / sizeof *programs; index++) {
        session_expect(&live, programs[index], "!interrupted");
        CU_ASSERT(mdn_interp_outcome(live.interp)->interrupted);
        session_expect(&live, "(+ 1 2)", "3");
    }
    session_close(&live);
}

static void note_death(mdn_store *store, mdn_frame *frame, void *context) {
    (void)store;
    (void)frame;
    session_run(context, "(set! dead #t)");
}

COLLECTOR_TEST(finalizers_run_while_a_loop_does) {
    if (strcmp(collector->name, "nogc") == 0) {
        return;
    }
    session live;
    session_open(&live, session_store(collector, 0), mdn_interp_defaults());
    session_run(&live, "(define dead #f)");
    mdn_value text;
    REQUIRE(mdn_interp_from_text(live.interp, NULL, "doomed", &text) == MDN_OK);
    REQUIRE(mdn_finalizer_attach(live.store, text, MDN_NONE, note_death, &live) == MDN_OK);
    session_expect(&live,
                   "(do ((i 0 (+ i 1)) (ring (make-vector 50)))"
                   "    ((or dead (= i 100000)) dead)"
                   "  (vector-set! ring (modulo i 50) (make-vector 10000)))",
                   "#t");
    session_close(&live);
}

TEST(a_stack_limit_below_one_segment_allows_just_that_segment) {
    session live;
    mdn_interp_options options = mdn_interp_defaults();
    options.stack_limit = 100;
    session_open(&live, mdn_store_defaults(), options);
    session_expect(&live,
                   "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1)))))"
                   "(list (f 10) (guard (e (#t 'overflow)) (f 1000)))",
                   "(10 overflow)");
    session_close(&live);
}

TEST(integers_convert_within_their_range) {
    mdn_value value;
    int64_t number = 0;
    int64_t largest = ((int64_t)1 << 61) - 1;
    CU_ASSERT(mdn_interp_from_integer(-largest - 1, &value));
    CU_ASSERT(mdn_interp_to_integer(value, &number) && number == -largest - 1);
    CU_ASSERT(!mdn_interp_from_integer(largest + 1, &value));
}
