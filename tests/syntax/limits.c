#include "expect.h"

#include "interp/syntax/front.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEEP = FRONT_NESTING_LIMIT - 10, WIDE = 30000, SMALL_STACK = 512 << 10 };

/* `before`, `count` times `opening`, `middle`, `count` times `closing`, and `after`. A $ in
 * `opening` stands for the number of the repetition. */
typedef struct repetition {
    const char *before, *opening, *middle, *closing, *after;
    size_t count;
    const char *result;
} repetition;

static void expect_repetition(const repetition *row) {
    char *text;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    REQUIRE(stream);
    (void)fputs(row->before, stream);
    for (size_t index = 0; index < row->count; index++) {
        for (const char *next = row->opening; *next; next++) {
            (void)(*next == '$' ? fprintf(stream, "%zu", index) : fputc(*next, stream));
        }
    }
    (void)fputs(row->middle, stream);
    for (size_t index = 0; index < row->count; index++) {
        (void)fputs(row->closing, stream);
    }
    (void)fputs(row->after, stream);
    REQUIRE(fclose(stream) == 0);
    expect_bytes(NULL, NULL, text, length, row->result);
    free(text);
}

static void *expect_rows(void *rows) {
    for (const repetition *row = rows; row->before; row++) {
        expect_repetition(row);
    }
    return NULL;
}

/* As on a host's worker thread. */
static void expect_on_small_stack(repetition *rows) {
    pthread_attr_t attributes;
    pthread_t thread;
    REQUIRE(pthread_attr_init(&attributes) == 0);
    REQUIRE(pthread_attr_setstacksize(&attributes, SMALL_STACK) == 0);
    REQUIRE(pthread_create(&thread, &attributes, expect_rows, rows) == 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
}

TEST(nesting_works_up_to_the_limit_and_is_refused_beyond) {
    expect_on_small_stack((repetition[]){
        {"", "(+ 1 ", "0", ")", "", FRONT_NESTING_LIMIT, "12000"},
        {"", "(+ 1 ", "0", ")", "", FRONT_NESTING_LIMIT + 1,
         "!1:60001: nesting is deeper than the limit of 12000"},
        {"", "'", "a", "", "", 1000000, "!1:12001: nesting is deeper"},
        {"(let ((x 0)) ", "(let ((x (+ x 1))) ", "x", ")", ")", DEEP, "11990"},
        {"", "((lambda () ", "1", "))", "", DEEP / 2, "1"},
        {"", "(begin ", "(define x 1)", ")", "x", DEEP, "1"},
        {"(length `", "(", ",1", ")", ")", DEEP, "1"},
        {"(length '", "(", "", ")", ")", DEEP, "1"},
        {"(cond-expand (", "(not ", "r7rs", ")", " 1))", DEEP, "1"},
        {"(import ", "(only ", "(scheme base)", " +)", ") (+)", DEEP, "0"},
        {"(define-syntax m (syntax-rules () ((_ a) ((lambda () (- a))))))", "(m ", "1", ")", "",
         DEEP, "1"},
        {"(define-syntax m (syntax-rules () ((_ a) ", "(- ", "a", ")", "))) (m 1)", DEEP, "1"},
        {"(length (read (open-input-string \"", "(", "", ")", "\")))", 200000, "1"},
        {0}});
}

TEST(a_form_may_be_of_any_width) {
    expect_on_small_stack(
        (repetition[]){{"(cond ", "((eq? 'a $) 0)", "(else 1)", "", ")", WIDE, "1"},
                       {"(case 29999 ", "(($) $)", "", "", ")", WIDE, "29999"},
                       {"(and ", "$ ", "", "", ")", WIDE, "29999"},
                       {"(let* (", "(x$ (+ $))", ") x7", "", ")", WIDE, "7"},
                       {"(let (", "(x$ $)", ") x7", "", ")", WIDE, "7"},
                       {"(let () ", "(define x$ $)", "x7", "", ")", WIDE, "7"},
                       {"(length `(", ",$ ", "", "", "))", WIDE, "30000"},
                       {"", "(define (f$) $)\n", "(f7)", "", "", WIDE, "7"},
                       {"(define-syntax m (syntax-rules () ((_ (a b) ...) (+ b ...)))) (m ",
                        "($ 1)", "", "", ")", WIDE, "30000"},
                       {0}});
}

TEST(a_macro_that_never_ends_is_stopped) {
    static const char *const templates[] = {"(m x)", "(+ 1 (m x))", "(begin (m x) 1)", "(m (x x))"};
    for (size_t index = 0; index < sizeof templates / sizeof *templates; index++) {
        expect_repetition(&(repetition){"(define-syntax m (syntax-rules () ((_ x) ", "",
                                        templates[index], "", ")))\n(m 1)", 0, "!*never end?"});
    }
    expect_repetition(
        &(repetition){"(define-syntax m (syntax-rules () ((_ x ...) (m x ... x ...))))", "", "", "",
                      "(m 1)", 0, "!*passed the limit of 512 MiB"});
}
