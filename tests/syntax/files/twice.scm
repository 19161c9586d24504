(define-syntax twice
  (syntax-rules ()
    ((_ e) (* 2 e))))
(define loaded (twice 2))
