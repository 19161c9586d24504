;; #lang sicp: what it adds to #lang r5rs.

(define true #t)
(define false #f)
(define nil '())
(define inc mit:inc)
(define dec mit:dec)
(define random mit:random)
(define error racket:error)
(define identity racket:identity)
(define the-empty-stream '())
(define stream-null? mit:stream-null?)
(define-syntax cons-stream mit:cons-stream)
(define-syntax λ lambda)

;; The PLaneT version of the language had this.
(define-syntax check-expect
  (syntax-rules ()
    ((_ actual expected) (rackunit:check-equal? actual expected))))

(define (runtime) (exact (round (* (current-second) 1e6))))

(define (%print-result result) (racket:%print-values result 'write))

;; The continuations of the choices that are still open, newest first.
(define %choices (newbox '()))

(define (%backtrack)
  (let ((open (openbox %choices)))
    (when (null? open) (error "amb tree exhausted"))
    (setbox %choices (cdr open))
    ((car open) #f)))

;; True at first, and false when the search comes back here.
(define (%try?)
  (call/cc (lambda (retry) (setbox %choices (cons retry (openbox %choices))) #t)))

(define-syntax amb
  (syntax-rules ()
    ((_) (%backtrack))
    ((_ only) only)
    ((_ first more ...) (if (%try?) first (amb more ...)))))
