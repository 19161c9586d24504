;; #lang plai/gc2/mutator and plai/mutator. A mutator's heap may hold only a handful of objects, so
;; what is here prints with the core's primitives, and keeps little of its own alive.

;; The program that runs the file has already taken the size from this form.
(define-syntax allocator-setup
  (syntax-rules ()
    ((_ collector size) (begin))))

;; The whole of #lang plai is in sight anyway.
(define-syntax import-primitives
  (syntax-rules ()
    ((_ (%name name) ...) (begin))))

(define set-first! scheme:set-car!)
(define set-rest! scheme:set-cdr!)
(define first car)
(define rest cdr)
(define (add1 number) (+ number 1))
(define (sub1 number) (- number 1))
