;; flags: --stack=48M
;; stress-args: 100
;; Tail calls run in constant space; other calls are bounded by --stack, not by the C stack.
(include "../support/check.scm")
(define depth (size-or 500000))
(define (tick n) (cond ((= n 0) 'done) (else (and #t (or #f (when #t (tock (- n 1))))))))
(define (tock n) (tick n))
(display (tick (* 10 depth))) (newline)
(define (countdown n) (if (= n 0) '() (cons n (countdown (- n 1)))))
(display (= (length (countdown depth)) depth)) (newline)
;=> done
;=> #t
