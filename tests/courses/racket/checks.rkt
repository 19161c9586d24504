#lang racket/base
;; rackunit and trace.
(require rackunit rackunit/text-ui racket/trace)

(define (up n) (if (= n 0) '() (cons n (up (- n 1)))))
(define (down n) (if (= n 0) 'end (down (- n 1))))
(trace up down)
(list (up 2) (down 2))
(untrace up)

(check-equal? (up 2) '(2 1))
(check-= 1.0 1.05 0.1)
(check-exn #rx"oops" (λ () (error "oops")))
(check-not-exn (λ () (up 1)))
(check-match (up 2) (list _ 1))
(check-eq? (up 1) 'other "on purpose")
(test-case "stops at the first failure" (check-true 1) (display "not reached"))
(run-tests (test-suite "all" (check-false #f) (test-case "two" (check-pred pair? '(1)) (check < 1 2))))
(run-tests (test-suite "some" (test-case "wrong" (check-not-equal? 1 1)) (test-case "broken" (car 1))))
;; stderr: (?s)checks.rkt:16:0\nmessage: +"on purpose"\nactual: +'\(1\).*first failure\nFAILURE.*some > broken\nERROR.*0 success\(es\) 1 failure\(s\) 1 error

;=> >(up 2)
;=> > (up 1)
;=> > >(up 0)
;=> < <'()
;=> < '(1)
;=> <'(2 1)
;=> >(down 2)
;=> >(down 1)
;=> >(down 0)
;=> <'end
;=> '((2 1) end)
;=> 2 success(es) 0 failure(s) 0 error(s) 2 test(s) run
;=> 0
;=> 2
