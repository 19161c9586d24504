;; The shape of a program from the R7RS benchmark suites: imports, a problem that is read from
;; standard input, and a harness that hides the input from the compiler and checks the answer.
;; stdin: 2 ; runs
;; stdin: (+ (* 3 x x) (* a x) 5)
;; stdin: (+ (+ (* 0 (* x x)) (* 3 (+ (* 1 x) (* x 1)))) (+ (* 0 x) (* a 1)) 0)
(import (scheme base) (scheme cxr) (scheme read) (scheme write) (scheme time) (scheme inexact)
        (scheme char) (scheme complex) (scheme file) (scheme process-context))

(define (derivative term)
  (cond ((not (pair? term)) (if (eq? term 'x) 1 0))
        ((eq? (car term) '+) (cons '+ (map derivative (cdr term))))
        ((eq? (car term) '*)
         (let ((rest (if (null? (cdddr term)) (caddr term) (cons '* (cddr term)))))
           `(+ (* ,(derivative (cadr term)) ,rest) (* ,(cadr term) ,(derivative rest)))))
        (else (error #f "no rule for" (car term)))))

(define (main)
  (let* ((runs (read)) (input (read)) (answer (read)))
    (measure (string-append "derivative:" (number->string runs))
             runs
             (lambda () (derivative (opaque runs input)))
             (lambda (result) (equal? result answer)))))

(define (opaque runs value)
  (call-with-values (lambda () (values (vector values (lambda (x) x)) (if (< runs 100) 0 1)))
    (lambda (procedures index) ((vector-ref procedures index) value))))

(define (measure name runs thunk right?)
  (display name)
  (flush-output-port (current-output-port))
  (let ((start (current-jiffy)) (clock (current-second)))
    (do ((run 0 (+ run 1)) (result #f (thunk)))
        ((= run runs)
         (let ((seconds (inexact (/ (- (current-jiffy) start) (jiffies-per-second)))))
           (write (list (right? result) (< (abs (- seconds (- (current-second) clock))) 60)))
           (newline))))))

(main) ;=> derivative:2(#t #t)
(write (guard (condition (#t (error-object-irritants condition))) (derivative '(/ 1 x)))) ;=> ("no rule for" /)
