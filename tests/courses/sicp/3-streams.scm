;; Chapter 3: streams, as a file for MIT Scheme has them: with no first line.

(define (show value) (write value) (newline))
(define (first-of count stream) (stream->list (stream-head stream count)))

(define (from n) (cons-stream n (from (1+ n))))
(define primes (cons-stream 2 (stream-filter prime? (from 3))))
(define (prime? n)
  (let try ((divisors primes))
    (or (> (square (stream-car divisors)) n)
        (and (> (remainder n (stream-car divisors)) 0) (try (stream-cdr divisors))))))
(show (first-of 8 primes)) ;=> (2 3 5 7 11 13 17 19)
(show (stream-ref primes 99)) ;=> 541

(define (running-sums s)
  (define sums (cons-stream (stream-car s) (stream-map + sums (stream-cdr s))))
  sums)
(show (first-of 5 (running-sums (from 1)))) ;=> (1 3 6 10 15)

;; A series whose derivative is itself.
(define exponential (cons-stream 1 (stream-map / exponential (from 1))))
(show (first-of 5 exponential)) ;=> (1 1 1/2 1/6 1/24)

;; A tail is computed once.
(define count 0)
(define noisy (cons-stream 0 (begin (set! count (inc count)) the-empty-stream)))
(show (list (stream-null? (force (cdr noisy))) (empty-stream? (stream-cdr noisy)) count)) ;=> (#t #t 1)

;; The program's own definitions take over from here, and reach the procedures above.
(define (stream-filter wanted? s) (cons-stream 'mine nil))
(show (stream-car (stream-filter odd? (from 0)))) ;=> mine

(show (list (fold-left list nil '(1 2)) (fold-right list nil '(1 2)) (reduce max 0 '(3 9 4))))
;=> (((() 1) 2) (1 (2 ())) 9)
(show (list (iota 3 1) (last-pair '(1 2)) (sort '(3 1 2) <) (bitwise-and 12 10) (-1+ 1) (dec 0)))
;=> ((1 2 3) (2) (1 2 3) 8 0 -1)
(show (list (< -1 (random 10) 10) (inexact? (random 1.0)) (real? (runtime)) (assert true) false))
;=> (#t #t #t #t #f)
(define ((adder n) m) (+ n m))
(show (fluid-let ((count 40)) ((adder count) 2))) ;=> 42
(error 'withdraw "Not enough for" 10)
;; exit: 1
;; stderr: streams.scm:41:1: withdraw "Not enough for" 10
