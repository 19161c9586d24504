#lang racket/base
(require racket/contract "counter.rkt")
(provide (struct-out circle) (rename-out [measure area]) twice (contract-out [unit circle?]))
(struct circle (radius) #:transparent #:mutable)
(define (measure shape) (tick!) (* 3 (circle-radius shape) (circle-radius shape)))
(define-syntax-rule (twice e) (begin e (hidden) e))
(define (hidden) (tick!))
(define unit (circle 1))
'shapes-runs-once
(module+ main (displayln "only when run by itself"))
