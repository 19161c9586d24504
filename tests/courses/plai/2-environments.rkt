#lang plai
;; Closures, laziness with a cache, and recursion through a boxed environment.

(define-type Expr
  [num (n number?)] [id (name symbol?)] [mul (l Expr?) (r Expr?)] [sub (l Expr?) (r Expr?)]
  [if0 (test Expr?) (then Expr?) (otherwise Expr?)]
  [fun (parameter symbol?) (body Expr?)] [app (callee Expr?) (operand Expr?)]
  [rec (name symbol?) (bound Expr?) (body Expr?)])

(define-type Value
  [numV (n number?)]
  [closureV (parameter symbol?) (body Expr?) (env Env?)]
  [delayedV (e Expr?) (env Env?) (cache (box/c (or/c false/c Value?)))])

(define-type Env [mtEnv] [anEnv (name symbol?) (place box?) (more Env?)])

(define/contract (parse text)
  (any/c . -> . Expr?)
  (match text
    [(? number?) (num text)]
    [(? symbol?) (id text)]
    [`(* ,l ,r) (mul (parse l) (parse r))]
    [`(- ,l ,r) (sub (parse l) (parse r))]
    [`(if0 ,parts ...) (apply if0 (map parse parts))]
    [`(fun (,(? symbol? x)) ,body) (fun x (parse body))]
    [(list 'with (list x bound) body) (parse `{{fun {,x} ,body} ,bound})]
    [(list 'rec (list x bound) body) (rec x (parse bound) (parse body))]
    [(list f x) (app (parse f) (parse x))]
    [_ (error 'parse "bad syntax: ~s" text)]))

(define forced 0)

(define (strict value)
  (type-case Value value
    [delayedV (e env cache)
              (unless (unbox cache)
                (set! forced (add1 forced))
                (set-box! cache (strict (interp e env))))
              (unbox cache)]
    [else value]))

(define (interp e env)
  (define (number part) (numV-n (strict (interp part env))))
  (type-case Expr e
    [num (n) (numV n)]
    [id (name) (let look ([env env])
                 (type-case Env env
                   [mtEnv () (error 'interp "unbound: ~a" name)]
                   [anEnv (other place more) (if (eq? other name) (unbox place) (look more))]))]
    [mul (l r) (numV (* (number l) (number r)))]
    [sub (l r) (numV (- (number l) (number r)))]
    [if0 (test then otherwise) (interp (if (zero? (number test)) then otherwise) env)]
    [fun (parameter body) (closureV parameter body env)]
    [app (callee operand)
         (match-define (closureV parameter body saved) (strict (interp callee env)))
         (interp body (anEnv parameter (box (delayedV operand env (box false))) saved))]
    [rec (name bound body)
         (let* ([place (box 'unset)] [inner (anEnv name place env)])
           (set-box! place (interp bound inner))
           (interp body inner))]))

(define (run text) (strict (interp (parse text) (mtEnv))))

(test (run '{with {x 3} {with {f {fun {y} {- x y}}} {with {x 50} {f 1}}}}) (numV 2))
(test (run '{with {never nowhere} 7}) (numV 7))
(test (run '{rec {f {fun {n} {if0 n 1 {* n {f {- n 1}}}}}} {f 10}}) (numV 3628800))
(test/exn (run '{1 2 3}) "bad syntax")
forced
(run '{rec {self {fun {x} self}} self})
(display (run '{fun {x} 1}))

;=> good (run (quote (with (x 3) (with (f (fun (y) (- x y))) (with (x 50) (f 1)))))) at line 64
;=>   expected: (numV 2)
;=>   given: (numV 2)
;=>
;=> good (run (quote (with (never nowhere) 7))) at line 65
;=>   expected: (numV 7)
;=>   given: (numV 7)
;=>
;=> good (run (quote (rec (f (fun (n) (if0 n 1 (* n (f (- n 1)))))) (f 10)))) at line 66
;=>   expected: (numV 3628800)
;=>   given: (numV 3628800)
;=>
;=> good (run (quote (1 2 3))) at line 67
;=>   expected: "bad syntax"
;=>   given: "parse: bad syntax: (1 2 3)"
;=>
;=> 14
;=> #0=(closureV 'x (id 'self) (anEnv 'self '#&#0# (mtEnv)))
;=> #(struct:closureV x #(struct:num 1) #(struct:mtEnv))
;; stress: 5
