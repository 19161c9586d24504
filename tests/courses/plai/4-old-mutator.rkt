#lang plai/mutator
;; flags: --max-objects=1000
(allocator-setup tests/collector 4)
(halt-on-errors #t)
(define (count-down n) (if (zero? n) empty (cons n (count-down (sub1 n)))))
(first (count-down 100)) ;=> 100
(test/value=? (cons? empty) #t)
'never
;; exit: 1
;; stderr: old-mutator.rkt:7:1: test failed
