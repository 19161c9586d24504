;; Chapter 2: a tower of types, dispatched through a table, with polynomials on top.
#lang sicp
(#%require (only racket/base make-hash hash-ref hash-set! printf) (only racket/math pi))

(define methods (make-hash))
(define (put operation types method) (hash-set! methods (cons operation types) method))
(define (get operation types) (hash-ref methods (cons operation types) false))

(define (tag value) (if (pair? value) (car value) 'integer))
(define tower '(integer ratio polynomial))
(define (height value) (- (length (memq (tag value) tower))))

(define (operate name left right)
  (let ((method (get name (list (tag left) (tag right)))))
    (cond (method (method left right))
          ((< (height left) (height right)) (operate name (raise left) right))
          ((> (height left) (height right)) (operate name left (raise right)))
          (else (error "No method for" name (list left right))))))

(define (raise value) ((get 'raise (list (tag value))) value))
(define (add left right) (operate 'add left right))
(define (mul left right) (operate 'mul left right))

(define (make-ratio top bottom)
  (let ((common (gcd top bottom)))
    (if (= common bottom) (/ top common) (list 'ratio (/ top common) (/ bottom common)))))

(define (install-numbers)
  (put 'add '(integer integer) +)
  (put 'mul '(integer integer) *)
  (put 'raise '(integer) (lambda (n) (list 'ratio n 1)))
  (put 'raise '(ratio) (lambda (r) (list 'polynomial (make-ratio (cadr r) (caddr r)))))
  (put 'add '(ratio ratio)
       (lambda (a b) (make-ratio (+ (* (cadr a) (caddr b)) (* (cadr b) (caddr a))) (* (caddr a) (caddr b)))))
  (put 'mul '(ratio ratio) (lambda (a b) (make-ratio (* (cadr a) (cadr b)) (* (caddr a) (caddr b)))))
  'done)

(define (install-polynomials)
  (define (sum p q)
    (cond ((null? p) q) ((null? q) p) (else (cons (add (car p) (car q)) (sum (cdr p) (cdr q))))))
  (define (product p q)
    (if (null? p) nil (sum (map (lambda (c) (mul (car p) c)) q) (cons 0 (product (cdr p) q)))))
  (put 'add '(polynomial polynomial) (lambda (p q) (cons 'polynomial (sum (cdr p) (cdr q)))))
  (put 'mul '(polynomial polynomial) (lambda (p q) (cons 'polynomial (product (cdr p) (cdr q)))))
  'done)

(install-numbers)
(install-polynomials)
(add (make-ratio 1 6) (make-ratio 5 6))
(mul 3 (make-ratio 2 9))
(define p (list 'polynomial 1 (make-ratio 1 2)))
(mul p (add p 2))

(define (derive e x)
  (cond ((not (pair? e)) (if (eq? e x) 1 0))
        ((eq? (car e) '+) `(+ ,@(map (lambda (part) (derive part x)) (cdr e))))
        (else `(+ (* ,(cadr e) ,(derive (caddr e) x)) (* ,(derive (cadr e) x) ,(caddr e))))))
(derive '(* x (+ x 3)) 'x)
(car ''a)
(list ''a (cons 1 2) (vector 1 "two"))
(printf "~a~n" pi)
(operate 'divide 1 2)
;; exit: 1
;; stderr: generic-arithmetic.scm:18:17: No method for 'divide '\(1 2\)

;=> done
;=> done
;=> 1
;=> (ratio 2 3)
;=> (polynomial 3 2 (ratio 1 4))
;=> (+ (* x (+ 1 0)) (* 1 (+ x 3)))
;=> quote
;=> ((quote a) (1 . 2) #(1 "two"))
;=> 3.141592653589793
