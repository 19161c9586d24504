;; Code that inlined a global, or calls it directly, follows when the global changes.
(include "../../lang/support/check.scm")

(define (redefine! name value)
  (eval `(define ,name ',value) (interaction-environment)))

;; After the code that uses it has run.
(define (second items) (cadr items))
(define (test n) (if (even? n) 'even 'odd))
(check (second '(1 2)) 2 (test 1) odd)
(define (cadr items) (if (pair? items) (car (cdr items)) 'mine))
(set! even? odd?)
(check (second 0) mine (test 1) even)

;; The library's own uses are not disturbed.
(define saved-reverse reverse)
(define (reverse items) 'broken)
(check (length (map - (make-list 5 1) (make-list 5 1) (make-list 5 1))) 5)
(define reverse saved-reverse)

;; Under an active frame, with operands waiting in it.
(define (active v)
  (list (vector-length v) (begin (redefine! 'vector-length (lambda (v) 'new)) v) (vector-length v)))
(check (active (vector 1)) (1 #(1) new))

;; In the middle of a loop, and of an inlined procedure, which finishes as it began.
(define (step n) (when (= n 2) (redefine! 'step -)) (* n 10))
(define (steps)
  (do ((n 1 (+ n 1)) (done '() (cons (step n) done))) ((= n 4) done)))
(check (steps) (-3 20 10))

;; In a closure made before, and in a continuation captured before.
(define (scale n) (* 2 n))
(define (scaler n) (lambda () (scale n)))
(define old-closure (scaler 5))
(define again #f)
(define (resumable n) (let ((escape (call/cc (lambda (k) (set! again k) values)))) (escape (scale n))))
(check (old-closure) 10)
(define first-result (resumable 4))
(define (scale n) (* 3 n))
(check first-result 8 (old-closure) 15 (call/cc again) 12)

;; A procedure that calls itself calls whatever has its name by then.
(define (count-down n) (if (= n 0) 'old (count-down (- n 1))))
(define old-count-down count-down)
(check (old-count-down 3) old)
(define (count-down n) 'new)
(check (old-count-down 3) new)

;; The operator is evaluated before an operand assigns it.
(define (operator x) 'before)
(check (operator (set! operator (lambda (x) 'after))) before (operator 0) after)

;; Record access follows a new definition of the type.
(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(define (x-of-new) (point-x (make-point 1 2)))
(check (x-of-new) 1)
(define-record-type point (make-point y x) point? (x point-x) (y point-y))
(check (x-of-new) 2)

;; Again and again.
(define (current) 0)
(define (ask) (current))
(check (map (lambda (n) (redefine! 'current (lambda () n)) (ask)) '(1 2 3 4 5)) (1 2 3 4 5))

(report) ;=> ok
