#include "expect.h"

TEST(derived_forms_mean_what_r7rs_says) {
    expect_each((expectation[]){
        {"(let* ((x 1) (x (+ x 1))) (let ((x 5) (y x)) (list x y)))", "(5 2)"},
        {"(define (f n) 7) (let f ((n (f 0))) (if (= n 9) n (f (+ n 1))))", "9"},
        {"(do ((i 0 (+ i 1)) (l '() (cons i l)) (k 4)) ((= i 3) (cons k l)))", "(4 2 1 0)"},
        {"(list (and) (or) (and 1 2) (or #f 3) (unless #f 4) (when 1 2 5))", "(#t #f 2 3 4 5)"},
        {"(list (cond (#f 1) (2)) (cond (3 => -)) (let ((=> #f)) (cond (#t => 4))))", "(2 -3 4)"},
        {"(list (case 2 ((1) 'a) (() 'b) ((3 2) => -)) (case 'z (else => list)))", "(-2 (z))"},
        {"(let ((a 1)) (let-values (((a . b) (values 2 3)) (c (values a))) (list a b c)))",
         "(2 (3) (1))"},
        {"(let*-values (((a) 1) ((a b) (values a 2))) (list a b))", "(1 2)"},
        {"(define x 1) (define-values (x . y) (values (+ x 1) 3)) (list x y)", "(2 (3))"},
        {"(let () (define-values (a b) (values 1 2)) (set! a 3) (define c (+ a b)) c)", "5"},
        {"(define f (case-lambda ((a) 1) ((a . b) b))) (list (f 0) (f 0 2))", "(1 (2))"},
        {"(guard (e ((assq 'a e) => cdr) ((assq 'b e))) (raise '((b . 1))))", "(b . 1)"},
        {"(define p (make-parameter 1 -)) (list (parameterize ((p 2)) (p)) (p))", "(-2 -1)"},
        {"(force (delay-force (delay 3)))", "3"},
        {"(let ((a 1) (l '(2 3))) `(,a ,@l #(,@l) (x . ,a) ,@'() . 4))",
         "(1 2 3 #(2 3) (x . 1) . 4)"},
        {"(equal? `(1 `(2 ,(3 ,(+ 2 2) ,@'(5)))) '(1 `(2 ,(3 4 5))))", "#t"},
        {"(define-record-type point (point y x) point? (x px set-px!) (y py) (z pz))"
         "(define p (point 1 2)) (set-px! p 3) (list (px p) (py p) (point? p) (point? 1))",
         "(3 1 #t #f)"},
        {"(cond-expand ((and r7rs (not foo) (or bar (library (scheme base)))) 1) (else 2))", "1"},
        {"(cond-expand ((library (no such)) (define x 1)) (else (define x 2))) x", "2"},
        {"{with {x 2} {rec {f {fun {n} {if0 n 1 {* x {f {- n 1}}}}}} {seqn 0 {f 3}}}}", "8"},
        {0}});
}

TEST(a_program_may_take_any_name_for_itself) {
    expect_each((expectation[]){
        {"(define (reverse l) 'mine) (define cons 1) (define (list . l) 2) (define (eqv? a b) #f)"
         "(vector (map - '(1 2)) `(,cons ,@'(2)) (case 1 ((1) 'one)))",
         "#((-1 -2) (1 2) one)"},
        {"(define (f) (assoc 1 '())) (define a (f)) (define (assoc a b) 'mine) (list a (f))",
         "(#f mine)"},
        {"(begin (define old map) (define (map f l) (cons 0 (old f l)))) (map - '(1))", "(0 -1)"},
        {"(define map (let ((old map)) (lambda (f l) (cdr (old f l))))) (map - '(1 2))", "(-2)"},
        {"(set! car cdr) (list (car '(1 . 2)) (map - '(3)))", "(2 (-3))"},
        {"(define (f) (if #f 1 2)) (define if list) (if (f) (cond (#f 1) (else 3)))", "(2 3)"},
        {"(define (f) (with 1 2)) (define (with a b) (+ a b)) (f)", "3"},
        {"(define (f) {with {x 1} x}) (define with 2) (list (f) with)", "(1 2)"},
        {"(let ((lambda 1) (let 2) (quote -)) (list lambda let '3))", "(1 2 -3)"},
        {"(list (let-values (((a b) (values 1 2))) a) (call-with-values (lambda () 1) -))",
         "(1 -1)"},
        {"%record", "!1:1: unbound variable: %record"},
        {0}});
}

TEST(a_malformed_form_gets_its_place_and_its_usage) {
    expect_each((expectation[]){
        {"\n (if)", "!2:2: bad if: expected (if test consequent)"},
        {"(let ((x 1) (y)) x)", "!1:13: bad let: expected (let ((name value) ...) body ...)"},
        {"{with x 1}", "!1:7: bad with: expected {with {name value} body}"},
        {"(lambda (x 1) x)", "!1:12: expected a name, but found 1"},
        {"(lambda (x x) x)", "!1:12: x is bound twice"},
        {"(lambda () (define x 1))", "!1:12: a body must end with an expression"},
        {"(if 1 (define x 1))", "!1:7: define cannot stand where an expression is expected"},
        {"(cond (else 1) (2 3))", "!1:7: else must be the last clause"},
        {"(list if)", "!1:7: if is a keyword"},
        {"(else 1)", "!1:1: else is out of place here"},
        {"`,@1", "!1:2: unquote-splicing needs a list"},
        {"(list ())", "!1:7: () is not an expression"},
        {"(f . x)", "!1:1: a call cannot have a dot"},
        {"(define-record-type t (make a) t? (b get))", "!1:29: a is not a field"},
        {"(letrec ((a b) (b 1)) a)", "!1:13: variable used before its definition: b"},
        {"(guard (e (#t 'caught)) (eval '(let ((car 1)) (if)))) (car '(1))", "1"},
        {0}});
}
