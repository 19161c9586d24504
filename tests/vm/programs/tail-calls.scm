;; flags: --stack=64K
;; stress-args: 200
;; Every kind of tail call runs in constant space.
(include "../../lang/support/check.scm")
(define rounds (size-or 20000))

(define (by-apply n) (if (= n 0) 'done (apply by-apply (list (- n 1)))))
(define (by-values n) (if (= n 0) 'done (call-with-values (lambda () (- n 1)) by-values)))
(define (by-call/cc n) (if (= n 0) 'done (call/cc (lambda (k) (by-call/cc (- n 1))))))
(define (by-eval n) (if (= n 0) 'done (eval (list 'by-eval (- n 1)) (interaction-environment))))
(define (by-rest n . rest) (if (= n 0) rest (by-rest (- n 1) n 2)))
(define by-clause (case-lambda ((n) (by-clause n 1)) ((n step) (if (= n 0) 'done (by-clause (- n step))))))
(define (rotate n a b c) (if (= n 0) (list a b c) (rotate (- n 1) b c a)))
(check (by-apply rounds) done (by-values rounds) done (by-call/cc rounds) done (by-eval rounds) done
       (by-rest rounds) (1 2) (by-clause rounds) done (rotate (+ (* 3 rounds) 1) 1 2 3) (2 3 1))

;; Also when a primitive in tail position turns out to be a procedure after all.
(define (by-primitive n) (if (= n 0) 'done (sqrt n)))
(check (by-primitive 4) 2)
(define (sqrt n) (by-primitive (- n 1)))
(check (by-primitive rounds) done)

(report) ;=> ok
