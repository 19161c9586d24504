/* The same procedures are called again and again with values of every type, so guards fail at every
 * depth. Numbers overflow and change their kind in mid-loop, errors are caught, continuations are
 * re-entered, and globals are redefined under active frames. */
#include "generate.h"

#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

enum { PROCEDURES = 4, WIDE_SCOPE = 70 };

typedef struct author {
    FILE *out;
    uint64_t state;
    unsigned numbers; /* the variables in scope are n0, n1, ... and x0, x1, ... */
    unsigned things;
    unsigned procedures;
    unsigned oddity; /* of the constants: 0 for fixnums, 1 for floats too, 2 for any */
} author;

static const char preamble[] =
    "(define-record-type point (make-point x y) point? (x point-x set-point-x!) (y point-y))"
    "(define-record-type tag (make-tag x) tag? (x tag-x))"
    "(define results '()) (define messages '()) (define ticks 0) (define total 0) (define scale 3)"
    "(define cells (make-vector 8 1)) (define bytes (make-bytevector 8 7))"
    "(define text (make-string 8 #\\a)) (define kept (list 1 2)) (define spot (make-point 1 2))"
    "(define (tame n) (if (and (exact? n) (< #e1e25 (+ (abs (numerator n)) (denominator n)))) 5 n))"
    "(define level (make-parameter 1))"
    "(define (index n) (if (exact-integer? n) (modulo n 8) 0))"
    "(define (number-of x) (if (number? x) x 2))"
    "(define (sum . all) (let add ((all all) (n 0)) (if (null? all) n (add (cdr all) (+ n (car "
    "all))))))"
    "(define choose (case-lambda ((a) a) ((a b) b) ((a b . rest) (car rest))))"
    "(define (nine a b c d e f g h i) (if (< a 1) (- i (+ b h)) (nine (- a 1) i b c d e f g h)))"
    "(define (dive depth n) (if (= depth 0) (tick n) (tame (+ 1 (dive (- depth 1) n)))))"
    "(define (twice n) (let ((again #f) (count 0))"
    "  (let ((m (call/cc (lambda (k) (set! again k) n))))"
    "    (set! count (+ count 1)) (if (< count 2) (again (* m 1.5)) m))))"
    "(define victims '(tame + car scale f0 < vector-ref index f1 * point-x nine eqv?))"
    "(define (tick x)"
    "  (set! ticks (+ ticks 1))"
    "  (when (and (= 0 (modulo ticks period)) (pair? victims))"
    "    (let ((name (car victims)))"
    "      (set! victims (cdr victims))"
    "      (eval (if (eq? name 'scale) '(define scale 2.5)"
    "                `(define ,name (let ((old ,name)) (lambda all (apply old all)))))"
    "            (interaction-environment))))"
    "  x)"
    "(define numbers (vector 1 2 -3 0 7 100 2305843009213693951 -2305843009213693952 1518500250"
    "  1.5 -2.25 0. -0. 9007199254740993 1e18 3e-19 1e-40 1e200 +inf.0 +nan.0 2/3 #e1e20 -1))"
    "(define things (vector '(1 2 3 4 5) (list (list 1) 2.5) '() 'a 'b #\\x #\\y \"ab\" #t #f 4 "
    "1e30"
    "  (vector 1 2.5) (make-point 3 4.5) (make-tag 1) car (lambda (x) x) (bytevector 1) (newbox "
    "1)))"
    "(define (try f i)"
    "  (define (pick all step) (vector-ref all (modulo (* i step) (min (+ 2 i) (vector-length "
    "all)))))"
    "  (f (pick numbers 1) (pick numbers 5) (pick things 1) (pick things 7)))"
    "(define (note f i)"
    "  (guard (e ((error-object? e)"
    "             (set! messages (cons (error-object-message e) messages))"
    "             'error))"
    "    (try f i)))";

/* In these, N is a number, T a test, X any value, K a constant number, n and x variables of the two
 * kinds, L a let, W a loop, F a procedure. A lower-case letter counts only after a `$`. */
static const char *const number_patterns[] = {
    "(+ N N)",
    "(+ N K)",
    "(- N N)",
    "(- N K)",
    "(- K N)",
    "(* N N)",
    "(* N K)",
    "(+ $n $n $n)",
    "(* $n $n)",
    "(- N)",
    "(abs N)",
    "(/ N 2.)",
    "(/ N N)",
    "(min N N)",
    "(max N K)",
    "(quotient (index N) K)",
    "(quotient N K)",
    "(remainder N K)",
    "(modulo N K)",
    "(modulo N N)",
    "(quotient N N)",
    "(remainder N 8)",
    "(sqrt (abs N))",
    "(inexact N)",
    "(if T N N)",
    "(if T N K)",
    "(tick N)",
    "(number-of X)",
    "(* scale N)",
    "(twice N)",
    "(dive 40 N)",
    "L",
    "L",
    "W",
    "W",
    "W",
    "(number-of (F N N X $x))",
    "(nine 3 N $n K $n $n 1.5 $n N)",
    "(begin (set! total (tame (+ total N))) total)",
    "(begin (set! $n (tame N)) $n)",
    "(begin (vector-set! cells (index N) N) (vector-ref cells 3))",
    "(vector-ref cells (index N))",
    "(begin (bytevector-u8-set! bytes (index N) (* 40 (index N))) (bytevector-u8-ref bytes 2))",
    "(begin (set-car! kept N) (car kept))",
    "(begin (set-point-x! spot N) (point-x spot))",
    "(char->integer (string-ref text (index N)))",
    "(vector-length (vector N X))",
    "(string-length (make-string (index N)))",
    "(bytevector-length bytes)",
    "((tick sum) N N N)",
    "((tick sum))",
    "(parameterize ((level N)) (+ (level) ((if T level sum))))",
    "(apply sum N (list N))",
    "((tick choose) N $n)",
    "((if T + max) N N)",
    "((if T + -) (index N) N)",
    "(if ((if T < =) N N) 1 2)",
    "(car ((tick cons) N X))",
    "(car (map (if T car cadr) (list (list N N))))",
    "(let-values (((a b) (values N N))) (- a b))",
    "(call/cc (lambda (k) (+ N (if T (k N) K))))",
    "(let ((add (lambda (m) (+ m $n)))) (add ((tick add) N)))",
    "(length (make-list (index N) X))",
    "(vector-length (make-vector (* 60 (index N)) X))",
    "(length (or (memv N (list 1 2 2.5 7)) kept))",
    "(/ (* 6 (index N)) 3)",
    "(call-with-values (lambda () (values N N)) (tick sum))",
    "(apply apply choose (list N (list N N)))",
    "(guard (e ((number? e) (+ e N))) (* N (raise N)))"};

static const char *const test_patterns[] = {
    "(< N N)",
    "(<= N K)",
    "(> N K)",
    "(>= N N)",
    "(= N N)",
    "(= N K)",
    "(< K N)",
    "(zero? N)",
    "(odd? (index N))",
    "(even? N)",
    "(not T)",
    "(and T T)",
    "(or T T)",
    "(eqv? X X)",
    "(let ((m N)) (and (eqv? m N) (= m m)))", /* a NaN's sign is unspecified */
    "(equal? X X)",
    "(eq? X 'a)",
    "(null? X)",
    "(pair? X)",
    "(symbol? X)",
    "(char? X)",
    "(number? X)",
    "(vector? X)",
    "(string? X)",
    "(procedure? X)",
    "(boolean? X)",
    "(<= K N N)",
    "(< N N K)",
    "(list? X)",
    "(point? X)",
    "((tick eq?) X #t)",
    "((if T null? pair?) X)",
    "((tick <=) (index N) 3)",
    "(tag? X)",
    "(integer? X)",
    "(exact? N)",
    "(box? X)",
    "(and (char? $x) (char=? $x #\\x))",
    "(char<? (string-ref text 1) #\\e)"};

static const char *const thing_patterns[] = {
    "N",
    "N",
    "T",
    "T",
    "(cons X X)",
    "(list X N)",
    "(vector X N $x $n K)",
    "(make-point N X)",
    "(if T X X)",
    "(or T X)",
    "(tick X)",
    "(if (pair? $x) (car $x) X)",
    "(cdr (cons X X))",
    "(let ((y X)) (cond ((tag? y) (tag-x y)) ((point? y) (point-y y)) (else y)))",
    "(cadr $x)",
    "(length $x)",
    "(memq X $x)",
    "(assq X (list (list (quote a)) $x))",
    "(member X (list 4 (quote b) X))",
    "(assoc X (list (cons X 1) (cons 4 2)))",
    "(make-vector (index N) X)",
    "(make-vector (index N))",
    "(cadddr (list X X N $x))",
    "(cddddr (list 1 2 3 4 X))",
    "(point-x $x)",
    "(vector-ref $x 1)",
    "($x kept)",
    "(openbox (newbox X))",
    "(integer->char (* 9000 (index N)))",
    "(begin (string-set! text (index N) (if T #\\z #\\b)) (string-copy text))",
    "(map (lambda (y) (if (number? y) (+ y N) y)) (list X X))",
    "(F N $n X X)"};

static unsigned roll(author *self, size_t sides) {
    self->state ^= self->state << 13;
    self->state ^= self->state >> 7;
    self->state ^= self->state << 17;
    return (unsigned)((self->state >> 20) % sides);
}

#define ONE_OF(self, table) (table)[roll(self, sizeof(table) / sizeof *(table))]

static void expand(author *self, const char *pattern, unsigned depth);

static void constant(author *self) {
    static const char *const constants[][6] = {
        {"1", "2", "3", "7", "-1", "1000003"},
        {"0.5", "-1.25", "4", "1e10", "3.", "10"},
        {"0", "1152921504606846976", "1e-18", "3/4", "4294967296", "-7"}};
    fputs(ONE_OF(self, constants[roll(self, self->oddity + 1)]), self->out);
}

/* Binds some more numbers, now and then more than the processor or a liveness map has room for. */
static unsigned bind(author *self, unsigned depth) {
    bool wide = self->numbers < WIDE_SCOPE && roll(self, 6) == 0;
    unsigned count = 1 + roll(self, !wide ? 3 : roll(self, 2) ? 18 : WIDE_SCOPE);
    for (unsigned index = 0; index < count; index++) {
        fprintf(self->out, "(n%u ", self->numbers + index);
        expand(self, wide ? "(+ $n K))" : "N)", depth);
    }
    self->numbers += count;
    return count;
}

static void scope(author *self, unsigned depth, bool loops) {
    fputs(loops ? "(let loop ((round 4)" : "(let (", self->out);
    unsigned count = bind(self, depth);
    expand(self, loops ? ") (if (> round 0) (loop (- round 1)" : ") (+ N", depth);
    for (unsigned index = 0; index < count; index++) {
        expand(self,
               !loops || roll(self, count > 3 ? 6 : 1) > 0 ? " $n"
               : roll(self, 3) > 0                         ? " (+ $n (* $n 0.5))"
                                                           : " (tame N)",
               depth);
    }
    expand(self, loops ? ") (+ $n $n)))" : "))", depth);
    self->numbers -= count;
}

static void expand_letter(author *self, char letter, unsigned depth) {
    bool is_leaf = depth == 0 || roll(self, 5) == 0;
    if (letter == 'N') {
        expand(self, is_leaf ? "$n" : ONE_OF(self, number_patterns), depth - !is_leaf);
    } else if (letter == 'T') {
        expand(self, ONE_OF(self, test_patterns), depth - (depth > 0));
    } else if (letter == 'X') {
        expand(self, is_leaf ? "$x" : ONE_OF(self, thing_patterns), depth - !is_leaf);
    } else if (letter == 'K') {
        constant(self);
    } else if (letter == 'F' && self->procedures > 0) {
        fprintf(self->out, "f%u", roll(self, self->procedures));
    } else if (letter == 'F') {
        fputs("choose", self->out);
    } else {
        scope(self, depth, letter == 'W');
    }
}

static void expand(author *self, const char *pattern, unsigned depth) {
    for (; *pattern; pattern++) {
        if (*pattern == '$') {
            pattern++;
            fprintf(self->out, "%c%u", *pattern,
                    roll(self, *pattern == 'n' ? self->numbers : self->things));
        } else if (strchr("NTXKLWF", *pattern)) {
            expand_letter(self, *pattern, depth);
        } else {
            fputc(*pattern, self->out);
        }
    }
}

char *generate_program(unsigned seed) {
    char *program = NULL;
    size_t length = 0;
    author self = {
        open_memstream(&program, &length), (seed + 1) * 0x9e3779b97f4a7c15U, 2, 2, 0, seed % 3};
    REQUIRE(self.out);
    fprintf(self.out, "%s (define period %u)\n", preamble, 20 + roll(&self, 400));
    for (; self.procedures < PROCEDURES; self.procedures++) {
        fprintf(self.out, "(define (f%u n0 n1 x0 x1) ", self.procedures);
        expand(&self, roll(&self, 2) ? "(tame N))\n" : "(list N X T))\n", 2 + roll(&self, 2));
    }
    fputs("(do ((i 0 (+ i 1))) ((= i 30))"
          "  (for-each (lambda (f) (set! results (cons (note f i) results))) (list f0 f1 f2 f3)))"
          "(define (crash) (do ((i 0 (+ i 1))) ((= i 30) (car i)) (try f3 i)))",
          self.out);
    fclose(self.out);
    return program;
}
