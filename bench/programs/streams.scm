;; Lazy streams built from a macro and promises: a sieve of primes and the Hamming numbers.
(import (scheme base) (scheme write) (scheme process-context) (scheme lazy))
(include "common/benchmark.scm")

(define-syntax stream-cons
  (syntax-rules ()
    ((_ first rest) (cons first (delay rest)))))

(define (stream-rest stream) (force (cdr stream)))

(define (stream-ref stream index)
  (if (= index 0) (car stream) (stream-ref (stream-rest stream) (- index 1))))

(define (integers-from n) (stream-cons n (integers-from (+ n 1))))

(define (stream-keep wanted? stream)
  (if (wanted? (car stream))
      (stream-cons (car stream) (stream-keep wanted? (stream-rest stream)))
      (stream-keep wanted? (stream-rest stream))))

(define (stream-scale factor stream)
  (stream-cons (* factor (car stream)) (stream-scale factor (stream-rest stream))))

(define (stream-union a b)
  (cond ((< (car a) (car b)) (stream-cons (car a) (stream-union (stream-rest a) b)))
        ((> (car a) (car b)) (stream-cons (car b) (stream-union a (stream-rest b))))
        (else (stream-cons (car a) (stream-union (stream-rest a) (stream-rest b))))))

(define (sieve stream)
  (let ((prime (car stream)))
    (stream-cons prime
                 (sieve (stream-keep (lambda (n) (not (= (remainder n prime) 0)))
                                     (stream-rest stream))))))

(define (hamming-numbers)
  (letrec ((all (stream-cons 1 (stream-union (stream-scale 2 all)
                                             (stream-union (stream-scale 3 all)
                                                           (stream-scale 5 all))))))
    all))

(define (run)
  (list (stream-ref (sieve (integers-from 2)) 399) (stream-ref (hamming-numbers) 9999)))

(benchmark "streams" 7 '(2741 288325195312500000) run)
