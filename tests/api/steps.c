#include "scenario.h"

static void open_limited(session *live, mdn_store_options store, mdn_engine engine,
                         uint64_t steps) {
    mdn_interp_options options = mdn_interp_defaults();
    options.engine = engine;
    options.step_limit = steps;
    session_open(live, store, options);
}

static mdn_status ignore_failure(mdn_interp *interp, mdn_frame *frame, void *context,
                                 mdn_value *result) {
    (void)context;
    mdn_interp_call(interp, frame->slots[0], NULL, 0, result);
    return MDN_OK;
}

static bool discard(void *context, const char *bytes, size_t length) {
    (void)bytes;
    *(size_t *)context += length;
    return true;
}

static const char *const runaways[] = {
    "(let loop () (loop))",
    "(do () (#f))",
    "(define (a) (b)) (define (b) (a)) (a)",
    "(let deeper () (+ 1 (deeper)))",
    "(define (f) (guard (e (#t (f))) (f))) (f)",
    "(dynamic-wind list (lambda () (do () (#f))) (lambda () (do () (#f))))",
    "(let ((k (call/cc values))) (k k))",
    "((call/cc call/cc) (call/cc call/cc))",
    "(let ((call (list apply #f))) (set-car! (cdr call) call) (apply apply call))",
    "(define form '(eval form (interaction-environment))) (eval form (interaction-environment))",
    "(force (let loop () (delay-force (loop))))",
    "(write-simple '#0=(\"a long string, so that few make a step\" . #0#))",
    "(ignore-failure (lambda () (do () (#f)))) 'went-on",
};

COLLECTOR_TEST(a_step_limit_ends_every_runaway_past_its_handlers) {
    for (mdn_engine engine = MDN_ENGINE_VM; engine <= MDN_ENGINE_MODEL; engine++) {
        session live;
        size_t written = 0;
        open_limited(&live, session_store(collector, 101), engine, 300);
        mdn_interp_set_output(live.interp, discard, &written);
        REQUIRE(mdn_interp_define(live.interp, "ignore-failure", 1, ignore_failure, NULL) ==
                MDN_OK);
        const mdn_outcome *outcome = mdn_interp_outcome(live.interp);
        for (size_t index = 0; index < sizeof runaways / sizeof *runaways; index++) {
            session_expect(&live, runaways[index], "!out of steps: the limit is 300");
            CU_ASSERT(outcome->out_of_steps && !outcome->interrupted && outcome->steps == 300);
            session_expect(&live, "(guard (e (#t e)) (raise 3))", "3");
        }
        session_close(&live);
    }
}

/* Long enough to be compiled to machine code, where there is any. */
TEST(steps_count_calls_alike_in_every_engine) {
    static const char program[] =
        "(define (down n) (if (> n 0) (down (- n 1)) 'done)) (down 99999)";
    for (mdn_engine engine = MDN_ENGINE_VM; engine <= MDN_ENGINE_MODEL; engine++) {
        session live;
        open_limited(&live, mdn_store_defaults(), engine, 100000);
        session_expect(&live, program, "done");
        CU_ASSERT_EQUAL(mdn_interp_outcome(live.interp)->steps, 100000);
        REQUIRE(mdn_interp_limit_steps(live.interp, 99999) == MDN_OK);
        session_expect(&live, program, "!out of steps: the limit is 99999");
        CU_ASSERT_EQUAL(mdn_interp_limit_steps(live.interp, 0), MDN_ERROR_USAGE);
        session_close(&live);
    }
}

TEST(forcing_a_delayed_operand_is_a_step) {
    session live;
    mdn_interp_options options = mdn_interp_defaults();
    options.strategy = MDN_BY_NAME;
    options.scope = MDN_SCOPING_DYNAMIC;
    options.step_limit = 10;
    session_open(&live, mdn_store_defaults(), options);
    session_expect(&live, "((lambda (a) (+ a a)) (+ 1 1))", "4");
    session_expect(&live, "((lambda (a) (+ a a a a a a a a a a a)) (+ 1 1))",
                   "!out of steps: the limit is 10");
    session_close(&live);
}

TEST(without_a_limit_nothing_counts) {
    session live;
    session_open(&live, mdn_store_defaults(), mdn_interp_defaults());
    session_expect(&live, "(apply map list '((1)))", "((1))");
    CU_ASSERT_EQUAL(mdn_interp_outcome(live.interp)->steps, 0);
    CU_ASSERT_EQUAL(
        expect_misuse(live.interp, mdn_interp_limit_steps(live.interp, 5),
                      "mdn_interp_limit_steps: the interpreter was made without a step limit"),
        MDN_OK);
    session_close(&live);
}
