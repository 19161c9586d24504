;; Tracing, freeing and comparing long chains must not recurse in C.
;; stress-args: 100
(include "../support/check.scm")
(define links (size-or 400000))
(define (chain n link) (do ((i 0 (+ i 1)) (c '() (link c))) ((= i n) c)))
(define (left c) (cons c (list 1)))
(define a (chain links left))
(define b (chain links (lambda (c) (vector (newbox c)))))
(collect-garbage)
(display (equal? a (chain links left))) (newline)
(set! a #f)
(set! b #f)
(collect-garbage)
(display "released") (newline)
;=> #t
;=> released
