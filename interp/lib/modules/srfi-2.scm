;; SRFI 2: a let* that stops at the first false value.

(define-syntax and-let*
  (syntax-rules ()
    ((_ ()) #t)
    ((_ () body ...) (let () body ...))
    ((_ (((%name name) value))) value)
    ((_ ((value))) value)
    ((_ ((%name name))) name)
    ((_ (((%name name) value) . more) . body) (let ((name value)) (and name (and-let* more . body))))
    ((_ ((value) . more) . body) (and value (and-let* more . body)))
    ((_ ((%name name) . more) . body) (and name (and-let* more . body)))))
