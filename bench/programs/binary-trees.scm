;; The C workload of the same name: short-lived trees beside a long-lived one.
(import (scheme base) (scheme write) (scheme process-context))
(include "common/benchmark.scm")

(define (make-tree depth)
  (if (= depth 0)
      (cons #f #f)
      (cons (make-tree (- depth 1)) (make-tree (- depth 1)))))

(define (count-nodes tree)
  (if (car tree)
      (+ 1 (count-nodes (car tree)) (count-nodes (cdr tree)))
      1))

(define (churn depth count)
  (do ((made 0 (+ made 1))
       (nodes 0 (+ nodes (count-nodes (make-tree depth)))))
      ((= made count) nodes)))

(define (run)
  (let* ((stretched (churn 19 1))
         (long-lived (make-tree 18))
         (counts (map (lambda (depth) (churn depth (expt 2 (- 22 depth)))) '(4 8 12 16))))
    (list stretched counts (count-nodes long-lived))))

(benchmark "binary-trees" 1 '(1048575 (8126464 8372224 8387584 8388544) 524287) run)
