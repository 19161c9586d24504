;; flags: --stack=64M
;; stress: 200000
;; Tail calls run in constant space; other calls are bounded by --stack, not by the C stack.
(define (tick n) (cond ((= n 0) 'done) (else (and #t (or #f (when #t (tock (- n 1))))))))
(define (tock n) (tick n))
(display (tick 10000000)) (newline)
(define (countdown n) (if (= n 0) '() (cons n (countdown (- n 1)))))
(display (length (countdown 500000))) (newline)
;=> done
;=> 500000
