#lang racket
(provide (except-out (all-defined-out) count))
(define count 0)
(define (tick!) (set! count (add1 count)) count)
