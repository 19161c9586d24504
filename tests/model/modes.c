#include "tests/syntax/expect.h"

#include <string.h>

static void expect_in(const mdn_collector *collector, mdn_scoping scope, mdn_strategy strategy,
                      const expectation *rows) {
    mdn_store_options store_options = mdn_store_defaults();
    store_options.custom = collector;
    store_options.stress = 1;
    mdn_interp_options options = mdn_interp_defaults();
    options.engine = MDN_ENGINE_MODEL;
    options.scope = scope;
    options.strategy = strategy;
    for (; rows->text; rows++) {
        expect_bytes(&store_options, &options, rows->text, strlen(rows->text), rows->result);
    }
}

COLLECTOR_TEST(dynamic_scope_finds_the_callers_variables) {
    expect_in(
        collector, MDN_SCOPING_DYNAMIC, MDN_BY_VALUE,
        (expectation[]){
            {"(define (f) (set! y (+ y 1))) (define y 0) (list (let ((y 5)) (f) y) y)", "(6 0)"},
            {"(define (add x) (+ x y)) (let ((y 10)) (map add '(1 2)))", "(11 12)"},
            {"(((lambda (x) (lambda () x)) 1))", "!1:26: unbound variable: x"},
            {"(define x 2) (((lambda (x) (lambda () x)) 1))", "2"},
            {"(define (f) (car '(1 . 2))) (let ((car cdr)) (list (f) (map - '(3))))", "(2 (-3))"},
            {"(define (f) (case 1 ((1) key))) (let ((key 'mine) (eqv? #f)) (f))", "mine"},
            {0}});
}

#define COUNTED "(define n 0) (define (tick) (set! n (+ n 1)) n)"

COLLECTOR_TEST(only_lets_and_calls_of_closures_are_lazy) {
    static const expectation either[] = {
        {"(let ((x (car 0))) 1)", "1"},
        {"(let loop ((x (car 0)) (i 0)) (if (= i 3) i (loop x (+ i 1))))", "3"},
        {"((case-lambda ((a) a) ((a b) b)) (car 0) 2)", "2"},
        {COUNTED "(define x (tick)) (let () (define y (tick)) (list x x y y))", "(1 1 2 2)"},
        {COUNTED "((lambda (a . rest) (list rest rest)) (tick) (tick))", "((1) (1))"},
        {COUNTED "(case (tick) ((0) 'zero) ((1) n))", "1"},
        {"(define (f x) (set! x 2) x) (f (car 0))", "2"},
        {"(define y 1) (let ((x y)) (set! y 2) x)", "2"},
        {"(let ((x (car 0)))\n x)", "!1:10: car"},
        {0}};
    expect_in(collector, MDN_SCOPING_LEXICAL, MDN_BY_NAME, either);
    expect_in(collector, MDN_SCOPING_LEXICAL, MDN_BY_NEED, either);
    const char *twice = COUNTED "(let ((x (tick))) (list x x))";
    expect_in(collector, MDN_SCOPING_LEXICAL, MDN_BY_NAME, (expectation[]){{twice, "(1 2)"}, {0}});
    expect_in(collector, MDN_SCOPING_LEXICAL, MDN_BY_NEED, (expectation[]){{twice, "(1 1)"}, {0}});
}

COLLECTOR_TEST(a_forced_thunk_lets_go_of_its_environment) {
    const char *result = collector->traits & MDN_TRAIT_INCOMPLETE ? "((1) 1 (1))" : "((1) 1 #f)";
    expect_in(collector, MDN_SCOPING_LEXICAL, MDN_BY_NEED,
              (expectation[]){{"(define weak #f) (define (hold x) (lambda () x))"
                               "(define get (let () (define big (list 1))"
                               "  (set! weak (make-weak-box big)) (hold (car big))))"
                               "(collect-garbage) (define before (list-copy (weak-box-value weak)))"
                               "(define value (get)) (collect-garbage)"
                               "(list before value (weak-box-value weak))",
                               result},
                              {0}});
}

COLLECTOR_TEST(the_prelude_works_in_every_mode) {
    static const expectation rows[] = {
        {"(define-record-type point (make-point x) point? (x point-x set-x!))"
         "(define p (make-parameter 1)) (define table (make-hash-table))"
         "(hash-table-update!/default table 'k (lambda (n) (+ n 1)) 0)"
         "(list (vector-map (lambda (a b) (+ a b)) #(1) #(2)) (member 2.0 '(1 2) =)"
         " (guard (e ((symbol? e) e)) (dynamic-wind list (lambda () (raise 'up)) list))"
         " (parameterize ((p 2)) (p)) (force (delay 3)) (call/cc (lambda (k) (+ 1 (k 4))))"
         " (let-values (((a b) (floor/ 7 2))) (+ a b)) (point-x (make-point 5))"
         " (do ((i 0 (+ i 1))) ((= i 6) i)) (hash-table-ref table 'k) (eval '(apply + '(3 4))))",
         "(#(3) (2) up 2 3 4 4 5 6 1 7)"},
        {0}};
    for (mdn_scoping scope = MDN_SCOPING_LEXICAL; scope <= MDN_SCOPING_DYNAMIC; scope++) {
        for (mdn_strategy strategy = MDN_BY_VALUE; strategy <= MDN_BY_NEED; strategy++) {
            expect_in(collector, scope, strategy, rows);
        }
    }
}

static void expect_within(const mdn_collector *collector, size_t stack_limit, const char *text,
                          const char *result) {
    mdn_store_options store_options = mdn_store_defaults();
    store_options.custom = collector;
    mdn_interp_options options = mdn_interp_defaults();
    options.engine = MDN_ENGINE_MODEL;
    options.stack_limit = stack_limit;
    expect_bytes(&store_options, &options, text, strlen(text), result);
}

#define DOWN "(define (down n end) (if (= n 0) (end) (+ 1 (down (- n 1) end))))"

COLLECTOR_TEST(only_calls_that_wait_take_stack) {
    expect_within(collector, 4096,
                  "(define (a n) (cond ((= n 0) 'done) (else (and 1 (or #f (apply b (list n)))))))"
                  "(define (b n) (let ((m (- n 1))) (define k m) (case 1 ((1) (a k))))) (a 5000)",
                  "done");
    expect_within(collector, 0, DOWN "(down 100000 *)", "100001");
    expect_within(collector, 1 << 20, DOWN "(down -1 *)", "!*stack overflow");
    expect_within(collector, 1 << 20,
                  DOWN "(define (try) (guard (e (#t 'caught)) (down -1 *))) (list (try) (try))",
                  "(caught caught)");
    expect_within(collector, 0,
                  DOWN "(define k #f) (define n 0)"
                       "(let ((r (down 5000 (lambda () (call/cc (lambda (c) (set! k c) 0))))))"
                       " (set! n (+ n 1)) (if (< n 3) (k n) r))",
                  "5002");
}
