;; skip: nogc
;; A frame keeps nothing that it will not use again.
(include "../../lang/support/check.scm")

(define watched #f)
(define (fresh)
  (let ((object (list 'object)))
    (set! watched (make-weak-box object))
    object))
(define (gone?)
  (collect-garbage)
  (not (weak-box-value watched #f)))

(define (after-last-use x) (car x) (list (gone?)))
(define (used-later x) (let ((answer (gone?))) (car x) answer))
(define (on-the-other-branch x flag) (if flag (list (gone?)) x))
(define (in-a-loop x) (do ((i 0 (+ i 1)) (answer #f (gone?))) ((= i 2) answer) (car x)))
(define (replaced x) (let loop ((x x) (i 0)) (if (= i 1) (gone?) (loop (list (gone?)) (+ i 1)))))
(define (under n x) (car x) (list (let dive ((n n)) (if (= n 0) (gone?) (not (not (dive (- n 1))))))))
(define (in-a-continuation x) (car x) (list (call/cc (lambda (k) (k (gone?))))))
(check (after-last-use (fresh)) (#t) (used-later (fresh)) #f (on-the-other-branch (fresh) #t) (#t)
       (in-a-loop (fresh)) #f (replaced (fresh)) #t (under 5000 (fresh)) (#t)
       (in-a-continuation (fresh)) (#t))

;; The same beyond the registers that the liveness maps cover.
(define (crowded body)
  (let ((names (do ((i 0 (+ i 1)) (names '() (cons (string->symbol (make-string (+ i 1) #\v)) names)))
                   ((= i 100) names))))
    (apply (eval `(lambda ,names (let ((x (fresh))) ,body)) (interaction-environment)) names)))
(check (crowded '(begin (car x) (list (gone?)))) (#t)
       (crowded '(list (gone?) x)) (#f (object)))

;; A symbol that nothing refers to goes too, and one that is held stays the same.
(define held (string->symbol (string #\h #\e #\l #\d #\?)))
(set! watched (make-weak-box (string->symbol (string #\g #\o #\n #\e #\!))))
(check (gone?) #t (eq? held 'held?) #t)

(report) ;=> ok
