#include "expect.h"

#define MACRO(rules) "(define-syntax m (syntax-rules " rules "))"

TEST(macros_are_hygienic) {
    expect_each((expectation[]){
        {MACRO("() ((_ a b) (let ((t a)) (if t t b)))") "(let ((t 1) (if list)) (m #f t))", "1"},
        {"(let ((x 1)) (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 2)) (m))))", "1"},
        {"(define (f) 1) (let-syntax ((f (syntax-rules () ((_) (+ 1 (f)))))) (f))", "2"},
        {"(letrec-syntax ((n (syntax-rules () ((_) 0) ((_ a . b) (+ 1 (n . b)))))) (n a b))", "2"},
        {"(let () " MACRO("() ((_) (later))") "(define (f) (m)) (define (later) 3) (f))", "3"},
        {MACRO(
             "() ((_ f v) (begin (define (f) (get)) (define (get) n) (define n v)))") "(define n "
                                                                                      "0) (m a 1) "
                                                                                      "(m b 2) "
                                                                                      "(list n (a) "
                                                                                      "(b))",
         "(0 1 2)"},
        {MACRO("(in) ((_ in) 'literal) ((_ x) 'other)") "(list (m in) (let ((in 1)) (m in)))",
         "(literal other)"},
        {MACRO("() ((_ x) (cond (x 1) (else 2)))") "(let ((else #f)) (m else))", "2"},
        {MACRO("() ((_ name) (define-syntax name (syntax-rules () ((_ e (... ...)) (list 'x e (... "
               "...))))))") "(m n) (let ((list 1)) (n list 2))",
         "(x 1 2)"},
        {MACRO("() ((_ () (t ...)) (list t ...)) ((_ (e . r) (t ...)) (let ((x e)) (m r (t ... "
               "x))))") "(m (1 2 3) ())",
         "(1 2 3)"},
        {0}});
}

TEST(patterns_and_templates_have_all_their_forms) {
    expect_each((expectation[]){
        {MACRO("() ((_ a ... b c . d) '((a ...) b c d))") "(list (m 1 2) (m 1 2 3 4 . 5))",
         "((() 1 2 ()) ((1 2) 3 4 5))"},
        {MACRO("() ((_ (a ... . b)) '(b a ...))") "(m 1)", "(1)"},
        {MACRO(
             "() ((_ (a b ...) ...) '((b ... ...) #(a ...) (a . (b ...)) ...))") "(m (1 2 3) (4))",
         "((2 3) #(1 4) (1 2 3) (4))"},
        {MACRO("() ((_ (a ...) (b ...)) '((a b ...) ...))") "(m (1 2) (x y))", "((1 x y) (2 x y))"},
        {MACRO("() ((_ #(a b ...) _ _) '(b ... a))") "(m #(1 2) 3 4)", "(2 1)"},
        {MACRO("() ((_ 1 \"s\" #\\c 2.5) 'same) ((_ . r) 'other)") "(list (m 1 \"s\" #\\c 2.5) (m "
                                                                   "1 \"t\" #\\c 2.5))",
         "(same other)"},
        {MACRO("::: () ((_ ... :::) '(... :::))") "(m 1 2)", "(1 2)"},
        {MACRO("(... _) ((_ a ... _) '(a ...))") "(m 1 ... _)", "(1 ...)"},
        {0}});
}

TEST(a_faulty_macro_is_refused) {
    expect_each((expectation[]){
        {MACRO("() ((_ a) a)") "\n(m 1 2)", "!2:1: no rule of the macro m matches (m 1 2)"},
        {MACRO("() ((_ a ...) a)"), "!1:46: a needs as many ellipses"},
        {MACRO("() ((_ a) (a ...))"), "!1:43: an ellipsis follows a, but"},
        {MACRO("() ((_ a a) a)"), "!1:41: a appears twice"},
        {MACRO("() ((_ a ... b ...) 1)"), "!*only one ellipsis"},
        {MACRO("() ((_ (a ...) (b ...)) '((a b) ...))") "(m (1) ())", "!*different numbers"},
        {MACRO("() ((_ a) (syntax-error \"not good:\" a 2))") "\n(m (x))", "!2:1: not good: (x) 2"},
        {"(define-syntax m (lambda (x) x))", "!1:18: bad macro"},
        {0}});
}
