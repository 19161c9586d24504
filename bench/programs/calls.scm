;; Procedure calls and small integers, with no allocation: Takeuchi, Fibonacci and Ackermann.
(import (scheme base) (scheme write) (scheme process-context))
(include "common/benchmark.scm")

(define (takeuchi x y z)
  (if (< y x)
      (takeuchi (takeuchi (- x 1) y z) (takeuchi (- y 1) z x) (takeuchi (- z 1) x y))
      z))

(define (fibonacci n)
  (if (< n 2) n (+ (fibonacci (- n 1)) (fibonacci (- n 2)))))

(define (ackermann m n)
  (cond ((= m 0) (+ n 1))
        ((= n 0) (ackermann (- m 1) 1))
        (else (ackermann (- m 1) (ackermann m (- n 1))))))

(define (run)
  (list (takeuchi 22 16 8) (fibonacci 26) (ackermann 3 7)))

(benchmark "calls" 14 '(9 121393 1021) run)
