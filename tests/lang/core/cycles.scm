;; flags: --heap=1M
;; skip: nogc
;; stress: 9973
;; Garbage cycles through boxes, pairs and closures, far more than the heap holds.
(define (knots i)
  (let ((b (newbox 0)) (p (list i i)))
    (setbox b b)
    (set-cdr! (cdr p) p)
    (letrec ((ping (lambda (n) (if (= n 0) pong (pong (- n 1)))))
             (pong (lambda (n) (if (= n 0) ping (ping (- n 1))))))
      (if (procedure? (ping 3)) (car (cdr (cdr p))) 0))))
(display (do ((i 0 (+ i 1)) (sum 0 (+ sum (knots i)))) ((= i 500000) sum)))
(newline)
;=> 124999750000
