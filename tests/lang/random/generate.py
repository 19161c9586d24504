#!/usr/bin/env python3
"""Print the random Scheme program of a seed.

The programs are well typed, always end, and mean the same in every Scheme: expressions have no
effects, so the order in which operands are evaluated cannot show, and effects stand in statements.
"""
import random
import re
import sys

PREAMBLE = """\
(define (canonical x)
  (cond ((pair? x) (cons (canonical (car x)) (canonical (cdr x))))
        ((vector? x) (cons 'vector (canonical (vector->list x))))
        ((string? x) (cons 'string (map char->integer (string->list x))))
        ((not (and (number? x) (inexact? x))) x)
        ((finite? x) (list 'float (exact x)))
        (else 'not-finite)))
(define (show x) (write (canonical x)) (newline))
(define (wrap n) (remainder n 618970019642690137449562111))
(define (cut l) (if (> (length l) 12) (list-tail l (- (length l) 12)) l))
(define (cut-text s) (substring s 0 (min 30 (string-length s))))
(define (nonzero n) (if (= n 0) 1 n))
(define (tame x) (if (< -1e100 x 1e100) x 0.5))
(define (fold f seed l) (if (null? l) seed (fold f (f (car l) seed) (cdr l))))
(define (element v i) (vector-ref v (modulo i (vector-length v))))
(define-syntax either (syntax-rules () ((_ a b) (let ((v1 a)) (if v1 v1 b)))))
(define-syntax swap! (syntax-rules () ((_ a b) (let ((v2 a)) (set! a b) (set! b v2)))))
"""

# In a template, <type> is an expression, <same> one of the template's own type, <do> a statement
# and <a|b> a choice. $x is a new name, which <type x:int> may use and <do x:int!> may also assign.
TEMPLATES: dict[str, list[str]] = {
    "int": [
        "(<+|-|min|max|gcd> <int> <int>)", "(<+|-> <int> <int> <int>)", "(wrap (* <int> <int>))",
        "(<quotient|remainder|modulo> <int> (nonzero <int>))", "(<-|abs> <int>)",
        "(<+|-> <int> <1|2|-1|255>)", "(wrap (expt <int> <0|1|2|5>))", "(wrap (lcm <int> <int>))",
        "(wrap (<floor|ceiling|round|truncate|numerator|denominator> <ratio>))",
        "(wrap (exact (<floor|round|truncate> <float>)))", "(length <list>)", "(apply + <list>)",
        "(string-length <string>)", "(element <vector> <int>)", "(<function> <int>)",
        "(string->number (number->string <int> 16) 16)",
        "(fold (lambda ($x $y) (wrap <int x:int y:int>)) <int> <list>)",
        "(let $f (($i <0|1|4>) ($x <int>)) (if (= $i 0) $x ($f (- $i 1) (wrap <int i:int x:int>))))",
        "(let $f (($l <list>)) (if (null? $l) <int> (+ (car $l) ($f (cdr $l)))))",
        "(do (($i 0 (+ $i 1)) ($x <int> (wrap <int i:int x:int>))) ((= $i 3) $x))",
        "(call-with-values (lambda () (exact-integer-sqrt (abs <int>))) -)",
        "(cond ((memv <int> <list>) => length) (else <int>))",
        "((case-lambda (($x) <int x:int>) (($x $y) <int y:int>) ($l (length $l))) <1|2 3|4 5 6>)",
    ],
    "ratio": ["<int>", "(/ <int> (nonzero <int>))", "(<+|-|*|min> <ratio> <ratio>)",
              "(/ <ratio> (nonzero <ratio>))", "(exact <float>)"],
    "float": ["(tame (<+|-|*|/> <float> <float>))", "(tame (inexact <ratio>))", "(<-|abs> <float>)",
              "(sqrt (abs <float>))", "(<floor|round|ceiling|truncate> <float>)",
              "(<min|max> <float> <float>)", "(string->number (number->string <float>))"],
    "bool": [
        "(<=|eqv?|equal?> <int> <int>)", "(< <int> <int>)", "(>= <int> <int> <int>)",
        "(> <ratio> <ratio>)", "(<= <float> <float>)", "(<zero?|odd?|even?|negative?> <int>)",
        "(not <bool>)", "(<and|or|either> <bool> <bool>)", "(<null?|pair?> <list>)",
        "(equal? <list> <list>)", "(string<? <string> <string>)", "(integer? <ratio>)",
    ],
    "list": [
        "(cut (cons <int> <list>))", "(list <int> <int> <int>)", "(cut (append <list> <list>))",
        "(reverse <list>)", "(map <function> <list>)", "(vector->list <vector>)",
        "(cut `(,<int> ,@<list> 7))", "(cut (map char->integer (string->list <string>)))",
        "((lambda ($x . $l) <list x:int l:list>) <int> <int>)",
        "(let (($l <list>)) (map <+|-|max> $l (reverse $l)))",
    ],
    "string": ["(cut-text (string-append <string> <string>))", "(cut-text (number->string <ratio>))",
               "(<string-upcase|string-downcase> <string>)",
               "(list->string (reverse (string->list <string>)))",
               "(string (integer->char (+ 945 (modulo <int> 17))) #\\a)"],
    "vector": ["(vector <int> <int>)", "(make-vector <1|3> <int>)",
               "(list->vector (cut (cons <int> <list>)))", "(vector-map <function> <vector>)"],
    "function": ["(lambda ($x) (wrap <int x:int>))", "(lambda $l (wrap <int l:list>))",
                 "(let (($f <function>) ($g <function>)) (lambda ($x) ($f ($g $x))))"],
    "do": [
        "(show <int>)", "(show (list <ratio> <float> <bool>))", "(show <list>)",
        "(show (cons <string> <vector>))", "(begin <do> <do>)", "(if <bool> <do> <do>)",
        "(<when|unless> <bool> <do> <do>)",
        "(let (($x <int>)) <do x:int!> <do x:int!> (show $x))",
        "(let (($l <list>) ($y <float>)) <do l:list! y:float!> (show (cons $y $l)))",
        "(let (($x <int>) ($y <int>)) (swap! $x $y) <do x:int! y:int!>)",
        "(let (($v <vector>)) (vector-set! $v 0 <int v:vector>) <do v:vector> (show $v))",
        "(let (($l (list 1 <int>))) (set-car! $l <int>) (set-cdr! (cdr $l) <list>) (show $l))",
        "(let () (define $x <int>) (define ($f $y) <do x:int! y:int!> $x) ($f 1) (show ($f $x)))",
        "(do (($i 0 (+ $i 1))) ((= $i <2|3>)) <do i:int>)",
        "(for-each (lambda ($x) <do x:int!>) (list <int> <int>))",
        "(for-each (lambda ($f) ($f)) (do (($i 0 (+ $i 1))"
        " ($l '() (cons (lambda () <do i:int>) $l))) ((= $i 2) $l)))",
        "(show (guard ($e ((odd? $e) <do e:int> 1) (else $e)) <do> (if <bool> (raise <int>)) <do> 0))",
        "(show (with-exception-handler (lambda ($e) (show $e) <int e:int>)"
        " (lambda () (+ 1 (raise-continuable <int>)))))",
        "(call/cc (lambda ($k) (dynamic-wind (lambda () <do>)"
        " (lambda () <do> (if <bool> ($k 0)) <do>) (lambda () (show <int>)))))",
        "(let (($k #f) ($i 0)) (let (($x (call/cc (lambda ($c) (set! $k $c) <int>))))"
        " <do x:int! i:int> (set! $i (+ $i 1)) (if (< $i 3) ($k <int x:int>))))",
        "(let (($p (make-parameter <int>))) (parameterize (($p <int>)) <do> (show ($p))) (show ($p)))",
        "(let (($p (delay (begin <do> <int>)))) <do> (show (force $p)) (show (force $p)))",
    ],
}

# For expressions of any type.
BINDERS = [
    "(if <bool> <same> <same>)", "(cond (<bool> <same>) (<bool> <same>) (else <same>))",
    "(case (modulo <int> 5) ((0 1) <same>) ((3) <same>) (else <same>))",
    "(let (($x <int>) ($l <list>)) <same x:int l:list>)",
    "(let* (($x <int>) ($f <function x:int>)) <same x:int f:function>)",
    "((lambda ($x $s) <same x:float s:string>) <float> <string>)",
    "(let-values ((($x $y) (values <int> <ratio>))) <same x:int y:ratio>)",
    "(letrec (($f (lambda ($i) (if (= $i 0) <same> ($g (- $i 1)))))"
    " ($g (lambda ($i) (if (= $i 0) <same> ($f (- $i 1)))))) ($f <0|3|6>))",
    "(call/cc (lambda ($k) (if <bool> (list ($k <same>)) <same>)))",
]

LITERALS: dict[str, list[str]] = {
    "int": [str(sign * (2**bits + offset)) for bits in (31, 32, 53, 61, 62, 63, 64)
            for offset in (-1, 0) for sign in (1, -1)] + [str(n) for n in range(-3, 12)] * 4,
    "ratio": ["1/2", "-7/3", "5/2", "0", "18446744073709551617/4"],
    "float": ["0.0", "1.0", "-2.5", "0.1", "1e18", "3e19", "1e-19", "7e-21", "123456.789", "1e-300"],
    "bool": ["#t", "#f"],
    "list": ["'()", "'(1)", "'(3 1 4 1 5)"],
    "string": ['""', '"a"', '"Mixed Case"'],
    "vector": ["(vector 0)", "(vector 2 7 1)"],
    "function": ["-", "abs", "(lambda (n) n)"],
    "do": ["(show 'leaf)"],
}

HOLE = re.compile(r"<([a-z]+)((?: \w:[a-z]+!?)*)>|<([^<>|]+(?:\|[^<>|]+)+)>")
Scope = list[tuple[str, str]]  # names and their types; a type that ends in ! may be assigned


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.names = 0

    def fresh(self) -> str:
        self.names += 1
        return f"v{self.names}"

    def leaf(self, kind: str, scope: Scope) -> str:
        names = [name for name, declared in scope if declared.rstrip("!") == kind]
        use_name = names and self.random.random() < 0.7
        return self.random.choice(names[-4:] if use_name else LITERALS[kind])

    def make(self, kind: str, scope: Scope, depth: int) -> str:
        assignable = [(name, declared[:-1]) for name, declared in scope if declared.endswith("!")]
        if kind == "do" and assignable and (depth <= 0 or self.random.random() < 0.3):
            name, declared = self.random.choice(assignable[-5:])
            return f"(set! {name} {self.make(declared, scope, 2)})"
        if depth <= 0 or (kind != "do" and self.random.random() < 0.15):
            return self.leaf(kind, scope)
        use_binder = kind != "do" and self.random.random() < 0.2
        return self.fill(self.random.choice(BINDERS if use_binder else TEMPLATES[kind]), kind, scope, depth)

    def fill(self, template: str, kind: str, scope: Scope, depth: int) -> str:
        names = {letter: self.fresh() for letter in sorted(set(re.findall(r"\$(\w)", template)))}

        def fill_hole(hole: re.Match[str]) -> str:
            if hole[3]:
                return str(self.random.choice(hole[3].split("|")))
            inner = scope + [(names[entry[0]], entry[2:]) for entry in hole[2].split()]
            wanted = kind if hole[1] == "same" else hole[1]
            return self.make(wanted, inner, 3 if kind == "do" and wanted != "do" else depth - 1)

        return HOLE.sub(fill_hole, re.sub(r"\$(\w)", lambda name: names[name[1]], template))


def program(seed: int, statements: int = 12) -> str:
    generator = Generator(seed)
    scope: Scope = []
    forms = []
    for _ in range(statements):
        kind = generator.random.choice(["int!", "int", "list!", "float!", "string!", "function"])
        name = generator.fresh()
        forms.append(f"(define {name} {generator.make(kind.rstrip('!'), scope, 3)})")
        scope.append((name, kind))
        forms.append(generator.make("do", scope, 3))
    forms += [f"(show {name})" for name, kind in scope if kind != "function"]
    return PREAMBLE + "\n".join(forms) + "\n"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} SEED\n\n{__doc__}")
    print(program(int(sys.argv[1])), end="")
