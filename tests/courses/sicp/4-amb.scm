#lang planet neil/sicp
;; Chapter 4: the language's own amb. A `require` here is the program's.

(define (one-of items)
  (require (pair? items))
  (amb (car items) (one-of (cdr items))))

(define (require holds) (if (not holds) (amb)))

(define (queens size)
  (let place ((rows '()))
    (if (= (length rows) size)
        rows
        (let ((row (one-of '(1 2 3 4 5 6))))
          (do ((others rows (cdr others)) (distance 1 (inc distance))) ((null? others))
            (require (not (memv (- row (car others)) (list 0 distance (- distance))))))
          (place (cons row rows))))))

(queens 6) ;=> (5 3 1 6 4 2)
(amb) ;=> (4 1 5 2 6 3)
(amb) ;=> (3 6 2 5 1 4)
(amb) ;=> (2 4 6 1 3 5)
(list (integer? (runtime)) (identity (random 1))) ;=> (#t 0)
(check-expect (inc 1) 2)
(#%require (only (lib "1.ss" "srfi") iota))
(iota 2) ;=> (0 1)
(amb)
;; exit: 1
;; stderr: amb tree exhausted
;; stress: 50
