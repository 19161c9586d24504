;; Continuation-passing style: every step makes a closure and every call is a tail call.
(import (scheme base) (scheme write) (scheme process-context) (scheme cxr))
(include "common/benchmark.scm")

(define (takeuchi x y z next)
  (if (< y x)
      (takeuchi (- x 1) y z
                (lambda (a)
                  (takeuchi (- y 1) z x
                            (lambda (b)
                              (takeuchi (- z 1) x y (lambda (c) (takeuchi a b c next)))))))
      (next z)))

;; A matcher takes a list, what to do with the rest of it, and what to do on failure.
(define (literal wanted)
  (lambda (items succeed fail)
    (if (and (pair? items) (eq? (car items) wanted)) (succeed (cdr items) fail) (fail))))

(define (both first second)
  (lambda (items succeed fail)
    (first items (lambda (rest retry) (second rest succeed retry)) fail)))

(define (either first second)
  (lambda (items succeed fail)
    (first items succeed (lambda () (second items succeed fail)))))

(define (any-number-of part)
  (define (more items succeed fail)
    (part items
          (lambda (rest retry) (more rest succeed retry))
          (lambda () (succeed items fail))))
  more)

(define (count-matches matcher items)
  (let ((found 0))
    (matcher items
             (lambda (rest retry)
               (when (null? rest) (set! found (+ found 1)))
               (retry))
             (lambda () found))))

(define (run)
  (let* ((a (literal 'a))
         (pattern (both (any-number-of (either a (both a a))) (literal 'b))))
    (list (takeuchi 18 12 6 (lambda (result) result))
          (count-matches pattern (append (make-list 21 'a) '(b))))))

(benchmark "passing" 60 '(7 17711) run)
