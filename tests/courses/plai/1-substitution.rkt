#lang plai
;; The first rungs: arithmetic, `with` by substitution, and first-order functions.

(define (parse text)
  (cond [(number? text) (num text)]
        [(symbol? text) (id text)]
        [else (case (first text)
                [(+) (arith + (parse (second text)) (parse (third text)))]
                [(-) (arith - (parse (second text)) (parse (third text)))]
                [(with) (with (first (second text)) (parse (second (second text))) (parse (third text)))]
                [else (call (first text) (map parse (rest text)))])]))

(define (replace e name value)
  (local [(define (inside part) (replace part name value))]
    (type-case Expr e
      [id (other) (if (symbol=? other name) value e)]
      [arith (op left right) (arith op (inside left) (inside right))]
      [with (other bound body) (with other (inside bound) (if (symbol=? other name) body (inside body)))]
      [call (callee operands) (call callee (map inside operands))]
      [else e])))

(define-type Expr
  [num (n number?)]
  [id (name symbol?)]
  [arith (op procedure?) (left Expr?) (right Expr?)]
  [with (name symbol?) (bound Expr?) (body Expr?)]
  [call (callee symbol?) (operands (listof Expr?))])

(define-type Function [function (name symbol?) (parameters (listof symbol?)) (body Expr?)])

(define (calc e functions)
  (type-case Expr e
    [num (n) n]
    [id (name) (error 'calc "free identifier: ~a" name)]
    [arith (op left right) (op (calc left functions) (calc right functions))]
    [with (name bound body) (calc (replace body name (num (calc bound functions))) functions)]
    [call (callee operands)
          (define found (findf (λ (f) (eq? (function-name f) callee)) functions))
          (unless found (error "no function" callee))
          (calc (foldl (λ (name operand body) (replace body name (num (calc operand functions))))
                       (function-body found) (function-parameters found) operands)
                functions)]))

(parse '{with {x 1} {f {+ x 2}}})
(test (parse 'x) (id 'x))
(test (calc (parse '{with {x 5} {with {x {+ x 1}} {- x 2}}}) empty) 4)
(test (calc (parse '{gap 7 {gap 3 1}}) (list (function 'gap '(a b) (parse '{- a b})))) 5)
(test (/ 1.0 3) 0.333)
(test/pred (parse 1) num?)
(test/exn (calc (parse 'y) empty) "free identifier")
(test/regexp (calc (parse '{g}) empty) #rx"no f.*'g$")
(print-only-errors #t)
(test (Expr? (make-num 1)) true)
(test (calc (parse 1) empty) 2)
(test (num 'one) 1)
(test/exn (first empty) "first")
;; stderr: (?s)^bad \(calc \(parse 1\) empty\) at line 54\n  expected: 2\n  given: 1\n\nexception \(num .*num: contract violation.*exception \(first empty\)

;=> (with 'x (num 1) (call 'f (list (arith #<procedure:+> (id 'x) (num 2)))))
;=> good (parse (quote x)) at line 45
;=>   expected: (id 'x)
;=>   given: (id 'x)
;=>
;=> good (calc (parse (quote (with (x 5) (with (x (+ x 1)) (- x 2))))) empty) at line 46
;=>   expected: 4
;=>   given: 4
;=>
;=> good (calc (parse (quote (gap 7 (gap 3 1)))) (list (function (quote gap) (quote (a b)) (parse (quote (- a b)))))) at line 47
;=>   expected: 5
;=>   given: 5
;=>
;=> good (/ 1.0 3) at line 48
;=>   expected: 0.333
;=>   given: 0.3333333333333333
;=>
;=> good (parse 1) at line 49
;=>   expected: 'num?
;=>   given: (num 1)
;=>
;=> good (calc (parse (quote y)) empty) at line 50
;=>   expected: "free identifier"
;=>   given: "calc: free identifier: y"
;=>
;=> good (calc (parse (quote (g))) empty) at line 51
;=>   expected: #rx"no f.*'g$"
;=>   given: "no function 'g"
;=>
;; stress: 5
