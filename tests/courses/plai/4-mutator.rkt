#lang plai/gc2/mutator
; Makes far more pairs than its heap holds, and keeps a few of them, in a ring too.
(allocator-setup "no-such-collector.rkt" 40)
(import-primitives modulo)

(define (count-down n) (if (zero? n) empty (cons n (count-down (sub1 n)))))
(define (total items) (cond [(empty? items) 0] [else (+ (first items) (total (rest items)))]))
(define (churn n sum) (if (= n 0) sum (churn (- n 1) (+ sum (total (count-down (modulo n 5)))))))
(define ring (let ([last (cons 2 empty)]) (begin (set-rest! last (cons 1 last)) last)))
(define (fresh) '(a b))

(test/value=? (churn 100 0) 400)
;=> good (churn 100 0) at line 12
;=>   expected: 400
;=>   given: 400
;=>
(print-only-errors #t)
(test/location=? ring (rest (rest ring)))
(set-first! (fresh) 'changed)
(test/value=? (fresh) '(a b))
(test/location=? (fresh) (fresh))
(test/value=? (error 'oops "~a" 1) 2)
(printf "~a and ~s~n" ring "text") ;=> #0=(2 1 . #0#) and "text"
(let ([keep (λ (x) x)]) keep) ;=> #<procedure:keep>
(case (first (fresh)) [(a) (fresh)] [else 0]) ;=> '(a b)
(count-down 41)
;; skip: nogc
;; exit: 3
;; stderr: (?s)^bad \(heap-loc \(fresh\)\) at line 21.*exception .* at line 22\n  expected: 2\noops: 1\n.*the limit is 40 objects
