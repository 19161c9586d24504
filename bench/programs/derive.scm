;; Symbolic algebra: repeated differentiation with simplification, then evaluation at a point.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define (make-sum a b)
  (cond ((eqv? a 0) b)
        ((eqv? b 0) a)
        ((and (number? a) (number? b)) (+ a b))
        (else `(+ ,a ,b))))

(define (make-product a b)
  (cond ((or (eqv? a 0) (eqv? b 0)) 0)
        ((eqv? a 1) b)
        ((eqv? b 1) a)
        ((and (number? a) (number? b)) (* a b))
        (else `(* ,a ,b))))

(define (make-power base exponent)
  (case exponent
    ((0) 1)
    ((1) base)
    (else `(^ ,base ,exponent))))

(define (derive formula variable)
  (cond ((number? formula) 0)
        ((symbol? formula) (if (eq? formula variable) 1 0))
        (else
         (let ((a (cadr formula)) (b (caddr formula)))
           (case (car formula)
             ((+) (make-sum (derive a variable) (derive b variable)))
             ((*) (make-sum (make-product (derive a variable) b)
                            (make-product a (derive b variable))))
             ((^) (make-product (make-product b (make-power a (- b 1))) (derive a variable)))
             (else (error "unknown operator" (car formula))))))))

(define (value-at formula point)
  (cond ((number? formula) formula)
        ((symbol? formula) (cdr (assq formula point)))
        (else
         (let ((a (value-at (cadr formula) point)) (b (value-at (caddr formula) point)))
           (case (car formula)
             ((+) (+ a b))
             ((*) (* a b))
             (else (expt a b)))))))

(define formula '(* (^ (+ (* x x) (* 3 y)) 4) (* (+ x (^ y 2)) (^ (+ (* x y) 1) 3))))

(define (derivative-at variables)
  (value-at (fold-list (lambda (variable result) (derive result variable)) formula variables)
            '((x . 2) (y . -1))))

;; Mixed derivatives agree, whatever their order.
(define (run)
  (list (derivative-at '(x x x x y y y)) (derivative-at '(y x y x y x x))))

(benchmark "derive" 60 '(-9367056 -9367056) run)
