/* Procedures far larger than people write by hand. A pass that took quadratic time on one of these
 * would not finish. */
#include "session.h"

#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 20000 };

/* Each # in `middle` is the number of the repetition, and each @ that of the one before. */
typedef struct large_program {
    const char *start;
    const char *middle;
    const char *end;
    const char *expected;
} large_program;

static void run_large(const mdn_collector *collector, const large_program *pattern) {
    char *text = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&text, &length);
    REQUIRE(out);
    fputs(pattern->start, out);
    for (int index = 1; index <= WIDTH; index++) {
        for (const char *letter = pattern->middle; *letter; letter++) {
            if (*letter == '#' || *letter == '@') {
                fprintf(out, "%d", index - (*letter == '@'));
            } else {
                fputc(*letter, out);
            }
        }
    }
    fputs(pattern->end, out);
    fclose(out);
    session live;
    session_open(&live, session_store(collector, 0), mdn_interp_defaults());
    session_expect(&live, text, pattern->expected);
    session_close(&live);
    free(text);
}

TEST(wide_procedures_compile) {
    static const large_program programs[] = {
        {"(define (f x) (cond", " ((eq? x #) (list #))", ")) (f 20000)", "(20000)"},
        {"(define (f x) (+", " (car x)", ")) (f '(2))", "40000"},
        {"(define (g . all) (length all)) (define (f x) (g", " x", ")) (f 0)", "20000"},
        {"(define (f x) (define (g0) x)", " (define (g#) (g@))", " (g20000)) (f 7)", "7"},
        {"(define (f x) (define (g0) x)", " (define (g#) (+ 1 (g@)))", " (g20000)) (f 7)", "20007"},
        {"(define (f x) (let loop ((n 2)", " (v# #)", ") v20000)) (f 0)", "20000"},
        {"(define (g0 x) x)", " (define (g# x) (+ 1 (g@ x)))", " (g20000 0)", "20000"},
    };
    for (size_t index = 0; index < sizeof programs / sizeof *programs; index++) {
        run_large(NULL, &programs[index]);
    }
}

COLLECTOR_TEST(a_frame_may_be_larger_than_a_segment) {
    run_large(
        collector,
        &(large_program){"(define (f n v0)", " (define v# (cons # v@))",
                         " (call/cc (lambda (k) (collect-garbage) (k 0)))"
                         " (+ (if (= n 0) 0 (f (- n 1) v0)) (length v20000) (car v9))) (f 2 '())",
                         "60027"});
}
