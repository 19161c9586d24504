;; Merge sort of a long list, without mutation and with the order passed as a procedure.
(import (scheme base) (scheme write) (scheme process-context))
(include "common/benchmark.scm")

(define (merge-lists before? left right)
  (cond ((null? left) right)
        ((null? right) left)
        ((before? (car right) (car left)) (cons (car right) (merge-lists before? left (cdr right))))
        (else (cons (car left) (merge-lists before? (cdr left) right)))))

(define (merge-sort before? items)
  (let sort-prefix ((items items) (count (length items)))
    (if (= count 1)
        (list (car items))
        (let ((half (quotient count 2)))
          (merge-lists before?
                       (sort-prefix items half)
                       (sort-prefix (list-tail items half) (- count half)))))))

;; Each item is a key and its position in the input.
(define items
  (let ((random (make-random 3)))
    (tabulate 50000 (lambda (position) (cons (random 10000) position)))))

(define (stably-sorted? items)
  (or (null? (cdr items))
      (let ((a (car items)) (b (cadr items)))
        (and (or (< (car a) (car b)) (and (= (car a) (car b)) (< (cdr a) (cdr b))))
             (stably-sorted? (cdr items))))))

(define (run)
  (let ((sorted (merge-sort (lambda (a b) (< (car a) (car b))) items)))
    (list (stably-sorted? sorted) (length sorted))))

(benchmark "merge-sort" 6 '(#t 50000) run)
