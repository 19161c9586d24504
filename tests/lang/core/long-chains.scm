;; Tracing, freeing and comparing two million links must not recurse in C.
(define (chain n link) (do ((i 0 (+ i 1)) (c '() (link c))) ((= i n) c)))
(define (left c) (cons c (list 1)))
(define a (chain 2000000 left))
(define b (chain 2000000 (lambda (c) (vector (newbox c)))))
(collect-garbage)
(display (equal? a (chain 2000000 left))) (newline)
(set! a #f)
(set! b #f)
(collect-garbage)
(display "released") (newline)
;=> #t
;=> released
