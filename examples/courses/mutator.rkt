#lang plai/gc2/mutator
(allocator-setup "my-collector.rkt" 20)
(define kept (cons 1 (cons 2 empty)))
(define (churn n) (if (zero? n) 'done (begin (cons n n) (churn (sub1 n)))))
(churn 100)
