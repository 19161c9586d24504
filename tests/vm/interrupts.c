/* An interrupt must end long work that runs in C. It is requested just before that work, from a
 * place after which the engine has no chance to look. */
#include "session.h"

#include "interp/syntax/front.h"
#include "interp/vm/engine.h"

#include <stdio.h>

static void expect_interrupted(session *live, const char *text) {
    session_run(live, text);
    if (!mdn_interp_outcome(live->interp)->interrupted) {
        fprintf(stderr, "%s\n  gave %s\n", text, live->result);
        CU_FAIL("not interrupted");
    }
}

/* Unlike mdn_interp_interrupt, this does not tell the VM, so only the work itself can notice. */
PRIMITIVE(raise_flag) {
    atomic_store(&interp->interrupted, true);
    return VALUE_UNSPECIFIED;
}

static void open_with_flag(session *live) {
    static const primitive row = {"flag!", raise_flag, 0, 0};
    session_open(live, session_store(NULL, 0), mdn_interp_defaults());
    interp_define(live->interp, front_define(live->interp->front, row.name),
                  primitive_create(live->store, &row));
}

TEST(long_primitives_are_interrupted) {
    static const char *const calls[] = {"(make-list 9 0)",
                                        "(reverse items)",
                                        "(append items items)",
                                        "(list-copy items)",
                                        "(list-tail items 5)",
                                        "(memq 'absent items)",
                                        "(list->vector items)",
                                        "(vector->list slots)",
                                        "(vector-fill! slots 0)",
                                        "(vector-append slots slots)",
                                        "(equal? ring other-ring)",
                                        "(string->list text)",
                                        "(string-upcase text)",
                                        "(string-ci=? text text)",
                                        "(string-append text text)",
                                        "(string->utf8 text)",
                                        "(read-line port)",
                                        "(read port)",
                                        "(write items sink)",
                                        "(* big big)",
                                        "(quotient square big)",
                                        "(gcd big square)",
                                        "(/ square big)",
                                        "(sqrt square)",
                                        "(expt 3 2000000)",
                                        "(number->string square)",
                                        "(string->number digits)",
                                        "(eval items)",
                                        "(environment '(scheme base))",
                                        "(uncompiled)"};
    session live;
    open_with_flag(&live);
    session_expect(
        &live,
        "(define items (make-list 9 'list)) (define slots (make-vector 9)) (define text \"some "
        "text\")"
        "(define (make-ring) (let ((ring (list 1))) (set-cdr! ring ring) ring))"
        "(define ring (make-ring)) (define other-ring (make-ring))"
        "(define port (open-input-string text)) (define sink (open-output-string))"
        "(define big (expt 3 1000000)) (define square (* big big))"
        "(define digits (make-string 600000 #\\7)) (define (uncompiled) 1) (define finished #f)",
        "#<unspecified>");
    for (size_t index = 0; index < sizeof calls / sizeof *calls; index++) {
        char text[200];
        snprintf(text, sizeof text, "(begin (set! finished #f) (flag!) %s (set! finished #t))",
                 calls[index]);
        expect_interrupted(&live, text);
        session_expect(&live, "finished", "#f");
    }
    session_expect(&live, "(list (uncompiled) (length (eval items)) (= (* big big) square))",
                   "(1 8 #t)");
    session_close(&live);
}

static mdn_value prepare_and_interrupt(mdn_interp *interp, core_node *tree, keeper *owner) {
    mdn_interp_interrupt(interp);
    return vm_engine.prepare(interp, tree, owner);
}

TEST(library_procedures_are_defined_after_an_interrupted_attempt) {
    const char *text = "(guard (e (#t (map - '(1 2)))) (raise 0))";
    session live;
    session_open(&live, session_store(NULL, 0), mdn_interp_defaults());
    engine interrupting = vm_engine;
    interrupting.prepare = prepare_and_interrupt;
    live.interp->engine = &interrupting;
    expect_interrupted(&live, text);
    live.interp->engine = &vm_engine;
    session_expect(&live, text, "(-1 -2)");
    session_close(&live);
}

TEST(expansion_is_interrupted) {
    session live;
    open_with_flag(&live);
    session_run(&live, "(define-syntax twice (syntax-rules () ((_ ()) 1)"
                       "  ((_ (x . rest)) (begin (twice rest) (twice rest)))))");
    expect_interrupted(&live, "(let ((form (list 'twice (make-list 30 0)))) (flag!) (eval form))");
    session_expect(&live, "(twice (1 2))", "1");
    session_close(&live);
}
