;; Keeps 1 GiB of pairs, as balanced trees or as one list, and prints the median time of five full
;; collections as JSON.
;; Arguments: trees | list, then [SCALE].
(import (scheme base) (scheme write) (scheme time) (scheme process-context)
        (only (midden) collect-garbage))
(include "common/probe.scm")

(define pairs (scaled (quotient (expt 2 30) 24)))

(define (make-tree size)
  (and (> size 0)
       (let ((left (quotient (- size 1) 2)))
         (cons (make-tree left) (make-tree (- size 1 left))))))

(define (count-pairs data)
  (do ((rest data (cdr rest)) (count 0 (+ count 1 (count-pairs (car rest)))))
      ((not (pair? rest)) count)))

(define data
  (case (string->symbol (cadr (command-line)))
    ((trees) (make-tree pairs))
    ((list) (make-list pairs #f))
    (else (error "the shape must be trees or list"))))

(define (time-collection)
  (let ((start (current-jiffy)))
    (collect-garbage)
    (quotient (* (- (current-jiffy) start) 1000000000) (jiffies-per-second))))

(define (insert number sorted)
  (if (or (null? sorted) (< number (car sorted)))
      (cons number sorted)
      (cons (car sorted) (insert number (cdr sorted)))))

;; The first collection also empties the nursery and ends any cycle.
(collect-garbage)

(define times
  (do ((left 5 (- left 1)) (sorted '() (insert (time-collection) sorted))) ((= left 0) sorted)))

(unless (= (count-pairs data) pairs) (error "the data lost pairs"))
(display "{\"collection_ns\": ")
(display (list-ref times 2))
(display "}")
(newline)
