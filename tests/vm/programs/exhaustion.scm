;; flags: --heap=1M --stack=1M
;; skip: nogc
;; stress: 60000
;; Out of memory and stack overflow can be caught, time after time.
(include "../../lang/support/check.scm")

(define (runaway n) (+ 1 (runaway n)))
(define (hoard items) (hoard (cons items items)))
(define (kind-of condition)
  (substring (error-object-message condition) 0 13))
(define (by-guard thunk)
  (guard (condition (#t (kind-of condition))) (thunk)))
(define (by-handler thunk)
  (call/cc (lambda (k) (with-exception-handler (lambda (condition) (k (kind-of condition))) thunk))))

(do ((round 0 (+ round 1))) ((= round 3))
  (check (by-guard (lambda () (runaway 0))) "stack overflo"
         (by-handler (lambda () (runaway 0))) "stack overflo"
         (by-guard (lambda () (hoard '()))) "out of memory"
         (by-handler (lambda () (hoard '()))) "out of memory"))

;; While a global still holds all the memory.
(define kept '())
(define (fill) (set! kept (cons 0 kept)) (fill))
(check (let ((kind (by-guard fill))) (set! kept '()) kind) "out of memory")
(define (caught?) (guard (condition (#t #t)) (fill)))
(check (let ((all (and (caught?) (caught?) (caught?)))) (set! kept '()) all) #t)

;; In the middle of copying the stack, and in a handler of an overflow.
(define (capture-at n) (if (= n 0) (call/cc list) (cons n (capture-at (- n 1)))))
(check (by-guard (lambda () (capture-at 28000))) "out of memory"
       (by-guard (lambda () (with-exception-handler runaway (lambda () (runaway 0))))) "stack overflo")

;; The winders on the way out still run, and a guard that does not fit passes it on.
(define left #f)
(check (by-guard (lambda ()
                   (guard (condition ((string? condition) 'wrong))
                     (dynamic-wind list (lambda () (runaway 0)) (lambda () (set! left #t))))))
       "stack overflo"
       left #t)

(report) ;=> ok
