#lang sicp
;; Chapter 1: recursion, iteration and procedures as values.

(define (square x) (* x x))
(define (average a b) (/ (+ a b) 2))

(define (settle improve guess)
  (let ((next (improve guess)))
    (if (< (abs (- next guess)) 1e-9) next (settle improve next))))

(define (root x) (settle (lambda (guess) (average guess (/ x guess))) 1.0))
(root 2)
(root 0.00000004)
(root 1e30)
(settle cos 1)

(define (ways amount coins)
  (cond ((= amount 0) 1)
        ((or (< amount 0) (null? coins)) 0)
        (else (+ (ways amount (cdr coins)) (ways (- amount (car coins)) coins)))))
(ways 60 '(50 20 10 5 2))

(define (power-mod base exponent modulus)
  (cond ((= exponent 0) 1)
        ((even? exponent) (remainder (square (power-mod base (/ exponent 2) modulus)) modulus))
        (else (remainder (* base (power-mod base (dec exponent) modulus)) modulus))))
(map (lambda (n) (= (power-mod 2 n n) 2)) '(561 1009 1011))

(define (accumulate combine result term from to)
  (if (> from to) result (accumulate combine (combine result (term from)) term (inc from) to)))
(accumulate * 1 (lambda (k) k) 1 25)
(accumulate + 0 (lambda (k) (/ 1 k)) 1 10)
(exact->inexact (accumulate + 0 (lambda (k) (/ 1 (square k))) 1 100))

(define (twice f) (lambda (x) (f (f x))))
(((twice (twice twice)) inc) 0)
twice
(list (* 0 1.5) (exp 0) (sin 0) (sqrt 16) (expt 2 0.5) (> 1 2) true nil "text" #\a)
(display "no new line: ")
'done

;=> 1.414213562373095
;=> 0.00020000000000164927
;=> 1e+15
;=> 0.7390851335357372
;=> 53
;=> (#t #t #f)
;=> 15511210043330985984000000
;=> 7381/2520
;=> 1.634983900184893
;=> 16
;=> #<procedure:twice>
;=> (0 1 0 4 1.4142135623730951 #f #t () "text" #\a)
;=> no new line: done
