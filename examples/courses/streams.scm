#lang sicp
(define (from n) (cons-stream n (from (inc n))))
(define numbers (from 1))
(car (force (cdr numbers)))
