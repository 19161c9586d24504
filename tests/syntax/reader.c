#include "expect.h"

TEST(the_reader_knows_all_of_r7rs) {
    expect_each((expectation[]){
        {"'(a [b {c}] . (d . e))", "(a (b (c)) d . e)"},
        {"(+ . (1 2))", "3"},
        {"(let ((x' 2)) `(1,x'))", "(1 2)"},
        {"'(#t #f #true #FALSE)", "(#t #f #t #f)"},
        {"'(1 -2 +3 #xff #b-101 #e1.5 1/2 .5 1e3 -inf.0 12345678901234567890123)",
         "(1 -2 3 255 -5 3/2 1/2 0.5 1000.0 -inf.0 12345678901234567890123)"},
        {"(map symbol? '(+ - ... 1+ -> .a +.b a.b))", "(#t #t #t #t #t #t #t #t)"},
        {"(map char->integer '(#\\a #\\( #\\  #\\space #\\Newline #\\x #\\x41 #\\λ #\\null))",
         "(97 40 32 32 10 120 65 955 0)"},
        {"(map char->integer (string->list \"\\a\\b\\t\\n\\r\\\"\\\\\\|\\x3bb;\\x0;\"))",
         "(7 8 9 10 13 34 92 124 955 0)"},
        {"\"one \\  \n   two\"", "\"one two\""},
        {"(map symbol->string '(|a b| || |\\x41;\\||))", "(\"a b\" \"\" \"A|\")"},
        {"'(#(1 #(2)) #u8(0 #xff) #())", "(#(1 #(2)) #u8(0 255) #())"},
        {"(map car '('a `a ,a ,@a))", "(quote quasiquote unquote unquote-splicing)"},
        {"'(1 #;2 #;#;(3) 4 #| a #| b |# |# 5 . #;6 7 #;8)", "(1 5 . 7)"},
        {"'(A #!fold-case STRAßE |B| #!no-fold-case C)", "(A strasse B C)"},
        {"'#0=(a b . #0#)", "#0=(a b . #0#)"},
        {"(let ((x '(#1=(1) #1# (0 . #1#)))) (list (eq? (car x) (cadr x)) (eq? (car x) (cdaddr "
         "x))))",
         "(#t #t)"},
        {0}});
}

TEST(the_reader_says_what_is_wrong_and_where) {
    expect_each((expectation[]){
        {"(display 1)\n  (a (b)", "!2:3: this ( is never closed"},
        {"[a\n)", "!2:1: expected ] to close the [ at line 1, column 1, but found )"},
        {"1 }", "!1:3: this } closes nothing"},
        {" \"abc", "!1:2: this string is never closed"},
        {" #| a", "!1:2: this comment is never closed"},
        {"(a ')", "!1:5: expected a datum before this )"},
        {"'", "!1:1: the text ends where a datum should follow"},
        {"'(. a)", "!1:3: a dot belongs"},
        {"'#(a . b)", "!1:6: a dot belongs"},
        {"'(a . )", "!1:7: expected a datum after the dot"},
        {"'(a . b c)", "!1:9: only one datum may follow a dot"},
        {"#u8(1 256)", "!1:7: a bytevector holds only"},
        {"\"a\\qb\"", "!1:3: unknown escape"},
        {"\"\\xd800;\"", "!1:2: \\x needs"},
        {"#\\bogus", "!1:1: there is no character #\\bogus"},
        {"#:key", "!1:1: unknown syntax #:key"},
        {"1+2i", "!1:1: complex numbers are not supported"},
        {"'#1#", "!1:2: no label #1= comes before this"},
        {"'#1=#1#", "!1:2: the label #1= names only itself"},
        {"#0=(car #0#)", "!*code cannot be circular"},
        {0}});
}

COLLECTOR_TEST(read_and_eval_carry_data_between_heap_and_syntax) {
    expect_each_under(
        collector,
        (expectation[]){
            {"(read (open-input-string \"#0=(a \\\"s\\\" #(1.5e99 #0#) #u8(1) 1/3 . #0#)\"))",
             "#0=(a \"s\" #(1.5e99 #0#) #u8(1) 1/3 . #0#)"},
            {"(define p (open-input-string \"#!fold-case A B(c)d ;\"))"
             "(list (read p) (read p) (read-char p) (read p) (guard (e (#t (read-error? e))) (read "
             "p))"
             " (read p) (eof-object? (read p)))",
             "(a b #\\( c #t d #t)"},
            {"(define x (list 1 2)) (define f (eval `(lambda () ',x))) (collect-garbage) (eq? x "
             "(f))",
             "#t"},
            {"(eval (list (let ((n (list 5))) (lambda (x) (cons x n))) 1.5e99))", "(1.5e99 5)"},
            {"(eval `(define-syntax m (syntax-rules () ((_) '(,(list 1 (string #\\a)) ,(newbox "
             "2))))))"
             "(collect-garbage) (list (car (m)) (openbox (cadr (m))))",
             "((1 \"a\") 2)"},
            {"(define x (list 1)) (set-cdr! x x) (eval `',x)", "#0=(1 . #0#)"},
            {"(define x (list 'list)) (set-cdr! x x) (eval x)", "!*code cannot be circular"},
            {0}});
}

COLLECTOR_TEST(literals_stay_outside_the_measured_heap) {
    static const char text[] = "(car '((1 \"two\" #(three 4.5e99) #u8(5) 66666666666666666666) 7))";
    mdn_store_options options = mdn_store_defaults();
    options.custom = collector;
    options.max_objects = 1;
    expect_bytes(&options, NULL, text, sizeof text - 1,
                 "(1 \"two\" #(three 4.5e99) #u8(5) 66666666666666666666)");
}
