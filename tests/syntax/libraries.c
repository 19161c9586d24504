#include "expect.h"

#include "interp/syntax/standard_libraries.h"

#include <stdio.h>
#include <string.h>

#define COUNTER                                                                                    \
    "(define-library (counter) (export bump! (rename n count) car) (import (scheme base))"         \
    " (begin (define n 0) (define (secret) 1)"                                                     \
    "  (define-syntax bump! (syntax-rules () ((_) (set! n (+ n (secret))))))))"

TEST(a_library_shows_only_its_exports_and_runs_once) {
    expect_each((expectation[]){
        {COUNTER "(import (counter)) (define (secret) 9) (bump!) (import (counter)) (bump!) count",
         "2"},
        {COUNTER "(import (counter)) secret", "!*unbound variable: secret"},
        {COUNTER "(import (counter)) (set! count 1)", "!*count is imported"},
        {COUNTER "(import (counter)) (define count 5) (bump!) count", "5"},
        {COUNTER "(define-library (user) (import (scheme base) (counter)) (begin (bump!)))"
                 "(import (user) (counter) (user)) count",
         "1"},
        {COUNTER "(eval '(car '(3)) (environment '(counter) '(only (scheme base) quote)))", "3"},
        {"(define-library (a) (import (scheme base)) (begin (car 1))) 'not-run", "not-run"},
        {"(define-library (a) (export x))", "!1:29: x is exported, but neither"},
        {"(define-library (a) (define x 1))", "!1:21: expected export, import, begin"},
        {0}});
}

TEST(imports_choose_and_rename) {
    expect_each((expectation[]){
        {"(import (prefix (rename (only (scheme base) car cdr quote if) (car cdr) (cdr car)) s:))"
         "(s:if 1 (s:car (s:quote (1 . 2))))",
         "2"},
        {"(import (except (scheme base) car)) car", "!*unbound variable: car"},
        {"(import (scheme base)) display", "!*unbound variable: display"},
        {"(import (scheme base)) {with {b {newbox 1}} {openbox b}}", "1"},
        {"(import (scheme base)) (define (f) (map 1)) (define (map x) x) (f)", "1"},
        {"(import (srfi 69)) (car (list (hash-table? (make-hash-table))))", "#t"},
        {"(import (only (midden) with)) {with {x 1} x}", "1"},
        {"(import (only (scheme base) nope))", "!1:29: (scheme base) does not export nope"},
        {"(import (no such))", "!1:9: there is no library (no such)"},
        {"(let () (import (scheme base)) 1)", "!1:9: import belongs at top level"},
        {"(eval '(if 1 2) (null-environment 5))", "2"},
        {"(eval 'car (null-environment 5))", "!*unbound variable: car"},
        {"(define car 1) (eval '(car '(2)) (scheme-report-environment 5))", "2"},
        {0}});
}

TEST(files_are_found_beside_the_file_that_names_them) {
    expect_each((expectation[]){{"(import (shapes square)) (area 3)", "9"},
                                {"(let () (include \"twice.scm\") (twice loaded))", "8"},
                                {"(load \"" FILES "twice.scm\") (twice loaded)", "8"},
                                {"(include \"missing.scm\")", "!1:1: cannot read"},
                                {"(include \"endless.scm\")", "!*include itself?"},
                                {"(import (circular))", "!*the library (circular) imports itself"},
                                {0}});
}

/* A library cannot export a name that nothing defines. */
TEST(every_name_of_every_standard_library_exists) {
    for (const standard_library *row = standard_libraries; row->exports; row++) {
        char text[8000];
        int length =
            snprintf(text, sizeof text, "(define-library (all) (export %s) (import (%s))) 1",
                     row->exports, row->name);
        REQUIRE(length < (int)sizeof text);
        *strrchr(text, '/') = ' ';
        expect_bytes(NULL, NULL, text, (size_t)length, "1");
    }
}
