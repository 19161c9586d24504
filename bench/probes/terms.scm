;; The C workload of the same name: large young terms that survive and then die together.
;; Argument: [SCALE].
(import (scheme base) (scheme write) (scheme time) (scheme process-context))
(include "common/probe.scm")

(define-record-type term (make-term number left right) term?
  (number term-number) (left term-left) (right term-right))

(define built-sum 0)

(define (build nodes)
  (and (> nodes 0)
       (let* ((below (- nodes 1))
              (on-left (+ (quotient below 4) (random (+ (quotient below 2) 1))))
              (left (build on-left))
              (right (build (- below on-left)))
              (number (random 1000)))
         (tick!)
         (set! built-sum (+ built-sum number))
         (make-term number left right))))

(define (rewrite term)
  (and term
       (let* ((left (rewrite (term-right term))) (right (rewrite (term-left term))))
         (tick!)
         (make-term (+ (term-number term) 1) left right))))

(define (add-up term)
  (if term
      (begin (tick!) (+ (term-number term) (add-up (term-left term)) (add-up (term-right term))))
      0))

(define (compile nodes)
  (set! built-sum 0)
  (let* ((source (build nodes)) (target (rewrite source)))
    (unless (and (= (add-up source) built-sum) (= (add-up target) (+ built-sum nodes)))
      (error "a term lost its nodes"))))

(with-clock
 (lambda ()
   (for-each (lambda (count)
               (do ((made 0 (+ made 1))) ((= made count))
                 (compile (quotient (scaled 3200000) count))))
             '(64 1 8 2))))
