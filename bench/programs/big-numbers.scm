;; Big integers and rationals: digits of pi by Machin's formula, a factorial and a harmonic sum.
(import (scheme base) (scheme write) (scheme process-context))
(include "common/benchmark.scm")

(define (scaled-arctangent inverse unit)
  (let loop ((power (quotient unit inverse)) (divisor 1) (sign 1) (sum 0))
    (if (= power 0)
        sum
        (loop (quotient power (* inverse inverse))
              (+ divisor 2)
              (- sign)
              (+ sum (* sign (quotient power divisor)))))))

(define (pi-digits count)
  (let ((unit (expt 10 (+ count 10))))
    (number->string (quotient (- (* 16 (scaled-arctangent 5 unit))
                                 (* 4 (scaled-arctangent 239 unit)))
                              (expt 10 10)))))

(define (digit-sum number)
  (do ((rest number (quotient rest 10)) (sum 0 (+ sum (remainder rest 10))))
      ((= rest 0) sum)))

(define (factorial n)
  (if (= n 0) 1 (* n (factorial (- n 1)))))

;; The number of terms after which 1 + 1/2 + 1/3 + ... passes `bound`.
(define (harmonic-terms bound)
  (do ((terms 0 (+ terms 1)) (sum 0 (+ sum (/ 1 (+ terms 1)))))
      ((> sum bound) terms)))

(define (run)
  (list (substring (pi-digits 4000) 762 768) (digit-sum (factorial 1000)) (harmonic-terms 8)))

(benchmark "big-numbers" 10 '("999999" 10539 1674) run)
