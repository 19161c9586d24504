#lang plai
(define-type Store
  [empty-store]
  [a-store (location integer?) (value number?) (older Store?)])

(define (fetch wanted store)
  (type-case Store store
    [empty-store () (error 'fetch "nothing at ~a" wanted)]
    [a-store (location value older) (if (= location wanted) value (fetch wanted older))]))

(define store (a-store 0 42 (a-store 0 41 (empty-store))))
(test (fetch 0 store) 42)
