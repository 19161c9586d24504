;; SRFI 8: binding several values.

(define-syntax receive
  (syntax-rules ()
    ((_ formals expression body more ...) (let-values ((formals expression)) body more ...))))
