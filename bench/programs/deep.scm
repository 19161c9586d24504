;; Recursion a hundred thousand calls deep, which builds its results on the way back.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define (count-down n)
  (if (= n 0) '() (cons n (count-down (- n 1)))))

(define (fold-back combine state items)
  (if (null? items) state (combine (car items) (fold-back combine state (cdr items)))))

(define (join left right)
  (if (null? left) right (cons (car left) (join (cdr left) right))))

(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
        (else (keep wanted? (cdr items)))))

(define (run)
  (let ((numbers (count-down 100000)))
    (fold-back + 0 (join (keep odd? numbers) (map (lambda (n) (* n 3)) numbers)))))

(benchmark "deep" 20 17500150000 run)
