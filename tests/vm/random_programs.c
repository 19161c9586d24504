/* Seeded programs that aim at the compiler's hard cases, run on the VM and on the model: frames of
 * every size, shuffled loop variables, assignment, re-entered continuations, a stack of tiny
 * segments, and globals that are redefined under active frames. Every variable holds a pair around
 * a number, so a register that a collection misses or clears shows at its next use. */
#include "session.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PROCEDURES = 5, DEPTH = 4, SEEDS = 12, VARIABLES_MAX = 400 };

typedef struct writer {
    FILE *out;
    uint64_t state;
    unsigned variables; /* those in scope are v0, v1, ... */
    unsigned procedures;
    bool assigns;
} writer;

/* Each redefinition means the same as before, so the moment at which it takes effect is free. */
static const char preamble[] =
    "(define ticks 0)"
    "(define (mix a b) (cons (modulo (+ (* 3 (car a)) (car b)) 1009) '()))"
    "(define (pick a b) (if (odd? (car (tick a))) b (list (+ 1 (car b)))))"
    "(define (pass a . rest) (if (null? rest) a (mix (car rest) a)))"
    "(define (dive n a) (if (= n 0) (tick a) (mix (dive (- n 1) a) a)))"
    "(define (twice a) (let ((again #f) (count 0))"
    "  (let ((b (call/cc (lambda (k) (set! again k) a))))"
    "    (set! count (+ count 1)) (if (< count 2) (again (mix b a)) b))))"
    "(define victims '(mix car pick not + f0 list odd? pass f1 cons < dive - vector f2))"
    "(define (tick a)"
    "  (set! ticks (+ ticks 1))"
    "  (when (and (= 0 (modulo ticks period)) (pair? victims))"
    "    (let ((name (car victims)))"
    "      (set! victims (cdr victims))"
    "      (eval `(define ,name (let ((old ,name)) (lambda all (apply old all))))"
    "            (interaction-environment))))"
    "  a)";

static unsigned below(writer *text, unsigned bound) {
    text->state = text->state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(text->state >> 33) % bound;
}

static void expression(writer *text, unsigned depth);

static void atom(writer *text) {
    if (text->variables > 0 && below(text, 6) > 0) {
        fprintf(text->out, " v%u", below(text, text->variables));
    } else {
        fprintf(text->out, below(text, 2) ? " '(%u)" : " (list %u)", below(text, 100));
    }
}

/* Writes the pattern with an expression for each E, an atom for each A, and a variable for V. */
static void fill(writer *text, unsigned depth, const char *pattern) {
    for (; *pattern; pattern++) {
        if (*pattern == 'E') {
            expression(text, depth);
        } else if (*pattern == 'A') {
            atom(text);
        } else if (*pattern == 'V') {
            fprintf(text->out, " v%u", below(text, text->variables));
        } else {
            fputc(*pattern, text->out);
        }
    }
}

static unsigned scope_size(writer *text) {
    bool wide = text->variables + 120 < VARIABLES_MAX && below(text, 8) == 0;
    return 1 + below(text, wide ? 120 : 4);
}

static void bindings(writer *text, unsigned count, unsigned depth) {
    for (unsigned index = 0; index < count; index++) {
        fprintf(text->out, " (v%u", text->variables + index);
        expression(text, count > 4 && below(text, 8) > 0 ? 0 : depth);
        fputc(')', text->out);
    }
}

static void let(writer *text, unsigned depth) {
    unsigned count = scope_size(text);
    fputs(" (let (", text->out);
    bindings(text, count, depth);
    text->variables += count;
    fill(text, depth, ") E (mix E V))");
    text->variables -= count;
}

static void loop(writer *text, unsigned depth) {
    unsigned count = scope_size(text);
    bool tail = below(text, 3) > 0;
    fputs(" (let loop ((n 2)", text->out);
    bindings(text, count, depth);
    text->variables += count;
    fill(text, depth,
         tail ? ") (if (< n 1) E (loop (- n 1)" : ") (if (< n 1) E (mix V (loop (- n 1)");
    for (unsigned index = 0; index < count; index++) {
        if (below(text, count > 4 ? 16 : 3) == 0) {
            expression(text, depth);
        } else {
            fprintf(text->out, " v%u", text->variables - 1 - below(text, count));
        }
    }
    fputs(tail ? ")))" : "))))", text->out);
    text->variables -= count;
}

static void expression(writer *text, unsigned depth) {
    static const char *const patterns[] = {
        " (mix E E)",
        " (pick E E)",
        " (tick E)",
        " (pass E A E)",
        " (if (odd? (car E)) E E)",
        " (if (not (and (odd? (car E)) (pair? (tick A)))) E A)",
        " (if (not (tick A)) A E)",
        " (or (and (< (car A) 300) E) E)",
        " (list (+ (car E) 1 (car A)))",
        " (vector-ref (vector E A E) 2)",
        " (car (list E A A A A A A A A E))",
        " ((tick (lambda (x) (mix x E))) E)",
        " (let ((f (lambda (x) (mix x E)))) (f (f A)))",
        " (letrec ((a (lambda (n) (if (< n 1) E (b (- n 1))))) (b (lambda (n) (a n)))) (a 2))",
        " (letrec* ((a (lambda (n) (if (< n 1) c (b n)))) (b (lambda (n) (a 0))) (c E)) (a 1))",
        " (let-values (((a b) (values E E))) (mix b a))",
        " (let () (define (g x) (if (odd? (car x)) (h x) V)) (define (h x) (mix x V)) (g (g E)))",
        " (let go ((n 2) (a E)) (define (next) (go (- n 1) (tick a))) (if (< n 1) a (next)))",
        " (twice E)",
        " (dive 150 E)",
        " (call/cc (lambda (k) (mix E (k E))))",
        " (guard (e ((pair? e) (mix e A))) (mix A (raise E)))",
    };
    unsigned count = sizeof patterns / sizeof *patterns;
    unsigned choice = below(text, count + 10);
    if (depth == 0) {
        atom(text);
    } else if (choice < count) {
        fill(text, depth - 1, patterns[choice]);
    } else if (choice < count + 3) {
        let(text, depth - 1);
    } else if (choice < count + 6) {
        loop(text, depth - 1);
    } else if (choice < count + 8 && text->procedures > 0) {
        fprintf(text->out, " (f%u", below(text, text->procedures));
        fill(text, depth - 1, " E A)");
    } else {
        fill(text, depth - 1, text->assigns ? " (mix V (begin (set! V E) V))" : " (mix V E)");
    }
}

static char *make_program(unsigned seed) {
    char *program = NULL;
    size_t length = 0;
    writer text = {open_memstream(&program, &length), seed, 2, 0, seed % 2 == 0};
    REQUIRE(text.out);
    fprintf(text.out, "%s (define period %u)\n", preamble, 1 + below(&text, 12));
    for (; text.procedures < PROCEDURES; text.procedures++) {
        fprintf(text.out, "(define (f%u v0 v1)", text.procedures);
        fill(&text, DEPTH - text.procedures / 3, "E)\n");
    }
    fputs("(map (lambda (f) (f '(1) (list 2))) (list f4 f3 f2 f1 f0 f4))", text.out);
    fclose(text.out);
    return program;
}

static void compare(const mdn_collector *collector, unsigned seed) {
    char *program = make_program(seed);
    mdn_interp_options options = mdn_interp_defaults();
    session model;
    session compiled;
    options.engine = MDN_ENGINE_MODEL;
    session_open(&model, mdn_store_defaults(), options);
    const char *expected = session_run(&model, program);
    CU_ASSERT(expected[0] == '(');
    options = mdn_interp_defaults();
    options.jit = seed % 4 < 2 ? MDN_JIT_EAGER : MDN_JIT_OFF;
    options.stack_limit = seed % 3 == 0 ? 0 : 32 * 1024;
    session_open(&compiled, session_store(collector, 1 + seed % 64), options);
    if (strcmp(session_run(&compiled, program), expected) != 0) {
        fprintf(stderr, "seed %u gave %s, not %s:\n%s\n", seed, compiled.result, expected, program);
        CU_FAIL("the engines differ");
    }
    session_close(&compiled);
    session_close(&model);
    free(program);
}

/* MIDDEN_TEST_SEEDS asks for a longer run. */
COLLECTOR_TEST(random_programs_agree_with_the_model) {
    const char *wanted = getenv("MIDDEN_TEST_SEEDS");
    unsigned count = wanted ? (unsigned)strtoul(wanted, NULL, 10) : SEEDS;
    unsigned first = 0;
    for (const char *letter = collector->name; *letter; letter++) {
        first = first * 31 + (unsigned char)*letter;
    }
    for (unsigned index = 0; index < count; index++) {
        compare(collector, first + index);
    }
}
