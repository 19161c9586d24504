#| Comments may come
   before the language. |#
#lang racket
(define (early) (list (later 1) (time 2) (match 3) (area unit)))
(module+ main (displayln "last") (c:tick!))
(module+ test (error "only under raco test"))
(require "parts/shapes.rkt" (prefix-in c: "parts/counter.rkt") (file "parts/shapes.rkt")
         (only-in srfi/1 fold [iota count-up]) srfi/26 racket/list)
(define-syntax-rule (later x) (* x 10))
(define (time x) 'own-time)
(define (match x) 'own-match)
(early)
(twice (area (circle 2)))
(let ([c (circle 1)]) (set-circle-radius! c 5) c)
(fold + 0 (map (cut * 2 <>) (count-up 4)))

;=> 'shapes-runs-once
;=> '(10 own-time own-match 3)
;=> 12
;=> 3
;=> 12
;=> (circle 5)
;=> 12
;=> last
;=> 5
