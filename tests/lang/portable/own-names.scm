;; A program's own name wins over a keyword that no standard has, even above its definition and
;; however that is made.
(define (use)
  (list (rec (make-entry 1)) (if0 0 'first 'second) (fun 1 2) (seqn 1 2) (with 1 2) (assert 5)))
(define promise (delay (if0 1 2 3)))

(define-record-type entry (make-entry r) entry? (r rec))
(begin (define (if0 n a b) (list n a b)))
(define-values (fun assert) (values cons list))
(include "../support/own-seqn.scm")
(define-library (definer)
  (export define-lister)
  (import (scheme base))
  (begin (define-syntax define-lister (syntax-rules () ((_ name) (define (name . all) all))))))
(import (definer))
(define-lister with)

(write (use)) ;=> (1 (0 first second) (1 . 2) 3 (1 2) (5))
(newline)
(write (force promise)) ;=> (1 2 3)
(newline)
