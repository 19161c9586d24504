;; stress: 500
;; stress-args: 3000
(include "../../lang/support/check.scm")
(define depth (size-or 50000))

(define (at-depth n thunk) (if (= n 0) (thunk) (+ 1 (at-depth (- n 1) thunk))))
(define (allocated) (cdr (assq 'allocated-bytes (gc-stats))))

;; A stack of many segments can be returned through again and again.
(define (three-returns)
  (let* ((again #f)
         (results '())
         (result (at-depth depth (lambda () (call/cc (lambda (k) (set! again k) 0))))))
    (set! results (cons (- result depth) results))
    (if (< (length results) 3) (again (length results)) results)))
(check (three-returns) (2 1 0))

;; Only the first capture at depth copies the stack.
(define (bytes-per-capture)
  (call/cc values)
  (let ((before (allocated)))
    (do ((i 0 (+ i 1))) ((= i 100)) (call/cc (lambda (k) (k i))))
    (quotient (- (allocated) before) 100)))
(check (< (- (at-depth depth bytes-per-capture) depth) 500) #t)

;; A guard still works after its frame has been to the heap and back.
(define (reentered-guard)
  (let* ((again #f)
         (count 0)
         (result (guard (e (#t e)) (at-depth depth (lambda () (raise (call/cc (lambda (k) (set! again k) 0))))))))
    (set! count (+ count 1))
    (if (< count 3) (again (+ result 10)) result)))
(check (reentered-guard) 20)

;; An assigned variable is shared by all returns; one that a return binds is new each time.
(define (bound-anew)
  (let ((again #f) (closures '()))
    (let ((a 0) (b (call/cc (lambda (k) (set! again k) 1))))
      (set! a (+ a b))
      (set! closures (cons (lambda () a) closures))
      (if (= b 1) (again 5) (map (lambda (f) (f)) closures)))))
(check (bound-anew) (5 1))

;; The code of a form given to eval outlasts the forms after it while a frame or continuation needs it.
(define (run form) (eval form (interaction-environment)))
(define (many-forms) (do ((i 0 (+ i 1))) ((= i 300) 1) (run (list '- i))))
(define saved #f)
(define (save! k) (set! saved k) 0)
(define (back-into-eval)
  (let ((result (run '(list (call/cc save!) 2))))
    (many-forms)
    (if (= (car result) 0) (saved 7) result)))
(check (run '(list (many-forms) 2)) (1 2) (back-into-eval) (7 2))

;; Arguments and values may outnumber a segment's slots.
(check (= (apply + (make-list depth 1)) depth) #t
       (= (length (all-values (apply values (make-list depth 1)))) depth) #t)

(report) ;=> ok
